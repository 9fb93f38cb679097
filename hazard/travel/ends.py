"""The two ends of a wave's path: the cells where it starts, and those from which it comes ashore."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray

from hazard.travel import grid
from hazard.travel.grid import Cells, Floats

DEEP_M = 500  # a wave that started on the shelf would come out late everywhere
INLAND_KM = 200  # an earthquake further than this from the sea raises no wave
USUAL_MAGNITUDE = 8.0  # for a source whose magnitude is not known

# The grid is too coarse for the last stretch to the shore. It is crossed in a straight line from any nearby cell.
ASHORE_KM = 50  # no wave reaches a place further than this from the sea
NEARBY_KM = 10  # beyond the nearest cell
LAST_STRETCH_KM_PER_MINUTE = 4  # the speed in water about 500 m deep


@dataclass(frozen=True, eq=False)
class Source:
    """With no cells, it raises no wave."""

    latitude: float
    longitude: float
    point: Cells  # where the wave starts, as the centre's tables have it
    fault: Cells  # wherever it may start, given the fault's length
    at_once_km: float  # a coast this near may lie on the fault, or on the same shelf

    @cached_property
    def ranks(self) -> tuple[Cells, Cells]:
        return rank(self.point), rank(self.fault)


@dataclass(frozen=True, eq=False)
class Landfall:
    """With no cells, no wave reaches it."""

    cells: Cells
    minutes: Floats  # from each cell to the shore


def fault_radius_km(magnitude: float) -> float:
    """Half the length of the rupture, by Wells and Coppersmith (1994)."""
    return float(0.5 * 10 ** (0.59 * min(magnitude, 9.5) - 2.44))


@cache
def possible_starts() -> NDArray[np.int32]:
    """The cells where a wave may start, in order. Far from the Caribbean one in four will do, and saves room."""
    rows, columns = np.ogrid[: len(grid.LATITUDES), : len(grid.LONGITUDES)]
    in_region = (grid.LATITUDES[rows] <= 33) & (grid.LONGITUDES[columns] <= -55)
    kept = in_region | ((rows % 2 == 0) & (columns % 2 == 0))
    return np.flatnonzero(kept & (grid.load().depth >= DEEP_M)).astype(np.int32)


def rank(cells: Cells) -> Cells:
    """Where these cells stand in `possible_starts`."""
    return np.searchsorted(possible_starts(), cells.astype(np.int32))


def source(latitude: float, longitude: float, magnitude: float | None) -> Source:
    if not grid.covers(latitude, longitude):
        raise ValueError(f"{latitude:g},{longitude:g} is off the grid")
    radius, none = fault_radius_km(USUAL_MAGNITUDE if magnitude is None else magnitude), np.array([], np.intp)
    on_land = grid.ocean_at(latitude, longitude) == grid.LAND
    if on_land and not len(grid.sea_near(latitude, longitude, INLAND_KM)[0]):
        return Source(latitude, longitude, none, none, 0)
    for reach in (max(radius, 50), max(radius, grid.FURTHEST_KM)):
        cells, km = grid.sea_near(latitude, longitude, reach)
        usable = possible_starts()[rank(cells).clip(max=len(possible_starts()) - 1)] == cells
        cells, km = cells[usable], km[usable]
        oceans = grid.load().ocean.flat[cells]
        # A fault under the isthmus can move both oceans.
        moved = (
            {*oceans[km <= max(radius, km.min(initial=np.inf))]} if on_land else {grid.ocean_at(latitude, longitude)}
        )
        nearest = [np.where(oceans == ocean, km, np.inf).argmin() for ocean in sorted(moved & {*oceans})]
        if nearest:
            fault = np.union1d(cells[nearest], cells[(km <= radius) & np.isin(oceans, list(moved))])
            return Source(latitude, longitude, cells[nearest], fault, max(radius, float(km[nearest].min())))
    return Source(latitude, longitude, none, none, 0)


@lru_cache(maxsize=2000)
def landfall(latitude: float, longitude: float) -> Landfall:
    if not grid.covers(latitude, longitude):
        return _from_nearby(np.array([], np.intp), np.array([]))
    return _from_nearby(*grid.sea_near(latitude, longitude, ASHORE_KM + NEARBY_KM))


def landfall_of_outline(rings: Sequence[Sequence[Sequence[float]]]) -> Landfall:
    """For rings of [longitude, latitude]. The wave has arrived when it reaches any part of them."""
    shape = shapely.MultiPolygon([shapely.Polygon(ring) for ring in rings]).simplify(0.002)
    west, south, east, north = shape.bounds
    cells = grid.sea_in(south, west, north, east, ASHORE_KM + NEARBY_KM)
    scale = grid.KM_PER_DEGREE * np.array([math.cos(math.radians((south + north) / 2)), 1])
    points = shapely.points(np.column_stack(grid.position(cells)[::-1]) * scale)
    return _from_nearby(cells, shapely.distance(shapely.transform(shape, lambda xy: xy * scale), points))


def _from_nearby(cells: Cells, km: Floats) -> Landfall:
    nearest = km.min(initial=np.inf)
    nearby = (km <= nearest + NEARBY_KM) & (nearest <= ASHORE_KM)
    return Landfall(cells[nearby], km[nearby] / LAST_STRETCH_KM_PER_MINUTE)
