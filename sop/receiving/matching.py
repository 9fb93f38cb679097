"""Which event a bulletin belongs to."""

from datetime import datetime, timedelta

from django.db.models import Min

from bulletins.model import Kind, Mode, Series
from bulletins.territories import distance_km
from contacts.models import Country
from sop.models import Bulletin, Event, Source
from sop.rules.earthquake import SAME_ORIGIN, SAME_PLACE_KM, is_same

NEXT_WITHIN = timedelta(hours=3)
REPORTED_WITHIN = timedelta(minutes=30)  # from an earthquake to the officer's report of it
FELT_WITHIN_KM = 600
ELSEWHERE_KM = 2 * FELT_WITHIN_KM
OPENED_WITHIN = timedelta(days=1)  # of its earthquake, for an event that began with no bulletin


def event_for(bulletin: Bulletin) -> Event | None:
    if bulletin.scope:
        return Event.objects.filter(scope=bulletin.scope, mode=bulletin.mode, merged_into=None).last()
    others = Bulletin.objects.filter(mode=bulletin.mode, scope="", series=bulletin.series).exclude(pk=bulletin.pk)
    if bulletin.origin:
        event = _by_earthquake(bulletin) or _known_before(bulletin)
        if event and event.source == Source.FEED and is_for_our_pacific(bulletin):
            return event  # it is the only word that will come of an earthquake on that side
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


def is_for_our_pacific(bulletin: Bulletin) -> bool:
    return bulletin.series == Series.OTHER_COASTS and Country.current().territory.pacific_coast


def could_be_felt(bulletin: Bulletin, reported_at: datetime) -> bool:
    """Whether a real bulletin's earthquake fits a report of strong shaking, by its time and its distance."""
    if bulletin.mode != Mode.LIVE or not bulletin.origin:
        return False
    if not fits_report(bulletin.origin, reported_at):
        return False
    if bulletin.latitude is None or bulletin.longitude is None:
        return False
    return Country.current().territory.distance_km(bulletin.latitude, bulletin.longitude) <= FELT_WITHIN_KM


def fits_report(origin: datetime, reported_at: datetime) -> bool:
    return -SAME_ORIGIN <= reported_at - origin <= REPORTED_WITHIN


def lies_elsewhere(first_sign: Event, other: Event) -> bool:
    """Whether both have epicentres, and too far apart for a poor location to explain."""
    if not (quake := first_sign.located):
        return False
    places = other.bulletins.values_list("latitude", "longitude")
    apart = [distance_km(quake.latitude, quake.longitude, y, x) for y, x in places if y is not None and x is not None]
    return min(apart, default=0) > ELSEWHERE_KM


def _known_before(bulletin: Bulletin) -> Event | None:
    """The event that a felt report or a feed has opened for its earthquake. A threat comes before a settled event."""
    found = [*_located_as(bulletin), *filter(None, [_felt_before(bulletin)])]
    standing = set(Event.objects.standing().filter(pk__in=[event.pk for event in found]))
    return max(found, key=lambda event: (event in standing, event.is_open), default=None)


def _located_as(bulletin: Bulletin) -> list[Event]:
    """Those with a level in force first. One from a feed counts when closed too, and the bulletin opens it again."""
    if bulletin.mode != Mode.LIVE or not bulletin.origin:
        return []
    recent = Event.objects.filter(
        mode=Mode.LIVE,
        source__in=(Source.FELT, Source.FEED, Source.SMALL),
        opened_at__range=(bulletin.origin - OPENED_WITHIN, bulletin.origin + OPENED_WITHIN),
    )
    found = []
    for event in recent:
        if (quake := event.located) and is_same(quake, bulletin):
            while event.merged_into:
                event = event.merged_into
            if event.is_open or event.source != Source.FELT:
                found.append(event)
    return sorted(found, key=lambda event: not event.in_force)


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
