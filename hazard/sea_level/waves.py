"""Finding a wave in one sensor's readings, once the tide is out.

A wave is a departure that is well above what this sea did before, that is smooth from minute to minute, that lasts,
and that moves faster than a tide.
"""

from dataclasses import dataclass

import numpy as np

from hazard.sea_level.model import DAMAGING, Doubt, Finding, Mark
from hazard.sea_level.series import FINE, Array, roughness, running_mean, runs, spacing

ABOVE_USUAL = 2.1  # times the sea's usual peaks
ABOVE_SCATTER = 3.5
BLOCK = 30  # minutes over which a usual peak is taken
CONFIRMED_AFTER = 3  # minutes from the onset
GROUND_SHAKES = 15  # minutes after the origin in which a sensor on the sea floor is believed less


@dataclass(frozen=True)
class _Sea:
    """Each array has a value for each reading."""

    times: Array
    levels: Array
    smooth: Array
    scatter: Array
    usual: Array  # NaN where too little came before
    limit: Array
    is_fine: Array
    is_clear: Array  # of the scatter
    is_high: Array
    is_shaking: Array

    def marks(self, doubt: Doubt, mask: Array) -> list[Mark]:
        return [Mark(doubt, int(self.times[first]), int(self.times[last])) for first, last in runs(mask)]

    def near(self, at: int, minutes: int) -> Array:
        return np.abs(self.times - self.times[at]) <= minutes


def find(times: Array, levels: Array, error: Array, steps: Array, origin: int, least: float, deep: bool) -> Finding:
    """`error` is how far off the tide may be, and `steps` is what was taken out of each level as a step."""
    sea = _measure(times, levels, error, origin, least, deep)
    for at in np.flatnonzero(sea.is_high & (times >= origin)).tolist():
        start = _start(sea, at, max(least / 2, np.nan_to_num(sea.usual[at]), 2 * error[at]), origin)
        wait = CONFIRMED_AFTER * (2 if deep and times[start] - origin < GROUND_SHAKES else 1)
        is_like_one = times[-1] - times[start] >= wait and _lasts(sea, at) and _moves(sea, at)
        if is_like_one and not (_jumps(sea, at, steps) or _is_step(sea, at)):
            return _wave(sea, start, origin, deep)
    # Whatever is as large as a damaging wave is never called quiet, however usual it is here.
    is_large = ~sea.is_shaking & ~sea.is_high & (np.abs(levels) > DAMAGING)
    marks = sea.marks(Doubt.SHAKING, sea.is_shaking) + sea.marks(Doubt.UNCONFIRMED, sea.is_high)
    steady = np.abs(levels[(times >= origin) & ~sea.is_shaking])
    return Finding(None, float(steady.max()) if steady.size else None, (*marks, *sea.marks(Doubt.RESTLESS, is_large)))


def _measure(times: Array, levels: Array, error: Array, origin: int, least: float, deep: bool) -> _Sea:
    is_fine, scatter, smooth = spacing(times) <= FINE, roughness(times, levels), _smoothed(times, levels)
    is_clear = np.abs(smooth) > ABOVE_SCATTER * scatter
    if deep:  # with few readings, shaking cannot be told from a wave by its looks
        is_clear &= (spacing(times) == 1) | (times < origin) | (times >= origin + GROUND_SHAKES)
    is_stirred = running_mean(times, np.abs(levels) > least, 2) > 0
    is_shaking = ~is_clear & is_stirred & ((scatter > least) | (scatter == 0))
    usual = _usual_peaks(times, np.where(is_shaking, np.nan, np.abs(smooth)), origin)
    limit = np.where(np.isnan(usual), 2 * least, np.maximum(least, ABOVE_USUAL * usual))
    is_high = is_clear & (np.abs(levels) > limit) & (np.abs(smooth) > np.maximum(limit * 0.7, 2 * error))
    return _Sea(times, levels, smooth, scatter, usual, limit, is_fine, is_clear, is_high, is_shaking)


def _smoothed(times: Array, levels: Array) -> Array:
    padded, is_close = np.pad(levels, 1, mode="edge"), np.diff(times) == 1
    before = np.where(np.insert(is_close, 0, False), padded[:-2], levels)
    later = np.where(np.append(is_close, False), padded[2:], levels)
    return (before + 2 * levels + later) / 4


