"""Laying each open event's estimates ready for its messages, which only ever read them."""

from datetime import datetime

from bulletins.model import Mode, iso
from core.containment import each
from hazard import arrivals
from hazard.epicentres import Epicentre
from hazard.estimates import spreads
from hazard.models import ZoneTimes
from sop.models import Event
from sop.rules.position import REST
from sop.telling.estimates import Estimate


def keep_current() -> None:
    each(Event.objects.open().exclude(mode=Mode.TEST), _keep_current)


def _keep_current(event: Event) -> None:
    if not (epicentre := arrivals.on_grid(event)):
        return
    spreads.want(epicentre)
    rows = arrivals.from_epicentre(epicentre)
    known = [(row, row.estimate) for row in rows if row.estimate and row.placed]
    times = [_estimate(row.zone, row.name, row.estimate) for row in rows if row.zone and row.placed and row.estimate]
    if known:
        first, window = min(known, key=lambda pair: pair[1].expected)
        window = arrivals.Window(window.expected, min(other.earliest for _row, other in known))
        times.append(_estimate(REST, first.name, window))
    fresh = {"basis": _basis(epicentre), "times": times}
    if ZoneTimes.objects.filter(event=event).values(*fresh).first() != fresh:
        ZoneTimes.objects.update_or_create(event=event, defaults=fresh)


def _estimate(zone: int, place: str, window: arrivals.Window) -> Estimate:
    return Estimate(zone=zone, place=place, expected=_minute(window.expected), earliest=_minute(window.earliest))


def _minute(moment: datetime) -> str:
    return moment.replace(second=0, microsecond=0).isoformat()


def _basis(epicentre: Epicentre) -> str:
    return f"{spreads.key(epicentre)} {iso(epicentre.origin)}"


def ready_for(event: Event) -> list[Estimate]:
    """Nothing, if the epicentre has changed since."""
    stored = ZoneTimes.objects.filter(event=event).first()
    epicentre = stored and arrivals.on_grid(event)
    return stored.times if stored and epicentre and stored.basis == _basis(epicentre) else []
