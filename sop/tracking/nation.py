"""What the public is being told: the one picture behind the status page, its JSON, the API and the console."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from bulletins.model import Mode, iso
from contacts.models import Country
from sop.models import ENDINGS, Announcement, Decision, Event, Source, arrival_rows
from sop.rules.position import Position, PublicLevel, strongest
from sop.tracking import positions

SHOWN_FOR = timedelta(hours=12)  # an ending, or an officer's words
ASSESSED_WITHIN = timedelta(minutes=15)  # the officer is alarmed again at least this often


@dataclass(frozen=True)
class Zone:
    name: str
    level: PublicLevel
    first_arrival: datetime | None


@dataclass(frozen=True)
class Picture:
    now: datetime
    statements: list[Decision]  # those in force, strongest first
    assessing: list[Event]  # threats of which the public has been told nothing else
    ending: Decision | None
    words: Announcement | None

    @cached_property
    def names(self) -> dict[int, str]:
        return positions.zone_names(self.statements)

    @cached_property
    def position(self) -> Position:
        floor = Position(dict.fromkeys(self.names, PublicLevel.ASSESSING)) if self.assessing else Position()
        return positions.spelt_out(strongest(floor, *(each.after for each in self.statements)), self.names)

    @property
    def level(self) -> PublicLevel:
        return self.position.top()

    def assessed_by(self, event: Event) -> datetime:
        return self.now + ASSESSED_WITHIN - (self.now - event.opened_at) % ASSESSED_WITHIN

    @property
    def next_update(self) -> datetime | None:
        promised = [each.next_update for each in self.statements if each.next_update]
        if not any(each.in_doubt for each in self.statements):  # a statement of no threat is never overdue
            promised = [moment for moment in promised if moment > self.now]
        return min([*promised, *map(self.assessed_by, self.assessing)], default=None)

    @property
    def updated(self) -> datetime:
        said = [each.at for each in (*self.statements, self.ending, self.words) if each]
        return max([*said, *(event.opened_at for event in self.assessing)], default=self.now)

    @cached_property
    def zones(self) -> list[Zone]:
        first: dict[int, list[datetime]] = {zone: [] for zone in self.names}
        for statement in self.statements:
            points, after = positions.forecast_points(arrival_rows.load(statement.arrivals)), statement.after
            for zone in self.names:
                if statement.first_arrival and after.of(zone) >= PublicLevel.WATCH:
                    first[zone].append(points[zone].time if zone in points else statement.first_arrival)
        return [
            Zone(positions.label(zone, self.names), self.position.of(zone), min(times, default=None))
            for zone, times in first.items()
        ]

    def as_json(self) -> dict[str, Any]:
        return {
            "updated": iso(self.updated),
            "level": self.level.key,
            "ending": self.ending.action if self.ending else None,
            "next_update": iso(self.next_update),
            "message": self.words.text if self.words else None,
            "zones": [
                {"name": zone.name, "level": zone.level.key, "first_arrival": iso(zone.first_arrival)}
                for zone in self.zones
            ],
        }


def national(country: Country) -> Picture:
    return _picture(Event.objects.filter(mode=Mode.LIVE), Announcement.objects.beside(None), country)


def of_event(event: Event, country: Country) -> Picture:
    """As if it were the only one, and real."""
    return _picture(Event.objects.filter(pk=event.pk), event.announcements.all(), country)


def _picture(events: QuerySet[Event], words: QuerySet[Announcement], country: Country) -> Picture:
    now = timezone.now()
    threats = list(Event.objects.threats().filter(pk__in=events))
    speaking = events.exclude(public_level="").exclude(lapses_at__lte=now).select_related("procedure")
    # Nothing says that all is well while a threat stands.
    said = (positions.statement_of(event) for event in speaking if event.in_force or not threats)
    statements = sorted(filter(None, said), key=lambda each: (each.after.top(), each.pk), reverse=True)
    assessing = [event for event in threats if country.shows_assessing and _is_assessed(event)]
    ending = None if assessing or any(each.in_doubt for each in statements) else _ending(events, threats, now)
    return Picture(now, statements, assessing, ending, words.filter(shown=True, at__gt=now - SHOWN_FOR).last())


def _is_assessed(event: Event) -> bool:
    """A volcano notice can come days ahead, so whether the public hears of it is the officer's decision."""
    return not event.in_force and (event.source != Source.VOLCANO or event.bulletins.filter(trusted=True).exists())


def _ending(events: QuerySet[Event], threats: list[Event], now: datetime) -> Decision | None:
    recent = Decision.objects.filter(event__in=events, action__in=ENDINGS, at__gt=now - SHOWN_FOR)
    ending = recent.select_related("event__procedure").defer("areas").last()
    return ending if ending and ending.is_ending and ending.event not in threats else None
