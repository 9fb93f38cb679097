"""The towns on each territory's Caribbean or Atlantic coast, from GeoNames."""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from bulletins.territories import TERRITORIES
from bulletins.text import fold


@dataclass(frozen=True)
class Town:
    name: str
    latitude: float
    longitude: float


@cache
def of(code: str) -> tuple[Town, ...]:
    """The largest first."""
    rows = csv.DictReader((files("hazard") / "data/towns.csv").read_text("utf-8").splitlines())
    return tuple(
        Town(row["name"], float(row["latitude"]), float(row["longitude"])) for row in rows if row["territory"] == code
    )


def with_forecast_points(code: str) -> list[tuple[str, bool, float, float]]:
    """Each place's name, whether it is one of the centre's forecast points, and its position. Those come first."""
    points = TERRITORIES[code].points
    taken = {fold(point.name) for point in points}
    return [
        *((point.name.title(), True, point.latitude, point.longitude) for point in points),
        *((town.name, False, town.latitude, town.longitude) for town in of(code) if fold(town.name) not in taken),
    ]
