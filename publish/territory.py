"""An outline for an alert to all coasts.

The map's coastline is too coarse to use as it is: it would leave out the very beaches that must be cleared.
"""

import math
from collections.abc import Sequence
from functools import cache

from bulletins.territories import TERRITORIES
from contacts.coastlines import coastlines
from contacts.geometry import Box, Point

MARGIN = 0.06  # degrees, or about 6 km
_AROUND = [(MARGIN * math.cos(step * math.pi / 4), MARGIN * math.sin(step * math.pi / 4)) for step in range(8)]


@cache
def outline(code: str) -> list[list[Point]]:
    """One ring around all our land and the sea beside it, or none if it would include a neighbour's land."""
    pieces = coastlines()[1]["region"]
    ours = [point for owner, _box, ring in pieces if owner == code for point in ring]
    if not ours:
        return []
    ours += [(point.longitude, point.latitude) for point in TERRITORIES[code].points]
    hull = _hull([(x + dx, y + dy) for x, y in _hull(ours) for dx, dy in _AROUND])
    extent = Box.around(hull)
    theirs = (point for owner, box, ring in pieces if owner != code and box.meets(extent) for point in ring)
    return [] if any(_holds(hull, point) for point in theirs) else [hull]


def _turn(a: Point, b: Point, c: Point) -> float:
    """Above zero where c is to the left of the line from a to b."""
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _hull(points: Sequence[Point]) -> list[Point]:
    """The convex hull, closed and anticlockwise (Andrew's monotone chain)."""
    ordered, hull = sorted(set(points)), []
    for sweep in (ordered, ordered[::-1]):
        side: list[Point] = []
        for point in sweep:
            while len(side) > 1 and _turn(side[-2], side[-1], point) <= 0:
                side.pop()
            side.append(point)
        hull += side[:-1]
    return hull + hull[:1]


def _holds(hull: Sequence[Point], point: Point) -> bool:
    return all(_turn(hull[index], hull[index + 1], point) >= 0 for index in range(len(hull) - 1))
