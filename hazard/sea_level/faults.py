"""Taking out what a sensor does and the sea cannot: standing still, and jumping between two readings."""

import numpy as np

from hazard.sea_level.model import Doubt, Mark
from hazard.sea_level.series import FINE, Array, running_median, runs, spacing

STANDS_OUT = 3  # a jump is this many times the changes next to it
ABOVE_NOISE = 6  # and this many times the usual change
LONGEST_SPIKE = 3  # readings; a longer one is two steps


def clean(times: Array, levels: Array, least: float) -> tuple[Array, Array, Array, list[Mark]]:
    """The times and levels that are left, the steps' sum at each, and what was wrong. `least` is the smallest jump."""
    marks: list[Mark] = []
    for doubt, find in ((Doubt.FLAT, _stuck), (Doubt.SPIKE, _spikes), (Doubt.SPIKE, _spikes_on_waves)):
        if len(times) > 5:
            bad = find(times, levels, least)
            marks += [Mark(doubt, int(times[first]), int(times[last])) for first, last in runs(bad)]
            times, levels = times[~bad], levels[~bad]
    steps = np.zeros(len(times))
    if len(times) > 5:
        jumps = _steps(times, levels, least)
        marks += [Mark(Doubt.STEP, int(times[first]), int(times[last + 1])) for first, last in runs(jumps != 0)]
        steps[1:] = np.cumsum(jumps)
    return times, levels - steps, steps, marks


def _stuck(times: Array, levels: Array, least: float) -> Array:
    """At slack water a sound sensor repeats itself too, and the longer the coarser its scale."""
    changes = np.abs(np.diff(levels))
    moving = changes[changes > 0]
    is_lively = moving.size and np.median(moving) >= 0.004 and np.median(moving) >= 3 * moving.min()
    longest = 15 if is_lively else 120 if moving.size and moving.min() > 0.009 else 60 if moving.size else 20
    bad = np.zeros(len(times), bool)
    for first, last in runs(changes == 0):
        by_a_jump = changes[max(first - 1, 0) : last + 2].max() > 2 * least
        if last - first >= 3 and (by_a_jump or times[last + 1] - times[first] >= longest):
            bad[first : last + 2] = True
    return bad


def _changes(times: Array, levels: Array, least: float) -> tuple[Array, Array, Array]:
    """Each change beyond the tide's, its size over one usual interval, and the size from which it may be a jump."""
    steps, usual = np.diff(times), spacing(times)[1:]
    rates = np.diff(levels) / steps
    changes = (rates - np.where(usual <= FINE, running_median(rates, 21), running_median(rates, 7))) * steps
    sizes = np.abs(changes) / np.maximum(steps / usual, 1)
    return changes, sizes, np.maximum(least, ABOVE_NOISE * running_median(sizes, 41))


def _beside(sizes: Array, first: int, last: int, count: int) -> float:
    return float(max([*sizes[max(first - count, 0) : first], *sizes[last + 1 : last + 1 + count]], default=0))


def _spikes(times: Array, levels: Array, least: float) -> Array:
    """Away and straight back, with a steady sea on either side."""
    changes, sizes, limit = _changes(times, levels, least)
    usual, bad = spacing(times), np.zeros(len(times), bool)
    for away in np.flatnonzero(np.abs(changes) > limit).tolist():
        longest = LONGEST_SPIKE if usual[away] <= FINE else 1
        for back in range(away + 1, min(away + longest + 1, len(changes))):
            height = min(abs(changes[away]), abs(changes[back]))
            returns = abs(changes[away : back + 1].sum()) < height / 2
            is_square = np.abs(changes[away + 1 : back]).max(initial=0) < height / 2
            if returns and is_square and not bad[away] and height > STANDS_OUT * _beside(sizes, away, back, 2):
                bad[away + 1 : back + 1] = True
                break
    return bad


def _spikes_on_waves(times: Array, levels: Array, least: float) -> Array:
    """One reading that stands off the smooth curve through its neighbours."""
    off = np.pad(np.diff(levels, 4) / 6, 2)
    is_even = np.pad(times[4:] - times[:-4] == 4, 2)
    bad = np.zeros(len(times), bool)
    for at in np.flatnonzero(is_even & (np.abs(off) > least)).tolist():
        is_peak = min((levels[at] - levels[at - 1]) / off[at], (levels[at] - levels[at + 1]) / off[at]) > 0.3
        around = np.abs(np.concatenate([off[max(at - 10, 0) : max(at - 2, 0)], off[at + 3 : at + 11]]))
        bad[at] = is_peak and abs(off[at]) == np.abs(off[at - 2 : at + 3]).max() > 6 * around.max(initial=least / 6)
    return bad


def _steps(times: Array, levels: Array, least: float) -> Array:
    """The size of the step in each interval. A minute's mean can spread one over two."""
    changes, sizes, limit = _changes(times, levels, least)
    usual, jumps = spacing(times), np.zeros(len(changes))
    is_close = np.diff(times) <= 3 * usual[1:]  # across a gap, only the tide can tell
    for first in np.flatnonzero(is_close & (sizes > limit / 2)).tolist():
        for last in range(first, min(first + (2 if usual[first] <= FINE else 1), len(changes))):
            size = abs((sizes * np.sign(changes))[first : last + 1].sum())
            beside = _beside(sizes, first, last, 3)
            stands_out = size > STANDS_OUT * beside and (last == first or beside < min(size / 6, limit[first]))
            if size > limit[first] and stands_out and is_close[last]:
                is_bore = usual[first] <= FINE and _is_bore(levels, first, last)
                jumps[first : last + 1] = 0 if is_bore else changes[first : last + 1]
                break
    return jumps


def _is_bore(levels: Array, first: int, last: int) -> bool:
    """A wave can come as a wall of water. Unlike a step, it then ebbs, a little each minute."""
    before = np.diff(levels[max(first - 20, 0) : first + 1])
    tide = np.median(before) if before.size else 0
    height, after = levels[last + 1] - levels[first], np.diff(levels[last + 1 : last + 17]) - tide
    ebb = np.cumsum(np.where(np.abs(after) < abs(height) / 2, after, 0)) * -np.sign(height)
    return bool(np.abs(before - tide).max(initial=0) < abs(height) / 10 and ebb.max(initial=0) > 0.7 * abs(height))
