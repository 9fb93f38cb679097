"""The evacuation responsibilities checklist of the Caribe Wave handbooks: who does each task, and how soon."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.utils.translation import gettext_lazy as _

from contacts.models import Country
from reports.models import Report
from reports.responses import Traffic
from sop.models import Action, Source
from sop.protocol import procedures
from sop.telling.audiences import Audience

# Each task, with the country's name for the agency that usually does it.
TASKS = {
    "felt": (_("Notice a strong or long earthquake"), "focal_point"),
    "received": (_("Receive the tsunami message"), "focal_point"),
    "staff": (_("Call the staff in"), "focal_point"),
    "agencies": (_("Tell the safety agencies and open the emergency centres"), "dmo"),
    "sirens": (_("Have the sirens and alarms sounded"), "dmo"),
    "media": (_("Give the media the announcement"), "dmo"),
    "evacuation": (_("Start moving people away from the coast"), "police"),
    "boats": (_("Send vessels to open water, if there is time"), "coast_guard"),
    "roads": (_("Close roads and open the evacuation routes"), "police"),
    "traffic": (_("Direct people past the traffic points to shelter"), "police"),
    "recall": (_("Recall the response workers"), "dmo"),
    "shelters": (_("Open and run the shelters"), "dmo"),
    "generators": (_("Make the generators ready"), ""),
    "premises": (_("Secure the utilities, equipment and records of premises in the zone"), ""),
    "damage": (_("Assess damage and injuries, and the need for search and rescue"), "fire"),
    "all_clear": (_("Decide on the all clear"), "dmo"),
    "recovery": (_("Prepare for the work that follows the waves"), "dmo"),
    "roll_call": (_("Account for all workers and volunteers"), "dmo"),
}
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

    @property
    def actual(self) -> float | None:
        return self.logged if self.entered is None else self.entered

    @property
    def is_late(self) -> bool:
        return self.target is not None and self.actual is not None and self.actual > self.target


def origin(traffic: Traffic) -> datetime | None:
    subject = traffic.subject
    if subject.drill and subject.drill.origin:
        return subject.drill.origin
    return subject.event.bulletins.exclude(origin=None).values_list("origin", flat=True).last()


def checklist(report: Report, traffic: Traffic, country: Country) -> list[Responsibility]:
    """Until a report has agencies and targets of its own, it has those of the last one that did."""
    zero, logged, names = origin(traffic) or traffic.subject.started_at, _logged(traffic), procedures.names(country)
    planned = report.responsibilities or _last_plan(traffic)
    return [
        Responsibility(
            key,
            task,
            planned.get(key, {}).get("agency", names.get(agency, "")),
            planned.get(key, {}).get("target"),
            report.responsibilities.get(key, {}).get("actual"),
            round((at - zero).total_seconds() / 60, 1) if (at := logged.get(key)) else None,
        )
        for key, (task, agency) in TASKS.items()
    ]


def _last_plan(traffic: Traffic) -> dict[str, dict[str, Any]]:
    earlier = Report.objects.filter(event__opened_at__lt=traffic.subject.event.opened_at).exclude(responsibilities={})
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
