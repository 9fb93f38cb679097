"""Waking the officer, once, for an earthquake that meets the centre's criteria for a threat to us."""

from datetime import datetime

from django.utils import timezone

from bulletins.model import Mode
from core.containment import each
from hazard.models import Earthquake
from hazard.quakes import matching
from logbook.log import record
from sop.locking import exclusive
from sop.models import Event, Source
from sop.receiving.matching import is_for_our_pacific
from sop.rules.earthquake import Located
from sop.telling import earthquakes
from sop.tracking import events
from sop.tracking.alarms import BULLETIN_WITHIN


def wake_for_threats() -> None:
    pressing = matching.listed().filter(
        answered=False, reports__threatens=True, reports__deleted=False, reports__urgent_until__gt=timezone.now()
    )
    each([quake.pk for quake in pressing.distinct().reverse() if quake.is_credible], _answer)


def _answer(pk: int) -> None:
    with exclusive():
        quake = matching.listed().filter(pk=pk, answered=False).first()
        if quake is None or not quake.located.threatens:
            return
        Earthquake.objects.filter(pk=pk).update(answered=True)
        records = matching.Records([quake])
        bulletins, opened = records.bulletins(quake), records.events(quake)
        unverified = [row.event for row in bulletins if row.event]
        has_spoken = any(row.trusted and (row.event or is_for_our_pacific(row)) for row in bulletins)
        is_in_hand = Event.objects.standing().filter(pk__in=[event.pk for event in (*opened, *unverified)]).exists()
        if has_spoken or is_in_hand or any(_woke_for_its_twin(event, pk) for event in opened):
            return
        # The trusted bulletin will join the event that an unverified text has opened, so that is the one to raise.
        usable = [event for event in unverified if event.source in (Source.BULLETIN, Source.SMALL)]
        usable += [event for event in opened if event.source == Source.SMALL and is_untold(event)]
        raise_doubt(usable[0] if usable else events.open_event(Mode.LIVE, source=Source.FEED), quake.located)


def _woke_for_its_twin(event: Event, pk: int) -> bool:
    """Two feeds' figures can differ too much to be merged, and still be of one earthquake."""
    held = event.located
    return bool(event.source == Source.FEED and held and held.threatens and held.listed_as != pk)


def is_untold(event: Event) -> bool:
    """Whether it can still become another kind of event: nobody has been told anything of it."""
    return event.is_open and not event.decisions.exists()


def raise_doubt(event: Event, quake: Located) -> None:
    """Make the event's verdict "not known yet", which sounds the alarm. Call it inside `exclusive`."""
    event.source, event.earthquake, event.bulletin_due_at = Source.FEED, quake.dump(), bulletin_due_at(quake)
    summary = f"{earthquakes.in_short(quake)} {earthquakes.outlook(quake)}"
    record("earthquake.heard", summary, by=quake.feed, topic=event.topic, earthquake=event.earthquake)
    events.reassess(event)


def bulletin_due_at(quake: Located) -> datetime | None:
    """None if the bulletin is overdue already, so that one alarm says both."""
    now = timezone.now()
    return now + BULLETIN_WITHIN if quake.threatens and now - quake.origin < BULLETIN_WITHIN else None
