"""Shapes made small enough for a choked network. `data/geometry.js` unpacks them."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

import shapely

from contacts.coastlines import KM_PER_DEGREE

UNITS = 100_000  # to a degree, so about a metre


def packed(points: Iterable[Sequence[float]]) -> list[int]:
    """Longitude and latitude by turns, in UNITS from the point before."""
    steps, last_x, last_y = [], 0, 0
    for longitude, latitude in points:
        x, y = round(longitude * UNITS), round(latitude * UNITS)
        steps += [x - last_x, y - last_y]
        last_x, last_y = x, y
    return steps


def packed_rings(shape: Any) -> list[list[int]]:
    return [packed(ring.coords) for ring in shapely.get_rings(shapely.get_parts(shape))]


def metres(degrees: float) -> int:
    return round(degrees * KM_PER_DEGREE * 1000)


def as_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
