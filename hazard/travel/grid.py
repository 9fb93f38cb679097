"""The depth of the sea at every four minutes of arc, from 100°W to 0° and from 10°S to 60°N."""

import math
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import NDArray

WEST, SOUTH, EAST, NORTH = -100, -10, 0, 60
PER_DEGREE = 15
LATITUDES = SOUTH + np.arange((NORTH - SOUTH) * PER_DEGREE + 1) / PER_DEGREE
LONGITUDES = WEST + np.arange((EAST - WEST) * PER_DEGREE + 1) / PER_DEGREE
KM_PER_DEGREE = 111.195
LAND, ATLANTIC, PACIFIC = 0, 1, 2
FURTHEST_KM = 1000  # that `km_to_sea` looks

Cells = NDArray[np.intp]  # indexes into the flattened grid
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Grid:
    depth: NDArray[np.int16]  # in metres; 0 is land
    ocean: NDArray[np.uint8]  # LAND, ATLANTIC or PACIFIC. The Caribbean is part of the Atlantic.


@cache
def load() -> Grid:
    with (files("hazard") / "data/depths.npz").open("rb") as file, np.load(file) as data:
        return Grid(data["depth"], data["ocean"])


def covers(latitude: float, longitude: float) -> bool:
    return SOUTH <= latitude <= NORTH and WEST <= longitude <= EAST


def position(cells: Cells) -> tuple[Floats, Floats]:
    rows, columns = np.divmod(cells, len(LONGITUDES))
    return LATITUDES[rows], LONGITUDES[columns]


def ocean_at(latitude: float, longitude: float) -> int:
    return int(load().ocean[round((latitude - SOUTH) * PER_DEGREE), round((longitude - WEST) * PER_DEGREE)])


def sea_in(south: float, west: float, north: float, east: float, margin_km: float) -> Cells:
    """The sea cells of a box, widened on every side."""
    up = margin_km / KM_PER_DEGREE
    across = up / math.cos(math.radians(min(80, max(abs(south), abs(north)) + up)))
    top, bottom = np.searchsorted(LATITUDES, [south - up, north + up + 1e-9])
    left, right = np.searchsorted(LONGITUDES, [west - across, east + across + 1e-9])
    rows, columns = np.nonzero(load().depth[top:bottom, left:right])
    return (rows + top) * len(LONGITUDES) + columns + left


def sea_near(latitude: float, longitude: float, km: float) -> tuple[Cells, Floats]:
    """The sea cells within a distance, and how far each is."""
    cells = sea_in(latitude, longitude, latitude, longitude, km)
    latitudes, longitudes = position(cells)
    shrink = np.cos(np.radians((latitudes + latitude) / 2))
    distances = KM_PER_DEGREE * np.hypot(latitudes - latitude, (longitudes - longitude) * shrink)
    return cells[distances <= km], distances[distances <= km]


def km_to_sea(latitude: float, longitude: float, ocean: int | None = None) -> float | None:
    """How far the sea is, or one ocean. It is 0 at sea, infinite beyond FURTHEST_KM, and None off the grid."""
    if not covers(latitude, longitude):
        return None
    if ocean_at(latitude, longitude) in ((ocean,) if ocean else (ATLANTIC, PACIFIC)):
        return 0.0
    cells, distances = sea_near(latitude, longitude, FURTHEST_KM)
    return float(np.min(distances[load().ocean.flat[cells] == ocean] if ocean else distances, initial=np.inf))
