"""Which event a bulletin belongs to."""

from datetime import datetime, timedelta

from django.db.models import Min

from bulletins.model import Kind, Mode, Series
from bulletins.territories import distance_km
from contacts.models import Country
from sop.models import Bulletin, Event, Source

SAME_ORIGIN = timedelta(minutes=2)
SAME_PLACE_KM = 300
NEXT_WITHIN = timedelta(hours=3)
REPORTED_WITHIN = timedelta(minutes=30)  # from an earthquake to the officer's report of it
FELT_WITHIN_KM = 600


def event_for(bulletin: Bulletin) -> Event | None:
    if bulletin.scope:
        return Event.objects.filter(scope=bulletin.scope, mode=bulletin.mode, merged_into=None).last()
    others = Bulletin.objects.filter(mode=bulletin.mode, scope="", series=bulletin.series).exclude(pk=bulletin.pk)
    if bulletin.origin:
        event = _by_earthquake(bulletin) or _felt_before(bulletin)
        # A product for other coasts can only follow up one of its own series that concerned us.
        return event if bulletin.sop or bulletin.threat or others.filter(event=event).exists() else None
    if bulletin.kind in (Kind.FINAL, Kind.THREAT):
        events = list(Event.objects.open().filter(pk__in=others.values("event"))[:2])
        if len(events) != 1:
            return None
        fits = _may_end if bulletin.kind == Kind.FINAL else _is_next
        return events[0] if fits(bulletin, events[0]) else None
    if bulletin.mode == Mode.TEST and bulletin.issued:
        # The monthly test and the dummy that starts an exercise can be issued in the same minute.
        copies, is_dummy = others.filter(issued=bulletin.issued).exclude(event=None), bulletin.reading.starts_exercise
        return next((copy.event for copy in copies if copy.reading.starts_exercise == is_dummy), None)
    return None


def could_be_felt(bulletin: Bulletin, reported_at: datetime) -> bool:
    """Whether a real bulletin's earthquake fits a report of strong shaking, by its time and its distance."""
    if bulletin.mode != Mode.LIVE or not bulletin.origin:
        return False
    if not -SAME_ORIGIN <= reported_at - bulletin.origin <= REPORTED_WITHIN:
        return False
    if bulletin.latitude is None or bulletin.longitude is None:
        return False
    return Country.current().territory.distance_km(bulletin.latitude, bulletin.longitude) <= FELT_WITHIN_KM


def _felt_before(bulletin: Bulletin) -> Event | None:
    waiting = Event.objects.open().filter(source=Source.FELT, mode=Mode.LIVE, bulletins=None)
    return next((event for event in waiting if could_be_felt(bulletin, event.opened_at)), None)


def gather_follow_ups(bulletin: Bulletin) -> None:
    """A Pacific message that does not concern us, such as the final one, may have overtaken this one, which does."""
    if bulletin.series == Series.OTHER_COASTS and bulletin.origin:
        near = (bulletin.origin - SAME_ORIGIN, bulletin.origin + SAME_ORIGIN)
        for early in Bulletin.objects.filter(event=None, series=bulletin.series, origin__range=near).defer("text"):
            if event_for(early) == bulletin.event:
                early.event = bulletin.event
                early.save(update_fields=["event"])


def _is_next(cut: Bulletin, event: Event) -> bool:
    """Whether a follow-up that was cut off before its earthquake carries on the event's numbering."""
    last = event.bulletins.filter(series=cut.series, kind=Kind.THREAT).exclude(number=None).order_by("number").last()
    if not (last and last.number and last.issued and cut.number and cut.issued):
        return False
    return cut.number >= max(2, last.number) and timedelta() <= cut.issued - last.issued <= NEXT_WITHIN


def _may_end(cancellation: Bulletin, event: Event) -> bool:
    """Issued before the earthquake, it can only be the end of an earlier one."""
    origin = event.bulletins.aggregate(first=Min("origin"))["first"]
    return not (origin and cancellation.issued and cancellation.issued < origin)


def _by_earthquake(bulletin: Bulletin) -> Event | None:
    origin = bulletin.origin
    assert origin
    candidates = (
        Bulletin.objects.filter(
            mode=bulletin.mode, scope="", origin__range=(origin - SAME_ORIGIN, origin + SAME_ORIGIN)
        )
        .exclude(event=None)
        .exclude(pk=bulletin.pk)
        .select_related("event")
        .defer("text")
    )
    fits = [other for other in candidates if _apart_km(bulletin, other) <= SAME_PLACE_KM]
    # A follow-up may correct the epicentre, and may overtake the message that it corrects.
    fits = fits or [other for other in candidates if _follows_up(bulletin) or _overtook(other, bulletin)]
    nearest = min(
        fits,
        key=lambda other: (abs((other.origin or origin) - origin), _apart_km(bulletin, other), -other.pk),
        default=None,
    )
    return nearest.event if nearest else None


def _follows_up(bulletin: Bulletin) -> bool:
    return (bulletin.number or 1) >= 2 or bulletin.correction > 0


def _overtook(follow_up: Bulletin, first: Bulletin) -> bool:
    firsts = Bulletin.objects.filter(event=follow_up.event, series=first.series, number=1, correction=0)
    return _follows_up(follow_up) and follow_up.series == first.series and not firsts.exists()


def _apart_km(one: Bulletin, other: Bulletin) -> float:
    """An epicentre that cannot be read does not tell two bulletins apart."""
    if one.latitude is None or one.longitude is None or other.latitude is None or other.longitude is None:
        return SAME_PLACE_KM
    return distance_km(one.latitude, one.longitude, other.latitude, other.longitude)
