"""Adding to a report, finalising it, and keeping its improvement plan. Every change is logged."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import date
from typing import Any

from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contacts.models import Country, Staff
from drills.models import Drill
from logbook.log import record
from reports import deadlines, document, subjects
from reports.models import FinalCopy, Improvement, Report
from sop.locking import Refused, exclusive
from sop.models import Event, Sop, Step
from sop.protocol import checklists

FROZEN = gettext_lazy("This report has been finalised, and can no longer be changed.")
WRITTEN_REPORT_STEP, SUMMARY_REPORT_STEP = "report", "summary_report"


@contextmanager
def _draft(event: Event) -> Iterator[Report]:
    with exclusive():
        report, _created = Report.objects.select_for_update().get_or_create(event_id=event.pk)
        if report.is_final:
            raise Refused(FROZEN)
        report.revision += 1
        yield report
        report.save()


def amend(event: Event, *, by: Staff, **fields: Any) -> None:
    """Set some of the fields that people fill in."""
    with _draft(event) as report:
        changes = {name: value for name, value in fields.items() if getattr(report, name) != value}
        for name, value in changes.items():
            setattr(report, name, value)
        if changes:
            record("report.amended", _("Added to the report"), by=by, topic=event.topic, **changes)


def submit_unanswered(event: Event, text: str, *, by: Staff) -> None:
    """Step 7: the officer's written report goes to the Director, who finds it on the dashboard and in the report."""
    with _draft(event) as report:
        report.unanswered, report.unanswered_at, report.unanswered_by = text, timezone.now(), by
        record(
            "report.unanswered", _("Submitted the report of unanswered contacts"), by=by, topic=event.topic, text=text
        )
        _tick(event, WRITTEN_REPORT_STEP, by)


def finalise(event: Event, *, by: Staff, revision: int) -> Report:
    """Freeze the report that the Director has read, in the country's language. Raises `PdfUnavailable` too."""
    country, subject, report = Country.current(), subjects.of(event), Report.of(event)
    if report.is_final:
        return report
    _check(subject.event, report, revision)
    report.due_on = deadlines.due_on(report, subject, country)
    report.finalised_at, report.finalised_by = timezone.now(), by
    # This takes seconds, so it is done before any lock that an alert needs is taken.
    with country.localised():
        written = document.write(report, subject, country)
        pdf = document.to_pdf(written.html, subject)
    with exclusive(event):
        stored, _created = Report.objects.select_for_update().get_or_create(event_id=event.pk)
        if stored.is_final:
            return stored
        _check(event, stored, revision)
        stored.due_on, stored.finalised_at, stored.finalised_by = report.due_on, report.finalised_at, by
        stored.figures, stored.remind_at = asdict(written.figures), None
        stored.save()
        FinalCopy.objects.create(report=stored, html=written.html, pdf=pdf)
        record("report.finalised", _("Finalised the report"), by=by, topic=event.topic, **stored.figures)
        _tick(event, SUMMARY_REPORT_STEP, by)
    return stored


def _check(event: Event, report: Report, revision: int) -> None:
    if Drill.objects.under_way().filter(event=event).exists():
        raise Refused(gettext_lazy("The drill is still under way. End it before you finalise its report."))
    if event.is_open:
        raise Refused(gettext_lazy("The event is still open. Close it before you finalise its report."))
    if report.revision != revision:
        raise Refused(gettext_lazy("The report changed while you were reading. Look at it again first."))


def _tick(event: Event, key: str, by: Staff) -> None:
    if step := Step.objects.filter(checklist__event=event, checklist__sop=Sop.F, key=key).last():
        checklists.tick(step, by)


def add_improvement(event: Event, *, by: Staff, action: str, owner: str, due_on: date) -> Improvement:
    with _draft(event) as report:
        improvement, is_new = report.improvements.get_or_create(action=action, owner=owner, due_on=due_on)
        if is_new:
            _log("improvement.added", _("Added an improvement action: %(action)s"), improvement, by)
    return improvement


def change_improvement(improvement: Improvement, *, by: Staff, action: str, owner: str, due_on: date) -> None:
    """A final report goes on showing the action as it was."""
    with exclusive():
        if not _if_open(improvement, action=action, owner=owner, due_on=due_on):
            raise Refused(gettext_lazy("This action has been closed, and can no longer be changed."))
        _log("improvement.changed", _("Changed an improvement action: %(action)s"), improvement, by)


def close_improvement(improvement: Improvement, *, by: Staff, outcome: str) -> None:
    with exclusive():
        if _if_open(improvement, closed_at=timezone.now(), closed_by=by, outcome=outcome):
            _log("improvement.closed", _("Closed an improvement action: %(action)s"), improvement, by)


def remove_improvement(improvement: Improvement, *, by: Staff) -> None:
    with exclusive():
        if Improvement.objects.filter(pk=improvement.pk).exclude(closed_at=None).exists():
            raise Refused(gettext_lazy("This action has been closed, and can no longer be changed."))
        if Improvement.objects.filter(pk=improvement.pk).delete()[0]:
            Report.objects.filter(pk=improvement.report_id, finalised_at=None).update(revision=F("revision") + 1)
            _log("improvement.removed", _("Removed an improvement action: %(action)s"), improvement, by)


def _if_open(improvement: Improvement, **fields: object) -> bool:
    changed = Improvement.objects.filter(pk=improvement.pk, closed_at=None).update(**fields)
    improvement.refresh_from_db()
    return bool(changed)


def _log(action: str, summary: str, improvement: Improvement, by: Staff) -> None:
    detail: dict[str, Any] = {"improvement": improvement.pk, "owner": improvement.owner, "due_on": improvement.due_on}
    topic = improvement.report.event.topic
    record(action, summary % {"action": improvement}, by=by, topic=topic, outcome=improvement.outcome, **detail)
