"""The ready statement for a small earthquake. It opens an event, whose usual confirmation releases it."""

from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bulletins.model import Mode
from contacts.models import Staff
from hazard.models import Earthquake
from hazard.quakes import matching
from logbook.log import record
from sop.deciding.decisions import check_no_threat_stands
from sop.locking import Refused, exclusive
from sop.models import Event, Source
from sop.receiving.matching import FELT_WITHIN_KM
from sop.telling import earthquakes
from sop.tracking import events

OFFERED_FOR = timedelta(hours=6)


def has_statement(quake: Earthquake) -> bool:
    """For any near enough, since the callers know better than a formula whether it was felt."""
    is_recent = timezone.now() - quake.leading.origin <= OFFERED_FOR
    return quake.is_small and is_recent and quake.leading.distance_km <= FELT_WITHIN_KM


def prepare(pk: int, *, by: Staff) -> Event:
    """Its event, which is opened if it has none. Nothing is sent."""
    with exclusive():
        quake = matching.listed().filter(pk=pk).first()
        if quake and (event := matching.Records([quake]).event(quake)) and not is_abandoned(event):
            return event
        if not (quake and has_statement(quake)):
            raise Refused(_("That is no longer a small, recent earthquake near us, so it has no ready statement."))
        check_no_threat_stands()
        event = events.open_event(Mode.LIVE, source=Source.SMALL)
        event.earthquake = quake.located.dump()
        summary = f"{Source.SMALL.label}. {earthquakes.in_short(quake.located)}"
        record("event.reported", summary, by=by, topic=event.topic, earthquake=event.earthquake)
        events.reassess(event)
        events.take(event, by)
    return event


def is_abandoned(event: Event) -> bool:
    return not (event.is_open or event.decisions.exists() or event.bulletins.exists())
