"""The evacuation responsibilities checklist of the Caribe Wave handbooks: who does each task, and how soon."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from contacts.models import Country
from reports import ticks
from reports.handbook_tasks import TASKS
from reports.models import Report
from reports.responses import Traffic
from sop.models import Action, Event, Source
from sop.protocol import procedures
from sop.telling.audiences import Audience

_SAFETY = (Audience.DMO, Audience.POLICE, Audience.FIRE, Audience.DEFENCE, Audience.OTHER_AUTHORITIES)


@dataclass(frozen=True)
class Responsibility:
    """Times are minutes after the earthquake, or after the start where there was none."""

    key: str
    task: object
    agency: str
    target: float | None
    entered: float | None
    logged: float | None
    ticked: float | None = None
    ticked_by: str = ""

    @property
    def given(self) -> float | None:
        """What a person has said: in the form, or else by a tick on the console."""
        return self.ticked if self.entered is None else self.entered

    @property
    def actual(self) -> float | None:
        return self.logged if self.given is None else self.given

    @property
    def is_late(self) -> bool:
        return self.target is not None and self.actual is not None and self.actual > self.target


def origin(traffic: Traffic) -> datetime | None:
    subject = traffic.subject
    if subject.drill and subject.drill.origin:
        return subject.drill.origin
    return subject.event.bulletins.exclude(origin=None).values_list("origin", flat=True).last()


def checklist(report: Report, traffic: Traffic, country: Country) -> list[Responsibility]:
    event, zero = traffic.subject.event, origin(traffic) or traffic.subject.started_at
    logged, ticked, planned = _logged(traffic), ticks.of(event), plan(report, event, country)

    def minutes(at: datetime | None) -> float | None:
        return round((at - zero).total_seconds() / 60, 1) if at else None

    return [
        Responsibility(
            key,
            task,
            agency=planned[key][0],
            target=planned[key][1],
            entered=report.responsibilities.get(key, {}).get("actual"),
            logged=minutes(logged.get(key)),
            ticked=minutes(ticked[key].at) if key in ticked else None,
            ticked_by=ticked[key].actor if key in ticked else "",
        )
        for key, (task, _agency) in TASKS.items()
    ]


def plan(report: Report, event: Event, country: Country) -> dict[str, tuple[str, float | None]]:
    """Each task's agency and target. Until a report has its own, it has those of the last one that did."""
    planned, names = report.responsibilities or _last_plan(event), procedures.names(country)
    return {
        key: (planned.get(key, {}).get("agency", names.get(agency, "")), planned.get(key, {}).get("target"))
        for key, (_task, agency) in TASKS.items()
    }


def _last_plan(event: Event) -> dict[str, dict[str, Any]]:
    earlier = Report.objects.filter(event__opened_at__lt=event.opened_at).exclude(responsibilities={})
    return earlier.order_by("event__opened_at").values_list("responsibilities", flat=True).last() or {}


def _logged(traffic: Traffic) -> dict[str, datetime | None]:
    """For a partner's task, the log knows only when the first of those who do it acknowledged."""
    subject, answers = traffic.subject, traffic.responses()
    event = subject.event

    def first_of(audiences: Collection[Audience]) -> datetime | None:
        return min((at for row in answers if row.audience in audiences and (at := row.acknowledged_at)), default=None)

    first_bulletin = event.bulletins.values_list("received_at", flat=True).first()
    return {
        "felt": subject.started_at if event.source == Source.FELT else None,
        "received": first_bulletin or (event.opened_at if event.source == Source.DIRECTOR else None),
        "staff": subject.taken_at,
        "agencies": first_of(_SAFETY),
        "sirens": first_of([Audience.DEVICES]),
        "media": first_of([Audience.MEDIA]),
        "boats": first_of([Audience.COAST_GUARD]),
        "all_clear": event.decisions.filter(action=Action.ALL_CLEAR).values_list("at", flat=True).first(),
    }
