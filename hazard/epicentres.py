"""Where and when an event's earthquake was."""

from dataclasses import dataclass
from datetime import datetime

from sop.models import Event
from sop.tracking.verdicts import in_order

CENTRE = "centre"


@dataclass(frozen=True)
class Epicentre:
    latitude: float
    longitude: float
    origin: datetime  # by the event's clock
    magnitude: float | None = None
    depth_km: float | None = None
    given_by: str = CENTRE


def of(event: Event) -> Epicentre | None:
    return _from_bulletins(event)


def _from_bulletins(event: Event) -> Epicentre | None:
    located = in_order(
        event.bulletins.defer("text").exclude(latitude=None).exclude(longitude=None).exclude(origin=None)
    )
    for row in reversed([each for each in located if each.trusted] or located):
        if row.latitude is not None and row.longitude is not None and row.origin:
            return Epicentre(row.latitude, row.longitude, row.origin, row.magnitude, row.depth_km)
    return None
