"""Running statistics over readings that may be unevenly spaced."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

Array = NDArray[Any]

FINE = 2  # minutes between readings, up to which a wave looks smooth


def running_median(values: Array, count: int) -> Array:
    """Over `count` values, which is odd. Each end uses the nearest full window."""
    if len(values) <= count:
        return np.full(len(values), np.median(values))
    return np.pad(np.median(sliding_window_view(values, count), axis=1), count // 2, mode="edge")


def running_mean(times: Array, values: Array, reach: float) -> Array:
    """Over `reach` minutes to either side."""
    first, last = np.searchsorted(times, times - reach), np.searchsorted(times, times + reach, side="right")
    totals = np.concatenate([[0], np.cumsum(values)])
    return np.maximum(totals[last] - totals[first], 0) / (last - first)


def spacing(times: Array) -> Array:
    """The usual minutes between readings, at each. A buoy changes its pace in an event."""
    if len(times) < 2:
        return np.ones(len(times))
    steps = running_median(np.diff(times), 5)
    return np.minimum(np.append(steps, steps[-1]), np.insert(steps, 0, steps[0]))


def runs(mask: Array) -> list[tuple[int, int]]:
    """The first and last index of each stretch that is true."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], mask.astype(int), [0]])))
    return [(int(first), int(after) - 1) for first, after in zip(edges[::2], edges[1::2], strict=True)]


def roughness(times: Array, levels: Array) -> Array:
    """The scatter from one reading to the next, in metres. Waves of five minutes or longer hardly add to it."""
    scatter = np.zeros(len(times))
    if len(times) < 5:
        return scatter
    # What is left of each five readings beyond a cubic, scaled so that white noise keeps its size.
    around = sliding_window_view(times, 5).astype(float)
    weights = 1 / (around[:, :, None] - around[:, None, :] + np.eye(5)).prod(axis=2)
    left = (weights * sliding_window_view(levels, 5)).sum(axis=1) / np.linalg.norm(weights, axis=1)
    scatter[2:-2] = np.where(around[:, 4] - around[:, 0] < 4 * FINE, left, 0) ** 2
    scatter[:2], scatter[-2:] = scatter[2], scatter[-3]
    return np.sqrt(np.maximum(running_mean(times, scatter, 3), running_mean(times, scatter, 10)))
