"""Lines of equal travel time."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from contourpy import LineType, contour_generator

from hazard.travel import grid
from hazard.travel.fields import NEVER, PER_MINUTE, Packed

CARIBBEAN = np.ix_((grid.LATITUDES >= 8) & (grid.LATITUDES <= 25), grid.LONGITUDES <= -58)
TOLERANCE_DEGREES = 0.015
SHORTEST_DEGREES = 0.3  # shorter lines lie in single bays, and only clutter a map


@dataclass(frozen=True)
class Contour:
    minutes: int
    lines: list[list[list[float]]]  # of [longitude, latitude]


def for_the_map(field: Packed) -> list[Contour]:
    """Hourly, and every ten minutes for the wave's first three hours in the Caribbean."""
    enters = int(field[CARIBBEAN].min()) // PER_MINUTE // 10 * 10
    return trace(field, sorted({*range(60, 24 * 60 + 1, 60), *range(enters + 10, enters + 180, 10)}))


def trace(field: Packed, minutes: Iterable[int]) -> list[Contour]:
    """Those that exist: a wave that has crossed the whole grid has none."""
    masked = np.ma.masked_equal(field, NEVER)
    generator = contour_generator(grid.LONGITUDES, grid.LATITUDES, masked, line_type=LineType.Separate)
    found = []
    for minute in minutes:
        lines = (shapely.LineString(line) for line in generator.lines(minute * PER_MINUTE) if len(line) > 1)
        kept = [line.simplify(TOLERANCE_DEGREES, preserve_topology=False) for line in lines]
        kept = [line for line in kept if line.length >= SHORTEST_DEGREES]
        if kept:
            found.append(Contour(minute, [shapely.get_coordinates(line).round(2).tolist() for line in kept]))
    return found
