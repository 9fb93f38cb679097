"""The sea as a graph, and the quickest paths across it.

The graph takes over 400 MB, so a process that sends warnings leaves this to `hazard.travel.child`.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from hazard.travel import grid
from hazard.travel.grid import Cells, Floats

GRAVITY = 9.81
# The king's moves and the knight's. With the king's alone, a path can come out 8% too long.
STEPS = [(up, across) for up in range(-2, 3) for across in range(-2, 3) if math.gcd(up, across) == 1]
MARGIN = 2


def speeds() -> NDArray[np.float32]:
    """A long wave's speed at each cell, in km a minute. On land it is NaN."""
    depth = grid.load().depth.astype(np.float32)
    return np.where(depth > 0, np.sqrt(GRAVITY * depth) * 0.06, np.nan).astype(np.float32)


class Sea:
    """Each sea cell is a node with one edge for each step. One more node, the last, leads to wherever a wave starts."""

    def __init__(self) -> None:
        self.is_sea = grid.load().depth > 0
        self.count = int(self.is_sea.sum())
        self.nodes = np.zeros(self.is_sea.shape, np.int32)
        self.nodes[self.is_sea] = np.arange(self.count)
        self.edges = self.count * len(STEPS)
        self.minutes = np.zeros(self.edges + self.count)
        self.targets = np.zeros(self.edges + self.count, np.int32)
        speed, nodes = np.pad(speeds(), MARGIN, constant_values=np.nan), np.pad(self.nodes, MARGIN)
        for number, step in enumerate(STEPS):
            self.minutes[number : self.edges : len(STEPS)] = _minutes(speed, *step)[self.is_sea]
            self.targets[number : self.edges : len(STEPS)] = _shifted(nodes, *step)[self.is_sea]

    def spread(self, cells: Cells, delays: Floats | None = None) -> Floats:
        """The minutes to every cell of the grid from the nearest of these. They are infinite where no wave comes."""
        end = self.edges + len(cells)
        self.targets[self.edges : end] = self.nodes.flat[cells]
        self.minutes[self.edges : end] = 0 if delays is None else delays
        rows = np.append(np.arange(0, self.edges + 1, len(STEPS)), end).astype(np.int32)
        graph = csr_array((self.minutes[:end], self.targets[:end], rows), shape=(self.count + 1,) * 2)
        field = np.full(self.is_sea.shape, np.inf)
        field[self.is_sea] = dijkstra(graph, indices=self.count)[:-1]
        return field


def _shifted(padded: NDArray, up: int, across: int) -> NDArray:
    return padded[MARGIN + up :, MARGIN + across :][: len(grid.LATITUDES), : len(grid.LONGITUDES)]


def _minutes(speed: NDArray[np.float32], up: int, across: int) -> NDArray[np.float32]:
    """The time for one step from each cell, at the mean of the speeds at its ends. Over land it is infinite."""
    here, there = _shifted(speed, 0, 0), _shifted(speed, up, across)
    if max(abs(up), abs(across)) == 1:
        slowness = 2 / (here + there)
    else:  # a knight's move passes between two cells, and may not jump over land
        between = (_shifted(speed, up // 2, across // 2) + _shifted(speed, -(-up // 2), -(-across // 2))) / 2
        slowness = 1 / (here + between) + 1 / (between + there)
    shrink = np.cos(np.radians(grid.LATITUDES + up / 2 / grid.PER_DEGREE))
    km = np.hypot(up, across * shrink) * grid.KM_PER_DEGREE / grid.PER_DEGREE
    return np.nan_to_num(slowness * km.astype(np.float32)[:, None], nan=np.inf)
