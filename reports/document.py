"""Putting the report together. The page and the PDF are the same HTML, with different styles."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Q
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.safestring import mark_safe

from bulletins.model import Mode
from contacts.models import Country
from core.pdf import render_pdf
from hazard.maps import still
from logbook.models import Entry
from reports import (
    attachment_h,
    charts,
    deadlines,
    evaluation,
    figures,
    responses,
    responsibilities,
    subjects,
    unanswered,
    verdict,
)
from reports.figures import Figures, Result
from reports.models import FinalCopy, Improvement, Report
from reports.responses import Outcome, Response, Traffic
from reports.subjects import Subject
from sop.models import Step
from sop.telling.audiences import LABELS, Audience

NAMED_ON_PAGE_ONE = 6
RANKED = 30  # with more agencies than this, a table is summed up; the attachments list them all


@dataclass(frozen=True)
class Document:
    html: str
    figures: Figures


def write(report: Report, subject: Subject, country: Country) -> Document:
    """Build the report from the current records, in the active language and time zone."""
    [traffic] = responses.load([subject])
    result, now = figures.work_out(traffic), report.finalised_at or timezone.now()
    context = {
        "report": report,
        "subject": subject,
        "event": subject.event,
        "start": subject.started_at,
        "country": country,
        "now": now,
        "today": timezone.localdate(now),
        "due_on": deadlines.due_on(report, subject, country),
        "is_practice": subject.event.mode == Mode.PRACTICE,
        "map": still.of(subject.event, country, wait=report.is_final),
        **_result(subject, result),
        **_timeline(traffic),
        **_partners(traffic),
        **_record(report, traffic, country),
        **_lessons(report, subject),
    }
    return Document(render_to_string("reports/document/whole.html", context), result)


def html_of(report: Report, subject: Subject, country: Country) -> str:
    if report.is_final:
        return mark_safe(FinalCopy.objects.values_list("html", flat=True).get(report=report))
    return write(report, subject, country).html


def pdf_of(report: Report, subject: Subject, country: Country) -> bytes:
    """A final report's stored PDF, or a new one of the draft. Raises `PdfUnavailable`."""
    kept = FinalCopy.objects.values_list("pdf", flat=True).get(report=report) if report.is_final else b""
    return bytes(kept) or to_pdf(html_of(report, subject, country), subject)


def to_pdf(html: str, subject: Subject) -> bytes:
    context = {"body": mark_safe(html), "subject": subject, "language": translation.get_language()}
    return render_pdf(render_to_string("reports/print.html", context), ["core/print.css", "reports/print.css"])


def _result(subject: Subject, result: Figures) -> dict[str, Any]:
    earlier = figures.results(subjects.before(subject))
    return {
        "figures": result,
        "headline": verdict.headline(result),
        "account": verdict.account(result, earlier),
        "earlier": earlier,
        "rests_on_samples": any(each.subject.is_sample for each in earlier),
        "comparisons": figures.compare(result, earlier),
        "trends": charts.trends([Result(subject, result), *earlier]) if earlier else [],
        "trend_has_star": any(each.event.mode != Mode.DRILL for each in [subject, *(row.subject for row in earlier)]),
    }


def _timeline(traffic: Traffic) -> dict[str, Any]:
    """Shows when each bulletin came, so that an officer who was waiting for the threat message does not look slow."""
    released_at, further = next((release.released_at for release in traffic.main), None), []
    if released_at:
        # Leave out a drill's opening message, which arrives just after the drill's clock starts.
        event = traffic.subject.event
        came = event.bulletins.filter(received_at__gt=max(traffic.subject.started_at, event.opened_at))
        further = sorted(came.filter(received_at__lte=released_at).values_list("received_at", flat=True))
    return {
        "timeline": charts.timeline(traffic, further),
        "further_bulletins": further,
        "after_bulletin": released_at - further[-1] if released_at and further else None,
    }


def _partners(traffic: Traffic) -> dict[str, Any]:
    answers, silent = traffic.responses(), unanswered.never_reached(traffic)
    is_crowd = len(answers) > RANKED
    ranked = sorted(answers, key=_rank)
    return {
        "main": traffic.main,
        "outage": verdict.outage(answers),
        "any_missed": not all(row.response.had_no_chance for row in silent),
        "untried": sum(row.response.outcome == Outcome.UNTRIED for row in silent),
        "failed_by_us": sum(row.response.outcome == Outcome.OUR_FAULT for row in silent),
        "timeline_is_grouped": len(answers) > charts.MOST_LANES,
        "groups": [(label, figures.tally(rows)) for label, rows in charts.by_audience(answers)],
        "is_crowd": is_crowd,
        "agencies": _against_last_drill(
            traffic, [row for row in ranked if row.acknowledged_at][-10:] if is_crowd else ranked
        ),
        "releases": [(release, figures.tally(traffic.responses([release]))) for release in traffic.releases],
        "silent": silent,
        "silent_by_outcome": unanswered.by_outcome(silent) if len(silent) > RANKED else [],
        "silent_names": [row.response.partner.organisation for row in silent[:NAMED_ON_PAGE_ONE]],
        "more_silent": max(len(silent) - NAMED_ON_PAGE_ONE, 0),
        "attachments": attachment_h.attachments(answers),
    }


def _rank(response: Response) -> tuple[bool, float]:
    return response.seconds is None, response.seconds or 0


def _against_last_drill(traffic: Traffic, answers: list[Response]) -> list[tuple[Response, Response | None]]:
    last = responses.load(subjects.before(traffic.subject, 1))
    before = {row.partner.contact_id: row for drill in last for row in drill.responses()}
    return [(row, before.get(row.partner.contact_id)) for row in answers]


def _record(report: Report, traffic: Traffic, country: Country) -> dict[str, Any]:
    subject, deliveries = traffic.subject, attachment_h.deliveries_of(traffic.notifications)
    steps = attachment_h.steps(subject, country)
    breaks = ("drill.paused", "drill.resumed", "drill.suspended", "drill.inject", "event.decided", "event.chased")
    return {
        "recorder": attachment_h.recorder(report, subject),
        "to_the_officer": attachment_h.to_the_officer(subject),
        "to_partners": attachment_h.to_partners(traffic, deliveries),
        "steps": steps,
        "empty_steps": [
            LABELS[Audience(step.audience)] for step, _text in steps if step.outcome == Step.Outcome.FAILED
        ],
        "happenings": Entry.objects.filter(topic__in=subject.topics, action__in=breaks, director_only=False),
        "notes": attachment_h.notes(traffic),
        "written_report": unanswered.brought_up_to_date(report, traffic) or unanswered.draft(traffic, deliveries),
        "origin": responsibilities.origin(traffic),
        "responsibilities": responsibilities.checklist(report, traffic, country),
    }


def _lessons(report: Report, subject: Subject) -> dict[str, Any]:
    event, findings = subject.event, evaluation.findings(report, subject)
    carried = Q(report__event__opened_at__lt=event.opened_at, closed_at=None)
    plan = list(Improvement.objects.filter(Q(report__event=event) | carried).select_related("report__event"))
    return {
        "findings": findings,
        "objectives_met": sum(row.result == evaluation.Grade.MET for row in findings),
        "objectives_unjudged": sum(not row.result for row in findings),
        "improvements": [row for row in plan if row.report.event_id == event.pk],
        "carried_over": [row for row in plan if row.report.event_id != event.pk],
    }
