"""The console's running clock: the time to the first wave, or whatever matters most when there is none."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils.translation import gettext as _

from bulletins.model import Threat
from sop.models import ENDED, Event, arrival_rows
from sop.telling import wording
from sop.tracking import clocks

PRESSING_WITHIN = timedelta(hours=1)


@dataclass(frozen=True)
class Timer:
    label: str
    moment: datetime
    clock: clocks.Clock = clocks.REAL
    place: str = ""
    is_wave: bool = False

    @property
    def is_pressing(self) -> bool:
        return self.is_wave and abs(self.moment - self.clock.now()) <= PRESSING_WITHIN


def first_wave(event: Event) -> Timer | None:
    is_awaited = event.is_open and event.threat == Threat.THREATENED and not event.old
    if not (is_awaited and event.first_arrival):
        return None
    clock = clocks.of(event)
    if event.state in ENDED and event.first_arrival <= clock.now():  # an alert that is ended early hides no wave
        return None
    label = _("First wave in") if event.first_arrival > clock.now() else _("Since the first wave was due")
    places = (row.place for row in arrival_rows.load(event.arrivals) if row.time == event.first_arrival)
    return Timer(label, event.first_arrival, clock, wording.place(next(places, "")), is_wave=True)


def of(event: Event, next_update: datetime | None) -> Timer | None:
    """`next_update` is when the public was promised one. A closed event has no running clock."""
    if not event.is_open:
        return None
    if wave := first_wave(event):
        return wave
    if event.in_force and next_update and event.threat != Threat.THREATENED:
        is_late = next_update <= clocks.REAL.now()
        return Timer(_("Public update overdue by") if is_late else _("Next public update in"), next_update)
    return Timer(_("Since the event opened"), event.opened_at)
