"""What the dashboard shows: the trends, the partners who keep missing drills, and what is due."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import QuerySet
from django.utils import timezone

from contacts.models import Contact, Country, Staff
from drills.models import Drill, DrillState
from reports import deadlines, responses, subjects
from reports.models import Report
from reports.subjects import Subject

MISSES = 2  # a single miss may be chance
NEXT_DRILLS = 3


@dataclass(frozen=True)
class Absentee:
    contact: Contact
    record: list[tuple[Subject, bool]]  # each drill that was sent to them, oldest first, and whether they answered

    @property
    def missed(self) -> int:
        return sum(not answered for _drill, answered in self.record)


@dataclass(frozen=True)
class Due:
    subject: Subject
    report: Report | None
    on: date

    @property
    def is_overdue(self) -> bool:
        return self.on < timezone.localdate()


def absentees(drills: Sequence[Subject]) -> list[Absentee]:
    """Partners who keep missing `drills` (newest first). One that never left our side is not a miss."""
    records = defaultdict(list)
    for traffic in responses.load(drills[::-1]):
        for row in traffic.responses():
            if not row.had_no_chance:
                records[row.partner.contact_id].append((traffic.subject, row.acknowledged_at is not None))
    everyone = [Absentee(contact, records[contact.pk]) for contact in Contact.objects.active()]
    return sorted((each for each in everyone if each.missed >= MISSES), key=lambda each: -each.missed)


def reports_due(country: Country) -> list[Due]:
    rows = []
    for subject in subjects.load(subjects.owed().filter(report__finalised_at=None)):
        report = getattr(subject.event, "report", None)
        on = report and report.due_on
        rows.append(
            Due(subject, report, on or deadlines.business_day(country, subject.started_at, deadlines.BUSINESS_DAYS))
        )
    return sorted(rows, key=lambda row: row.on)


def next_drills(reader: Staff) -> QuerySet[Drill]:
    return Drill.objects.visible_to(reader).national().filter(state=DrillState.SCHEDULED)[:NEXT_DRILLS]


def not_held(reader: Staff) -> QuerySet[Drill]:
    """The past year's drills that were missed, or that a real event kept from starting."""
    drills = Drill.objects.visible_to(reader).national().filter(scheduled_at__gt=timezone.now() - timedelta(days=365))
    return drills.filter(state__in=[DrillState.MISSED, DrillState.PREVENTED]).reverse()
