"""Taking the tide out of a few hours of readings, with no tables.

The tide is fitted as a sum of slow sinusoids, each held to the size that tides have at its period. Readings count for
less where the sea is disturbed, so the fit runs on under a wave and does not follow it, even at the record's end.
"""

from dataclasses import dataclass

import numpy as np

from hazard.sea_level.model import Doubt, Mark
from hazard.sea_level.series import Array, roughness, running_mean, spacing

# Cycles a day, and size beside the tide's range: the daily and half-daily tides, and their echoes in shallow water.
BANDS = ((0, 0.5), (0.97, 0.5), (1.95, 0.7), (2.9, 0.02), (3.9, 0.06), (5.8, 0.025), (7.8, 0.01), (9.7, 0.004))
BAND_WIDTH = 0.3
FASTEST = 14  # cycles a day: anything quicker than about 100 minutes is left in
MEMORY = 8  # minutes for which the sea's own noise stays alike
ROUNDS = 5
MOST_GAPS = 8


@dataclass(frozen=True)
class Residual:
    levels: Array
    error: Array  # how far off the tide may be, as a standard deviation
    marks: list[Mark]


def remove(times: Array, levels: Array, least: float) -> Residual:
    """`least` is the smallest wave that matters, in metres."""
    levels = levels - np.median(levels)
    shapes = _shapes(times, levels, least)
    # A sensor may come back from a gap on another datum.
    steps = np.diff(times)
    gaps = [at for at in np.argsort(-steps)[:MOST_GAPS] if steps[at] > 3 * spacing(times)[at + 1]]
    if gaps:
        left, _, sizes, errors = _fit(times, levels, _with_steps(shapes, gaps), least)
        waves = np.sqrt(running_mean(times, left**2, 20))[np.add(gaps, 1)]
        moved = np.abs(sizes[-len(gaps) :]) > np.maximum(least, 4 * np.maximum(errors[-len(gaps) :], waves))
        gaps = [at for at, has_moved in zip(gaps, moved, strict=True) if has_moved]
    left, error, _, _ = _fit(times, levels, _with_steps(shapes, gaps), least)
    return Residual(left, error, [Mark(Doubt.STEP, int(times[at]), int(times[at + 1])) for at in gaps])


def _shapes(times: Array, levels: Array, least: float) -> Array:
    days = (times - times[0]) / 1440
    apart = 1 / max(2 * days[-1], 3)
    cycles = np.arange(0, FASTEST, apart)
    low, high = np.percentile(levels, [5, 95])
    tide = max(high - low, 0.3) / np.clip(days[-1] * 4, 0.5, 1)  # a short record shows only part of the range
    power = sum((tide * size) ** 2 * np.exp(-(((cycles - at) / BAND_WIDTH) ** 2) / 2) for at, size in BANDS)
    weather = (least / (1 + cycles)) ** 2
    sizes = np.sqrt((power / (2.5 * BAND_WIDTH) + weather) * apart)
    angles = 2 * np.pi * np.outer(days, cycles)
    return np.hstack([np.cos(angles) * sizes, np.sin(angles) * sizes])


def _with_steps(shapes: Array, gaps: list[int]) -> Array:
    return np.column_stack([shapes, *(np.arange(len(shapes)) > at for at in gaps)])


def _fit(times: Array, levels: Array, shapes: Array, least: float) -> tuple[Array, Array, Array, Array]:
    """What is left and its error, then each shape's size and its error."""
    share = np.minimum(spacing(times) / MEMORY, 1)
    noise = roughness(times, levels) ** 2 + least**2
    for _ in range(ROUNDS):
        weighted = shapes.T * (share / noise)
        spread = np.linalg.inv(weighted @ shapes + np.eye(shapes.shape[1]))
        sizes = spread @ (weighted @ levels)
        left = levels - shapes @ sizes
        noise = np.maximum(running_mean(times, left**2, 10), running_mean(times, left**2, 30)) + (least / 12) ** 2
    error = np.sqrt(np.abs(((shapes @ spread) * shapes).sum(axis=1)))
    return left, error, sizes, np.sqrt(np.abs(np.diag(spread)))
