"""The forms by which people add to a report, finalise it and send it."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.forms import BaseForm, Form
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from contacts.access import StaffRequest, for_director, for_officers
from contacts.models import Contact
from core.merging import merged
from core.pages import form_page, posted
from core.pdf import PdfUnavailable
from reports import attachment_h, editing, evaluation, forms, mailing, responses, responsibilities, unanswered
from reports.models import Improvement, Report
from reports.views.reading import subject_or_404
from sop.locking import Refused


def _form_page(request: StaffRequest, form: BaseForm, save: Callable[[], object], **context: Any) -> HttpResponse:
    response = form_page(request, form, save, refusals=(Refused, PdfUnavailable), **context)
    if form.errors:
        response.status_code = 400
    return response


def _draft_page(
    request: StaffRequest, report: Report, form: BaseForm, save: Callable[[], object], **context: Any
) -> HttpResponse:
    if report.is_final and not form.is_bound:
        messages.info(request, editing.FROZEN)
        return redirect(report)
    return _form_page(request, form, save, **{"back": report.get_absolute_url()} | context)


@for_officers
def record(request: StaffRequest, pk: int) -> HttpResponse:
    subject = subject_or_404(pk)
    report = Report.of(subject.event)
    name, title = attachment_h.recorder(report, subject)
    initial = {"recorder_name": name, "recorder_title": title, "comments": report.comments}
    form = merged(request, forms.RecordForm(posted(request), initial=initial))
    return _draft_page(
        request,
        report,
        form,
        lambda: editing.amend(subject.event, by=request.user, **form.cleaned_data),
        title=_("Attachment H: recorder and comments"),
        intro=_("The times, the means of delivery and who was reached are filled in from the log."),
    )


@for_officers
def written_report(request: StaffRequest, pk: int) -> HttpResponse:
    subject = subject_or_404(pk)
    report, [traffic] = Report.of(subject.event), responses.load([subject])
    drafted = unanswered.draft(traffic, attachment_h.deliveries_of(traffic.notifications))
    text = drafted if "afresh" in request.GET else report.unanswered or drafted
    form = merged(request, forms.UnansweredForm(posted(request), initial={"text": text}), {"text": report.unanswered})
    return _draft_page(
        request,
        report,
        form,
        lambda: editing.submit_unanswered(subject.event, form.cleaned_data["text"], by=request.user),
        template="reports/unanswered.html",
        title=_("Report of unanswered contacts"),
        submit=_("Submit to the Director"),
        submitted_at=report.unanswered_at,
        done=_("Submitted. The Director will find it on the dashboard and in the report."),
        **{"back": subject.event.get_absolute_url()} if subject.event.is_open else {},
    )


@for_officers
def checklist(request: StaffRequest, pk: int) -> HttpResponse:
    subject = subject_or_404(pk)
    report, [traffic] = Report.of(subject.event), responses.load([subject])
    rows = responsibilities.checklist(report, traffic, request.country)
    form = merged(request, forms.ResponsibilitiesForm(posted(request), rows=rows))
    return _draft_page(
        request,
        report,
        form,
        lambda: editing.amend(subject.event, by=request.user, responsibilities=form.responsibilities()),
        template="reports/responsibilities.html",
        origin=responsibilities.origin(traffic),
        start=subject.started_at,
    )


@for_director
def evaluate(request: StaffRequest, pk: int) -> HttpResponse:
    subject = subject_or_404(pk)
    report = Report.of(subject.event)
    findings = evaluation.findings(report, subject)
    form = merged(
        request, forms.EvaluationForm(posted(request), findings=findings, initial={"conclusions": report.conclusions})
    )

    def save() -> None:
        conclusions = form.cleaned_data["conclusions"]
        editing.amend(subject.event, by=request.user, evaluation=form.evaluation(), conclusions=conclusions)

    return _draft_page(request, report, form, save, title=_("Evaluate against the objectives"))


@for_director
def add_improvement(request: StaffRequest, pk: int) -> HttpResponse:
    event = subject_or_404(pk).event
    form = forms.ImprovementForm(posted(request), since=timezone.localdate(event.opened_at))
    return _draft_page(
        request,
        Report.of(event),
        form,
        lambda: editing.add_improvement(event, by=request.user, **form.cleaned_data),
        title=_("Add an improvement action"),
        intro=_("It stays on the dashboard, and in each later report, until you close it."),
    )


@for_director
def change_improvement(request: StaffRequest, pk: int) -> HttpResponse:
    improvement = get_object_or_404(Improvement, pk=pk)
    since = timezone.localdate(improvement.report.event.opened_at)
    form = merged(request, forms.ImprovementForm(posted(request), instance=improvement, since=since))
    return _form_page(
        request,
        form,
        lambda: editing.change_improvement(improvement, by=request.user, **form.cleaned_data),
        back=reverse("reports:dashboard"),
        done=_("Saved."),
        title=_("Change an improvement action"),
    )


@for_director
def close_improvement(request: StaffRequest, pk: int) -> HttpResponse:
    improvement, form = get_object_or_404(Improvement, pk=pk), forms.CloseImprovementForm(posted(request))
    return _form_page(
        request,
        form,
        lambda: editing.close_improvement(improvement, by=request.user, **form.cleaned_data),
        back=reverse("reports:dashboard"),
        done=_("The action is closed."),
        title=_("Close an improvement action"),
        intro=improvement.action,
        submit=_("Close the action"),
    )


@for_director
def remove_improvement(request: StaffRequest, pk: int) -> HttpResponse:
    improvement = Improvement.objects.filter(pk=pk).first()
    if improvement is None:  # as after the Back button
        messages.info(request, _("The action is removed."))
        return redirect("reports:dashboard")
    return _form_page(
        request,
        Form(posted(request)),
        lambda: editing.remove_improvement(improvement, by=request.user),
        back=reverse("reports:dashboard"),
        done=_("The action is removed."),
        title=_("Remove “%(action)s”?") % {"action": improvement},
        intro=_("This is for an action that was entered by mistake. The log and any final report keep it."),
        submit=_("Remove the action"),
        danger=True,
    )


@for_director
def finalise(request: StaffRequest, pk: int) -> HttpResponse:
    subject = subject_or_404(pk)
    report = Report.of(subject.event)
    form = forms.FinaliseForm(posted(request), initial={"revision": report.revision})
    return _draft_page(
        request,
        report,
        form,
        lambda: editing.finalise(subject.event, by=request.user, **form.cleaned_data),
        template="reports/finalise.html",
        title=_("Finalise the report"),
        submit=_("Finalise the report"),
        done=_("The report is final."),
        subject=subject,
        unjudged=sum(not row.result for row in evaluation.findings(report, subject)),
        has_plan=Improvement.objects.filter(report__event=subject.event).exists(),
    )


@for_director
def mail(request: StaffRequest, pk: int) -> HttpResponse:
    subject = subject_or_404(pk)
    report = Report.of(subject.event)
    if not report.is_final:
        messages.info(request, _("Finalise the report before you send it."))
        return redirect(report)
    mailings = list(report.mailings.defer("body"))
    served = {each.address for each in mailings if each.sent_at or each.due_at}
    took_part = Contact.objects.active().filter(notifications__release__topic__in=subject.topics).distinct()
    chosen = [contact.pk for contact in took_part if contact.email and contact.email.lower() not in served]
    form = forms.MailForm(posted(request), initial={"contacts": chosen})
    return _form_page(
        request,
        form,
        lambda: mailing.queue(report, by=request.user, **form.cleaned_data),
        back=request.path,
        done=_("The e-mails are on their way. The table shows what has become of each."),
        template="reports/mail.html",
        report=report,
        mailings=mailings,
        is_set_up=mailing.is_set_up(),
        without_address=[contact.organisation for contact in took_part if not contact.email],
    )
