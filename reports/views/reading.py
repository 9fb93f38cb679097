"""The dashboard, and a report as a page, a PDF and a log."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from bulletins.model import Mode
from contacts.access import StaffRequest, for_staff
from core.pages import download
from core.pdf import PdfUnavailable
from drills import planning
from drills.models import Drill
from reports import activity, charts, deadlines, document, evaluation, figures, overview, subjects
from reports.models import Improvement, Report
from reports.subjects import Subject
from sop.models import Event

REPORTS_A_PAGE = 15


def subject_or_404(pk: int) -> Subject:
    return subjects.of(get_object_or_404(Event, pk=pk))


@for_staff
def dashboard(request: StaffRequest) -> HttpResponse:
    recent = subjects.load(subjects.comparable(), subjects.A_YEAR + 1)
    results = figures.results(recent)
    listed = subjects.owed().order_by("-opened_at", "-pk").values_list("pk", flat=True)
    page = Paginator(listed, REPORTS_A_PAGE).get_page(request.GET.get("page"))
    last_drill = recent[0].drill if recent else None
    context = {
        "latest": next(iter(results), None),
        "may_discard": request.user.is_director and last_drill and planning.is_empty(last_drill),
        "comparisons": figures.compare(results[0].figures, results[1:]) if results else [],
        "trends": charts.trends(results) if len(results) > 1 else [],
        "trend_has_star": any(subject.event.mode != Mode.DRILL for subject in recent),
        "has_samples": any(subject.is_sample for subject in recent),
        "absentees": overview.absentees(recent),
        "recent": recent,
        "due": overview.reports_due(request.country),
        "improvements": Improvement.objects.filter(closed_at=None).select_related("report"),
        "under_way": Drill.objects.visible_to(request.user).national().under_way(),
        "next_drills": overview.next_drills(request.user),
        "not_held": overview.not_held(request.user),
        "page": page,
        "measures": figures.MEASURES,
        "listed": figures.results(subjects.load(Event.objects.filter(pk__in=list(page)))),
    }
    return render(request, "reports/dashboard.html", context)


@for_staff
def report(request: StaffRequest, pk: int) -> HttpResponse:
    subject = subject_or_404(pk)
    own = Report.of(subject.event)
    context = {
        "subject": subject,
        "event": subject.event,
        "report": own,
        "body": document.html_of(own, subject, request.country),
        "is_evaluated": all(row.result for row in evaluation.findings(own, subject)),
        "due_on": deadlines.due_on(own, subject, request.country),
        "improvements": Improvement.objects.filter(report__event=subject.event),
    }
    return render(request, "reports/report.html", context)


@for_staff
def pdf(request: StaffRequest, pk: int) -> HttpResponse:
    subject = subject_or_404(pk)
    own = Report.of(subject.event)
    try:
        content = document.pdf_of(own, subject, request.country)
    except PdfUnavailable as error:
        messages.error(request, str(error))
        return redirect(own)
    return download(content, "application/pdf", subject.file_name("report.pdf" if own.is_final else "draft.pdf"))


@for_staff
def log_csv(request: StaffRequest, pk: int) -> HttpResponse:
    subject = subject_or_404(pk)
    content = activity.as_csv(subject, request.country, request.user)
    return download(content, "text/csv; charset=utf-8", subject.file_name("log.csv"))
