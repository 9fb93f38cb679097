"""What people saw from the shore, as an officer entered it."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts.models import Country, Staff
from hazard.gauges import following, words
from hazard.models import Sighting
from logbook.log import record
from sop.models import Event

SHOWN_FOR = timedelta(hours=24)  # on the page that has no event


def of(event: Event) -> list[Sighting]:
    """With those of the events joined to it, and for a real one those entered with no event while it lasted."""
    found = Q(event__in=[event, *event.joined()])
    if event.mode == Mode.LIVE and Sighting.objects.filter(event=None, seen_at__gte=event.opened_at - SHOWN_FOR):
        origin = following.origin_of(event)
        end = event.closed_at or origin + following.WHILE_OPEN
        found |= Q(event=None, seen_at__range=(origin.replace(second=0, microsecond=0), end))
    return list(Sighting.objects.filter(found).select_related("by"))


def lately() -> list[Sighting]:
    real = Sighting.objects.filter(Q(event=None) | Q(event__mode=Mode.LIVE))
    return list(real.filter(seen_at__gte=timezone.now() - SHOWN_FOR).select_related("by"))


def enter(sighting: Sighting) -> None:
    with transaction.atomic(), Country.current().localised():
        sighting.save()
        _log("sighting.entered", _("Entered a sighting from the shore."), sighting, sighting.by)


def withdraw(sighting: Sighting, by: Staff) -> None:
    with transaction.atomic(), Country.current().localised():
        if Sighting.objects.filter(pk=sighting.pk, withdrawn_at=None).update(withdrawn_at=timezone.now()):
            _log("sighting.withdrawn", _("Withdrew a sighting from the shore."), sighting, by)


def _log(action: str, done: str, sighting: Sighting, by: Staff) -> None:
    topic = sighting.event.topic if sighting.event else ""
    record(action, f"{done} {words.sighting(sighting)}", by=by, topic=topic, sighting=sighting.pk)
