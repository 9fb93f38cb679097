"""The land around the zones, as one file. With tiles, the requests would tell the server where a reader looks."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import shapely

from contacts import shores
from contacts.coastlines import coastlines
from contacts.geometry import Box, Point
from contacts.models import Country, SafePlace, VulnerableArea
from publish.map import assets
from publish.map.packing import UNITS, as_json, metres, packed_rings

MOST_POINTS = 8_000  # near the zones. The rest of the coast has half as many.
# In degrees.
_GRID = 0.1
_NEAR = 0.2
_AROUND = 0.6
_BORDER_DOUBT = 0.01


def draw(country: Country) -> str:
    return _around(country.code, _boxes(country))


def version(country: Country) -> str:
    return _version(country.code, _boxes(country))


def _version(code: str, boxes: tuple[Box, ...]) -> str:
    return assets.digest(repr((assets.release(), code, boxes)))


def _boxes(country: Country) -> tuple[Box, ...]:
    drawn = [ring for outline in VulnerableArea.objects.values_list("outline", flat=True) for ring in outline]
    drawn += filter(None, SafePlace.objects.values_list("points", flat=True))
    towns = [[(point.longitude, point.latitude)] for point in country.territory.points]
    return tuple(sorted(set(map(_surroundings, drawn or towns))))


def _surroundings(points: Sequence[Point]) -> Box:
    """On a grid, so that a small change to a zone does not make every phone fetch the coast again."""
    west, south, east, north = (edge / _GRID for edge in Box.around(points, _NEAR))
    return Box(*(step * _GRID for step in (math.floor(west), math.floor(south), math.ceil(east), math.ceil(north))))


@lru_cache(maxsize=1)
def _around(code: str, boxes: tuple[Box, ...]) -> str:
    near = shapely.union_all([shapely.box(*box) for box in boxes])
    whole = Box.around([near.bounds[:2], near.bounds[2:]], _AROUND)
    frame = shapely.box(*whole)
    fine, fine_error = _land(near, shores.LEVELS[2].tolerance, MOST_POINTS)
    coarse, coarse_error = _land(frame.difference(near), shores.LEVELS[1].tolerance, MOST_POINTS // 2)
    return as_json(
        {
            "version": _version(code, boxes),
            "units": UNITS,
            "box": [round(edge, 2) for edge in whole],
            "land": packed_rings(shapely.union_all([fine, coarse], grid_size=1 / shores.UNITS)),
            "detailed": packed_rings(near),
            "error": {"detailed": metres(fine_error), "elsewhere": metres(coarse_error)},
            "ours": packed_rings(_ours(code, frame)),
        }
    )


def _land(within: Any, source_error: float, most_points: int) -> tuple[Any, float]:
    """And how far, in degrees, its shore may lie from the source's."""
    land = _joined(
        (ring for part in shapely.get_parts(within) for ring in shores.rings(Box(*part.bounds), source_error)),
        within.buffer(_GRID, join_style="mitre"),  # cut wide, so that simplifying leaves no gap at the seam
    )
    tolerance = source_error
    while True:
        # An islet that is left out reads as sea, which errs on the safe side.
        parts = shapely.get_parts(land)
        kept = shapely.simplify(parts[shapely.area(parts) > 4 * tolerance**2], tolerance)
        if shapely.get_num_coordinates(kept).sum() <= most_points:
            return _polygons(shapely.union_all(kept).intersection(within)), source_error + tolerance
        tolerance *= 1.5


def _ours(code: str, frame: Any) -> Any:
    """Generous towards the sea, and short of a land border."""
    pieces = coastlines()[1]["region"]
    ours = _joined((ring for owner, _box, ring in pieces if owner == code), frame)
    others = _joined((ring for owner, _box, ring in pieces if owner != code), frame)
    wide = ours.buffer(_GRID, quad_segs=2).simplify(_GRID / 4)
    return _polygons(wide.difference(others.buffer(2 * _BORDER_DOUBT, quad_segs=2).simplify(_BORDER_DOUBT)))


def _joined(rings: Iterable[Sequence[Point]], within: Any) -> Any:
    bounds = Box(*within.bounds)
    pieces = [shapely.Polygon(ring).buffer(0) for ring in rings if len(ring) > 2 and Box.around(ring).meets(bounds)]
    return _polygons(shapely.union_all(pieces).intersection(within))


def _polygons(shape: Any) -> Any:
    """Without the lines and points that are left where two shapes only touch."""
    return shapely.MultiPolygon([part for part in shapely.get_parts(shape) if part.area])
