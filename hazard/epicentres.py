"""Where and when an event's earthquake was."""

from dataclasses import dataclass
from datetime import datetime

from bulletins.checks import epicentre_in_doubt
from bulletins.model import Earthquake, Series
from sop.models import Bulletin, Event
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
    bulletins = in_order(event.bulletins.defer("text"))
    return _latest([row for row in bulletins if row.trusted]) or _from_source(event) or _latest(bulletins)


def _from_source(event: Event) -> Epicentre | None:
    if not (quake := event.located):
        return None
    return Epicentre(
        quake.latitude, quake.longitude, quake.origin, quake.magnitude, quake.depth_km, quake.feed or OFFICER
    )


def _latest(bulletins: list[Bulletin]) -> Epicentre | None:
    for row in reversed(bulletins):
        if row.latitude is None or row.longitude is None or not row.origin:
            continue
        quake = Earthquake(latitude=row.latitude, longitude=row.longitude, location=row.location)
        if not epicentre_in_doubt(quake, Series(row.series)):
            return Epicentre(row.latitude, row.longitude, row.origin, row.magnitude, row.depth_km)
    return None
