"""Where and when an event's earthquake was."""

from dataclasses import dataclass
from datetime import datetime

from sop.models import Event
from sop.tracking.verdicts import in_order

CENTRE, OFFICER = "centre", "officer"


@dataclass(frozen=True)
class Epicentre:
    latitude: float
    longitude: float
    origin: datetime  # by the event's clock
    magnitude: float | None = None
    depth_km: float | None = None
    given_by: str = CENTRE  # or OFFICER, or a feed's name


def of(event: Event) -> Epicentre | None:
    """The centre's, and until it gives one, that of the earthquake that was picked, matched or typed."""
    return _from_bulletins(event) or _from_source(event)


def _from_source(event: Event) -> Epicentre | None:
    if not (quake := event.located):
        return None
    return Epicentre(
        quake.latitude, quake.longitude, quake.origin, quake.magnitude, quake.depth_km, quake.feed or OFFICER
    )


def _from_bulletins(event: Event) -> Epicentre | None:
    located = in_order(
        event.bulletins.defer("text").exclude(latitude=None).exclude(longitude=None).exclude(origin=None)
    )
    for row in reversed([each for each in located if each.trusted] or located):
        if row.latitude is not None and row.longitude is not None and row.origin:
            return Epicentre(row.latitude, row.longitude, row.origin, row.magnitude, row.depth_km)
    return None
