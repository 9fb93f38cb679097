"""Which events the gauges follow, and what is stored for each."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Q
from django.utils import timezone

from bulletins.model import Mode, Threat
from hazard import epicentres
from hazard.gauges.traces import Trace
from hazard.models import GaugeWatch
from hazard.sea_level.model import LOOKS_AHEAD
from sop.models import Action, Event, Source, State
from sop.tracking import clocks
from sop.tracking.alarms import Cause

WHILE_OPEN = timedelta(minutes=LOOKS_AHEAD)
AFTER_NO_THREAT = timedelta(hours=12)  # from the origin: a wave crosses the Atlantic in less


def has_gauges(event: Event) -> bool:
    """Tests, the Director's drill message and what could not be read are about no earthquake."""
    is_unread = event.source == Source.BULLETIN and not event.threat
    return not (event.mode == Mode.TEST or event.source == Source.DIRECTOR or event.old or is_unread)


def is_made_up(event: Event) -> bool:
    return bool(event.is_rehearsal or settings.TWFP_DEMO)


def origin_of(event: Event) -> datetime:
    source = epicentres.of(event)
    return source.origin if source else event.opened_at


def says_no_threat(event: Event) -> bool:
    """By the verdict, or by the officer's decision where the verdict left it open."""
    if event.threat == Threat.NOT_THREATENED:
        return True
    last = event.decisions.exclude(action=Action.NO_CHANGE).values_list("action", flat=True).last()
    stands = event.state in (State.MONITORING, State.CLOSED) or event.alarm_cause == Cause.WAVE_SEEN
    return last == Action.NO_THREAT and stands


def is_followed(event: Event) -> bool:
    if not has_gauges(event) or event.merged_into_id:
        return False
    age = clocks.of(event).now() - origin_of(event)
    if event.is_open:
        return age <= WHILE_OPEN
    return event.mode == Mode.LIVE and age <= AFTER_NO_THREAT and says_no_threat(event)


def events() -> list[Event]:
    """Newest first."""
    lately = Q(mode=Mode.LIVE, closed_at__gte=timezone.now() - AFTER_NO_THREAT)
    return [event for event in Event.objects.filter(~Q(state=State.CLOSED) | lately) if is_followed(event)]


def stored(event: Event) -> list[Trace]:
    rows = GaugeWatch.objects.filter(pk=event.pk).values_list("traces", flat=True).first()
    return [Trace.load(row) for row in rows or ()]
