"""Which listed earthquake belongs with which event. Nothing is stored, so a join or a split needs no repair."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db.models import QuerySet
from django.utils import timezone

from bulletins.model import Mode
from hazard.models import Earthquake
from sop.models import Bulletin, Event, Source
from sop.receiving.matching import OPENED_WITHIN, REPORTED_WITHIN, fits_report
from sop.rules.earthquake import SAME_ORIGIN, Figures, is_same

MIGHT_BE_FELT = 0.5  # of `Earthquake.shaking`


def listed() -> QuerySet[Earthquake]:
    return Earthquake.objects.prefetch_related("reports")


def between(start: datetime, end: datetime) -> list[Earthquake]:
    return list(listed().filter(origin__range=(start, end)))


def same_as(figures: Figures) -> Earthquake | None:
    """Of several, the nearest in magnitude and time: a great earthquake has aftershocks within the minute."""
    if not (origin := figures.origin):
        return None

    def misfit(quake: Earthquake) -> tuple[bool, float]:
        sizes = abs((figures.magnitude or 10) - (quake.leading.magnitude or 0))
        return quake.leading.deleted, sizes + abs(quake.leading.origin - origin) / SAME_ORIGIN

    near = between(origin - 2 * SAME_ORIGIN, origin + 2 * SAME_ORIGIN)
    return min((quake for quake in near if is_same(quake.located, figures)), key=misfit, default=None)


def held_by(event: Event) -> Earthquake | None:
    """The listed earthquake that an event has for its source. Its row may since have been merged into another."""
    held = event.located
    return listed().filter(pk=held.listed_as).first() or same_as(held) if held and held.listed_as else None


def of_event(event: Event) -> Earthquake | None:
    if event.mode == Mode.LIVE:
        for bulletin in event.bulletins.exclude(origin=None).defer("text").order_by("-trusted", "-id")[:1]:
            return same_as(bulletin)
    return held_by(event)


def felt_at(reported_at: datetime) -> Earthquake | None:
    """The likeliest cause of strong shaking."""
    recent = between(reported_at - REPORTED_WITHIN, reported_at + SAME_ORIGIN)
    causes = [quake for quake in recent if could_have_caused(quake, reported_at)]
    return max((quake for quake in causes if not _is_dealt_with(quake)), key=likelihood, default=None)


def _is_dealt_with(quake: Earthquake) -> bool:
    """Strong shaking after a small earthquake's statement is more likely the main shock, which no feed has yet."""
    events = Records([quake]).events(quake) if quake.is_small else ()
    return any(event.source == Source.SMALL and event.decisions.exists() for event in events)


def could_have_caused(quake: Earthquake, reported_at: datetime) -> bool:
    is_strong = quake.located.threatens or quake.shaking >= MIGHT_BE_FELT
    return quake.is_credible and is_strong and fits_report(quake.leading.origin, reported_at)


def likelihood(quake: Earthquake) -> tuple[bool, float]:
    return quake.located.threatens, quake.shaking


class Records:
    """The real bulletins and events from the time of some earthquakes, read once."""

    def __init__(self, quakes: Sequence[Earthquake]) -> None:
        origins = [quake.origin for quake in quakes] or [timezone.now()]
        first, last = min(origins) - timedelta(minutes=10), max(origins) + timedelta(minutes=10)
        bulletins = Bulletin.objects.filter(mode=Mode.LIVE, origin__range=(first, last))
        events = Event.objects.filter(mode=Mode.LIVE, opened_at__range=(first, last + OPENED_WITHIN))
        self._bulletins = list(bulletins.select_related("event").defer("text"))
        self._events = [(event, held) for event in events.select_related("merged_into") if (held := event.located)]

    def bulletins(self, quake: Earthquake) -> list[Bulletin]:
        return [row for row in self._bulletins if is_same(quake.located, row)]

    def events(self, quake: Earthquake) -> list[Event]:
        """Those that have it for their source. They may have no bulletin."""
        return [event for event, held in self._events if held.listed_as == quake.pk or is_same(quake.located, held)]

    def event(self, quake: Earthquake) -> Event | None:
        found = [*(row.event for row in self.bulletins(quake) if row.event), *self.events(quake)]
        return max((event.merged_into or event for event in found), key=lambda event: event.is_open, default=None)
