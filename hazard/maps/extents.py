"""What the map's buttons bring into view."""

from collections.abc import Iterable
from functools import cache

from bulletins.territories import TERRITORIES
from contacts.coastlines import coastlines
from contacts.geometry import Box, Point
from contacts.models import Country

Bounds = list[list[float]]  # [[south, west], [north, east]]
MAINLAND_DEGREES = 8  # land wider or taller than this is mostly far from the coast that we serve


def bounds(points: Iterable[Point], margin: float = 0) -> Bounds:
    west, south, east, north = Box.around(list(points), margin)
    return [[south, west], [north, east]]


def corners(extent: Bounds) -> list[Point]:
    return [(longitude, latitude) for latitude, longitude in extent]


def our_coast(country: Country, also: Iterable[Point] = ()) -> Bounds:
    return bounds([*_our_corners(country.code), *also])


@cache
def _our_corners(code: str) -> list[Point]:
    points = [(point.longitude, point.latitude) for point in TERRITORIES[code].points]
    boxes = [box for owner, box, _ring in coastlines()[1]["region"] if owner == code]
    land = [corner for box in boxes for corner in (box[:2], box[2:])]
    whole = Box.around(points + land)
    if max(whole.right - whole.left, whole.bottom - whole.top) > MAINLAND_DEGREES:
        return corners(bounds(points, 0.7))
    return corners(bounds(points + land, 0.02))