def _usual_peaks(times: Array, sizes: Array, origin: int) -> Array:
    """For each reading, the peaks of the half hours that lie well before it, or before the origin.

    Quantiles, so that neither an old disturbance nor a wave that builds up slowly raises the bar.
    """
    usual, peaks = np.full(len(times), np.nan), []
    blocks, covered = (times - origin) // BLOCK, spacing(times)
    for block in np.unique(blocks):
        inside = (blocks == block) & ~np.isnan(sizes)
        if covered[inside].sum() > BLOCK / 3:
            peaks.append(sizes[inside].max())
            low, high = np.quantile(peaks, [0.25, 0.75])
            known_from = origin + (block + 1) * BLOCK + BLOCK // 2 if block >= 0 else times[0]
            usual[times >= known_from] = min(high, 3 * low) * (1 + 0.5 / len(peaks))
    return usual


def _start(sea: _Sea, at: int, quiet: float, origin: int) -> int:
    """Back from a high reading to where the sea left its usual range."""
    times, earliest = sea.times, max(origin, sea.times[at] - BLOCK)
    while at and times[at - 1] >= max(earliest, times[at] - 5) and abs(sea.levels[at - 1]) > quiet:
        at -= 1
    return at


def _lasts(sea: _Sea, at: int) -> bool:
    """A bad reading or two cannot pass, and in a rough record it takes more, since chance makes a few look smooth."""
    near = sea.near(at, 15 if sea.is_fine[at] else 60)
    is_rough = sea.scatter[near].max() > max(sea.limit[at] / 2, np.abs(sea.smooth[near]).max() / 8)
    half_high = np.abs(sea.levels[near]) > sea.limit[at] / 2
    return bool(sea.is_high[near].sum() >= (4 if is_rough else 2) and half_high.sum() >= 3)


def _moves(sea: _Sea, at: int) -> bool:
    """An odd tide can leave a hump behind, but a low and slow one."""
    if not sea.is_fine[at]:
        return bool(np.ptp(sea.levels[sea.near(at, 30)]) > sea.limit[at])
    is_large = abs(sea.smooth[at]) > 2 * sea.limit[at]
    return bool(np.ptp(sea.smooth[sea.near(at, 15 if is_large else 7)]) > sea.limit[at])


def _jumps(sea: _Sea, at: int, steps: Array) -> bool:
    """Water takes minutes to go from trough to crest. A faulty sensor does it between two readings."""
    taken_out = np.abs(np.diff(steps[sea.near(at, 60)]))
    if (taken_out > abs(sea.levels[at]) / 2).sum() >= 3:  # one that keeps jumping so far has had some jumps missed
        return True
    near = sea.near(at, 15)
    levels = (sea.levels + steps)[near]
    return bool(np.abs(np.diff(levels))[np.diff(sea.times[near]) == 1].max(initial=0) > 0.68 * np.ptp(levels))


def _is_step(sea: _Sea, at: int) -> bool:
    """Whether one jump, too small beside the noise to have been taken out, explains it better than a curve."""
    near = sea.near(at, 20)
    if near.sum() < 15:
        return False
    levels, powers = sea.levels[near], np.vander((sea.times[near] - sea.times[at]) / 20, 7, increasing=True)

    def misfit(shapes: Array) -> float:
        return float(np.std(levels - shapes @ np.linalg.lstsq(shapes, levels)[0]))

    order = np.arange(len(levels))
    stepped = min(misfit(np.column_stack([powers[:, :3], order > jump])) for jump in order[:-1])
    return stepped < min(misfit(powers), sea.limit[at] / 2)


def _wave(sea: _Sea, start: int, origin: int, deep: bool) -> Finding:
    times, sizes, onset = sea.times, np.abs(sea.levels), int(sea.times[start])
    height = sizes[(times >= onset) & sea.is_clear].max()
    # A steep wave is rough too, so only what is rougher than this one could be is held against it.
    marks = sea.marks(Doubt.SHAKING, sea.is_shaking & ((times < onset - 10) | (sea.scatter > height / 3)))
    # The sea floor shakes in every near earthquake. At the coast, a wave amid more noise than wave is suspect.
    near = sea.near(start, 2 * BLOCK)
    if not deep and sea.is_shaking[near].sum() > sea.is_high[near].sum():
        marks.append(Mark(Doubt.UNCONFIRMED, onset, onset))
    if np.isnan(sea.usual[start]) and onset - times[0] < 5:
        marks.append(Mark(Doubt.NO_HISTORY, onset, onset))
    if (sea.is_high & (times < origin) & (times > origin - BLOCK)).sum() >= 2 and onset - origin < BLOCK:
        marks.append(Mark(Doubt.RESTLESS, origin, onset))
    counted = (times >= onset) & (sizes <= 1.2 * height)
    damaging = times[counted & (sizes >= DAMAGING)]
    last_damaging = int(damaging[-1]) if damaging.size else None
    return Finding(onset, float(sizes[counted].max()), tuple(marks), last_damaging=last_damaging)
