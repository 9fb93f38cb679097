"""One service's figures for one earthquake."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from bulletins.territories import distance_km

# Tighter than for a bulletin: the services time an origin to the second, and aftershocks come close together.
SAME_ORIGIN = timedelta(seconds=40)
SAME_PLACE_KM = 200
SAME_MAGNITUDE = 1.5


@dataclass(frozen=True)
class Solution:
    ids: tuple[str, ...]  # the present one first
    origin: datetime
    latitude: float
    longitude: float
    magnitude: float | None = None
    depth_km: float | None = None
    place: str = ""
    revised_at: datetime | None = None
    has_shakemap: bool = False
    has_pager: bool = False
    deleted: bool = False


def misfit(one: Solution, other: Solution) -> float | None:
    """How unlike two services' solutions are, or None if they are of two earthquakes."""
    parts = (
        abs(one.origin - other.origin) / SAME_ORIGIN,
        distance_km(one.latitude, one.longitude, other.latitude, other.longitude) / SAME_PLACE_KM,
        0
        if one.magnitude is None or other.magnitude is None
        else abs(one.magnitude - other.magnitude) / SAME_MAGNITUDE,
    )
    return sum(parts) if max(parts) <= 1 else None
