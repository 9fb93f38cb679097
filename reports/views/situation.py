"""The situation report's page, its downloads, and the Director's forms."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from contacts.access import StaffRequest, for_director, for_officers, for_staff
from core.merging import merged
from core.pages import download, form_page, posted
from core.pdf import PdfUnavailable
from reports.models import SituationMail, SituationParagraph, SituationReport
from reports.situation import editions, facts, forms, paragraphs, sending
from reports.situation.editions import Copy
from sop.locking import Refused
from sop.models import Event


def _event(pk: int) -> Event:
    return facts.surviving(get_object_or_404(Event, pk=pk))


def _home(pk: int) -> str:
    return reverse("reports:situation", args=[pk])


def _issued(pk: int, number: int) -> SituationReport:
    return get_object_or_404(SituationReport, event=pk, number=number)


def _copy(request: StaffRequest, pk: int, number: int | None) -> Copy:
    now = editions.present(_event(pk), request.country)
    return now.copy() if number is None else now.recall(_issued(pk, number))


def _as_pdf(request: StaffRequest, copy: Copy, pk: int) -> HttpResponse:
    try:
        return download(copy.pdf(), "application/pdf", f"{copy.file_name}.pdf")
    except PdfUnavailable as error:
        messages.error(request, str(error))
        return redirect(_home(pk))


def _mails(event: Event) -> dict[str, object]:
    """Those of the last report that was e-mailed, failures first."""
    every: QuerySet[SituationMail] = SituationMail.objects.filter(report__event=event)
    number = every.order_by("report__number").values_list("report__number", flat=True).last()
    mails = sorted(every.filter(report__number=number or 0), key=lambda mail: (not mail.error, bool(mail.sent_at)))
    return {
        "event": event,
        "mails": mails,
        "mailed_number": number,
        "sent": sum(bool(mail.sent_at) for mail in mails),
        "is_waiting": any(mail.due_at for mail in mails),
    }


@for_staff
@never_cache
def page(request: StaffRequest, pk: int, number: int | None = None) -> HttpResponse:
    event = _event(pk)
    now = editions.present(event, request.country)
    shown = now.issued if number is None else _issued(pk, number)
    context = {
        "now": now,
        "shown": shown,
        "is_past": shown != now.issued,
        "copy": now.recall(shown) if shown else now.copy(),
        "pdf": reverse("reports:situation_pdf", args=[shown.event_id, shown.number] if shown else [event.pk]),
        "text": reverse("reports:situation_text", args=[shown.event_id, shown.number] if shown else [event.pk]),
        "issued": SituationReport.objects.filter(event__in=[event, *event.joined()]).defer("copies").order_by("-pk"),
        "paragraph": SituationParagraph.objects.filter(event=event).first(),
        "addresses": sending.addresses(),
        "obstacle": sending.obstacle(event),
    }
    return render(request, "reports/situation/page.html", context | _mails(event))


@for_staff
@never_cache
def pdf(request: StaffRequest, pk: int, number: int | None = None) -> HttpResponse:
    return _as_pdf(request, _copy(request, pk, number), pk)


@for_staff
@never_cache
def text(request: StaffRequest, pk: int, number: int | None = None) -> HttpResponse:
    return HttpResponse(_copy(request, pk, number).text, content_type="text/plain; charset=utf-8")


@for_staff
@never_cache
def staff_page(request: StaffRequest, pk: int) -> HttpResponse:
    event = _event(pk)
    context = {"event": event, "copy": editions.for_staff(event, request.country)}
    return render(request, "reports/situation/staff.html", context)


@for_staff
@never_cache
def staff_pdf(request: StaffRequest, pk: int) -> HttpResponse:
    return _as_pdf(request, editions.for_staff(_event(pk), request.country), pk)


@for_officers
@require_POST
def issue(request: StaffRequest, pk: int) -> HttpResponse:
    try:
        report = editions.issue(_event(pk), by=request.user)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(_home(pk))
    messages.success(request, _("Situation report %(number)d is issued.") % {"number": report.number})
    return redirect(report)


@for_director
def paragraph(request: StaffRequest, pk: int) -> HttpResponse:
    event = _event(pk)
    stored, basis = SituationParagraph.objects.filter(event=event).first(), facts.basis_of(event, request.country)
    initial = {"text": stored.text if stored else "", "basis": basis}
    form = merged(request, forms.ParagraphForm(posted(request), initial=initial))

    def save() -> None:
        # If this is refused, the Director has been told of the change, and the next try goes through.
        form.data = {**dict(form.data.items()), "basis": basis}
        paragraphs.save(event, form.cleaned_data["text"], form.cleaned_data["basis"] or basis, by=request.user)

    return form_page(
        request,
        form,
        save,
        back=_home(pk),
        refusals=(Refused,),
        title=_("The Director's paragraph"),
        intro=_(
            "It goes to everyone who reads the report, with your name. When what is in force changes, "
            "it is left out until you save it again."
        ),
    )


@for_director
def recipients(request: StaffRequest, pk: int) -> HttpResponse:
    event = _event(pk)
    form = merged(request, forms.ListForm(posted(request), initial={"addresses": "\n".join(sending.addresses())}))
    return form_page(
        request,
        form,
        lambda: sending.save_list(form.cleaned_data["addresses"], by=request.user),
        back=_home(event.pk),
        title=_("Who gets situation reports"),
        intro=_("The list is kept for every event. Each address gets its own e-mail, and sees no other address."),
    )


@for_director
@require_POST
def mail(request: StaffRequest, pk: int) -> HttpResponse:
    event, form = _event(pk), forms.SendForm(request.POST)
    try:
        if not form.is_valid():
            raise Refused(sending.OVERTAKEN)
        queued = sending.send(event, by=request.user, **form.cleaned_data)
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        done, repeat = _("The e-mails are queued."), _("Everyone on the list has this report, or will get it.")
        messages.success(request, done if queued else repeat)
    return redirect(_home(pk))


@for_director
@never_cache
def results(request: StaffRequest, pk: int) -> HttpResponse:
    return render(request, "reports/situation/_results.html", _mails(_event(pk)))
