"""The coast in three levels of detail, cut into cells so that a map loads only what it shows.

A cell is a JSON list of rings. A ring is longitude and latitude by turns, in UNITS from the point before.
"""

import json
import math
import zipfile
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from itertools import accumulate, product
from typing import NamedTuple

from contacts.geometry import Box, Point

UNITS = 10_000  # to a degree


class Level(NamedTuple):
    west: int
    south: int
    east: int
    north: int
    cell: int  # degrees
    tolerance: float  # degrees
    from_zoom: int  # on a web map

    def cells(self, box: Box | None = None) -> Iterator[tuple[int, int]]:
        """The column and row of each cell, or of those that meet a box."""
        west, south, east, north = box or self[:4]
        return product(self._span(west, east, self.west, self.east), self._span(south, north, self.south, self.north))

    def _span(self, low: float, high: float, first: int, last: int) -> range:
        return range(int((max(low, first) - first) // self.cell), math.ceil((min(high, last) - first) / self.cell))


LEVELS = (
    Level(-180, -90, 180, 90, 90, 0.05, 0),
    Level(-120, -30, 30, 75, 15, 0.008, 6),
    Level(-102, -6, -36, 36, 2, 0.0002, 9),
)


def name_of(level: int, column: int, row: int) -> str:
    return f"{level}/{column}_{row}.json"


def cell(level: int, column: int, row: int) -> bytes:
    try:
        return _archive().read(name_of(level, column, row))
    except KeyError:  # open sea
        return b"[]"


def rings(box: Box, tolerance: float) -> Iterator[list[Point]]:
    """The pieces of land in the cells that meet a box, from the coarsest level that is fine enough."""
    covering = [index for index, level in enumerate(LEVELS) if Box(*level[:4]).holds(box)] or [0]
    index = next((index for index in covering if LEVELS[index].tolerance <= tolerance), covering[-1])
    for column, row in LEVELS[index].cells(box):
        for steps in json.loads(cell(index, column, row)):
            yield [(x / UNITS, y / UNITS) for x, y in zip(accumulate(steps[::2]), accumulate(steps[1::2]), strict=True)]


@cache
def _archive() -> zipfile.ZipFile:
    return zipfile.ZipFile(str(files("contacts") / "data/shores.zip"))
