"""What a report is about: a drill, an exercise or a real event, and when its clock started."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Exists, Min, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from bulletins.model import Mode
from drills.models import Drill, DrillState
from sop.models import ALERTS, Decision, Event, State
from sop.telling import wording

NATIONAL = (Mode.DRILL, Mode.EXERCISE)
A_YEAR = 7  # drills: the rotation's six, and Caribe Wave


@dataclass(frozen=True)
class Subject:
    event: Event
    drill: Drill | None
    started_at: datetime
    joined: tuple[Event, ...] = ()  # events that an officer joined to this one

    @property
    def topics(self) -> list[str]:
        return [event.topic for event in (self.event, *self.joined)]

    @property
    def taken_at(self) -> datetime | None:
        return min((event.taken_at for event in (self.event, *self.joined) if event.taken_at), default=None)

    @property
    def title(self) -> str:
        if self.drill:
            return self.drill.title
        return _("National tsunami drill") if self.event.mode == Mode.DRILL else wording.name(self.event)

    @property
    def kind(self) -> str:
        if self.drill and self.event.mode in NATIONAL:
            return self.drill.get_type_display()
        return _("Real event") if self.event.mode == Mode.LIVE else self.event.get_mode_display()

    @property
    def heading(self) -> str:
        return _("Drill Summary Report") if self.event.is_rehearsal else _("Event Summary Report")

    @property
    def is_sample(self) -> bool:
        return bool(self.drill and self.drill.is_sample)

    @property
    def was_suspended(self) -> bool:
        return bool(self.drill and self.drill.suspended_at)

    @property
    def is_discarded(self) -> bool:
        return bool(self.drill and self.drill.state == DrillState.DISCARDED)

    def file_name(self, ending: str) -> str:
        mode = "event" if self.event.mode == Mode.LIVE else self.event.mode
        return f"{mode}-{timezone.localdate(self.started_at)}-{self.event.pk}-{ending}"


def load(events: QuerySet[Event], limit: int | None = None) -> list[Subject]:
    rows = events.select_related("drill", "report").prefetch_related("merged")
    subjects = []
    for event in rows.annotate(first_received=Min("bulletins__received_at")).order_by("-opened_at", "-pk")[:limit]:
        drill, joined = getattr(event, "drill", None), tuple(event.merged.all())
        first = min(filter(None, [event.first_received, *(each.opened_at for each in (event, *joined))]))
        # An exercise can start minutes before its first bulletin, and the officer has nothing to take until then.
        announced = drill.started_at if drill and event.mode == Mode.DRILL else None
        subjects.append(Subject(event, drill, announced or first, joined))
    return subjects


def of(event: Event) -> Subject:
    return load(Event.objects.filter(pk=event.pk))[0]


def national() -> QuerySet[Event]:
    """Drills and exercises, but not one that only PTWC's messages opened and in which we took no part."""
    took_part = Q(drill__isnull=False) | Q(Exists(Decision.objects.filter(event=OuterRef("pk"))))
    return Event.objects.filter(took_part, mode__in=NATIONAL, merged_into=None).exclude(
        drill__state=DrillState.DISCARDED
    )


def comparable() -> QuerySet[Event]:
    """Drills and exercises that ran to their end. Suspended ones are left out, as their times are not comparable."""
    return national().filter(state=State.CLOSED, drill__suspended_at=None)


def before(subject: Subject, limit: int = A_YEAR) -> list[Subject]:
    """The drills that an event is compared with, newest first."""
    return load(comparable().filter(opened_at__lt=subject.event.opened_at), limit)


def owed() -> QuerySet[Event]:
    """The events that must have a final report: drills, exercises, and real events with a public alert."""
    alerted = Exists(Decision.objects.filter(event=OuterRef("pk"), action__in=ALERTS))
    return national() | Event.objects.filter(alerted, mode=Mode.LIVE, merged_into=None)
