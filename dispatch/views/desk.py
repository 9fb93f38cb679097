"""The duty officer's pages: everyone in a release, and entering or correcting a contact with one of them."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from contacts.access import StaffRequest, for_officers, for_staff
from core.merging import merged
from core.pages import form_page, posted
from dispatch.call_forms import CorrectionForm, ReportByHandForm
from dispatch.chasing import call_list, corrections
from dispatch.chasing.reporting import ReportError, from_same_sender
from dispatch.console import board
from dispatch.console.partner_reports import still_holding
from dispatch.console.rows import render_rows
from dispatch.forms import ContactByHandForm
from dispatch.models import Notification, Release, Via
from dispatch.models.calling import BY_HAND
from dispatch.models.reports import Kind
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.later_messages import latest_for
from dispatch.wording.marking import marked

_PAGE = 100


@for_staff
def release(request: StaffRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(board.summed(Release.objects.all()), pk=pk)
    stamp = board.stamp(shown.topic)
    if request.headers.get("HX-Request") and request.GET.get("stamp") == stamp:
        return HttpResponse(status=204)
    search = request.GET.get("q", "").replace("\0", "").strip()
    rows = board.with_deliveries(shown.notifications.filter(organisation__icontains=search))
    here = request.GET.copy()
    here.pop("stamp", None)
    page = Paginator(rows, _PAGE).get_page(request.GET.get("page"))
    context = {
        "release": shown,
        "page": page,
        "rows": render_rows(shown, page, may_act=request.user.may_act, back=f"{request.path}?{here.urlencode()}"),
        "search": search,
        "stamp": stamp,
        "leave": back_of(request),
    }
    return render(request, "dispatch/release.html", context)


@for_officers
def by_hand(request: StaffRequest, pk: int) -> HttpResponse:
    notification = _notification(pk)
    form = ContactByHandForm(posted(request))
    if form.is_valid():
        via, name, note = (form.cleaned_data[field] for field in ("via", "name", "note"))
        if via == form.NO_ANSWER:
            call_list.no_answer(notification, note=note, by=request.user)
        else:
            record_contact(request, notification, via, name, note)
        return redirect(back_of(request))
    context = about(notification) | {"form": form, "back": back_of(request)}
    return render(request, "dispatch/by_hand.html", context)


@for_officers
def correct(request: StaffRequest, pk: int) -> HttpResponse:
    notification = _notification(pk)
    if refusal := corrections.why_not(notification):
        messages.warning(request, refusal)
        return redirect(back_of(request))
    form = merged(request, CorrectionForm(posted(request), notification))
    return form_page(
        request,
        form,
        lambda: form.save(request.user),
        back=back_of(request),
        done=_("Corrected. The log keeps both entries."),
        refusals=(corrections.CorrectionError,),
        template="dispatch/partner_form.html",
        title=_("Correct the entry for %(organisation)s") % {"organisation": notification.organisation},
        intro=_("The log keeps both entries. A partner who was not reached goes back on the call list."),
        submit=_("Correct the entry"),
        notification=notification,
    )


@for_officers
def take_report(request: StaffRequest, pk: int) -> HttpResponse:
    notification = _notification(pk)
    form = ReportByHandForm(posted(request))
    return form_page(
        request,
        form,
        lambda: form.save_report(notification, form.cleaned_data["via"], request.user),
        back=back_of(request),
        done=_("The report is recorded."),
        refusals=(ReportError,),
        template="dispatch/partner_form.html",
        title=_("A report from %(organisation)s") % {"organisation": notification.organisation},
        intro="" if notification.acknowledged_at else _("This also records that they have the message."),
        submit=_("Record the report"),
        notification=notification,
    )


def about(notification: Notification) -> dict[str, Any]:
    """What an officer needs to know before speaking to the partner."""
    latest, release = latest_for(notification), notification.release
    return {
        "notification": notification,
        "script": marked(notification.full, release.mode, notification.language),
        "newer": latest if latest != notification else None,
        "suspended": release.is_rehearsal and rehearsals_held(),
        "may_correct": notification.acknowledged_via in BY_HAND,
        "reports": [each for each in still_holding(list(from_same_sender(notification))) if each.kind != Kind.NOTE],
    }


def record_contact(request: StaffRequest, notification: Notification, via: str, name: str, note: str) -> None:
    words = {"organisation": notification.organisation, "via": Via(via).label}
    if call_list.reached(notification, via, name=name, note=note, by=request.user):
        messages.success(request, _("%(organisation)s acknowledged %(via)s.") % words)
    else:
        messages.info(request, _("%(organisation)s had already acknowledged, and the first time stands.") % words)


def _notification(pk: int) -> Notification:
    return get_object_or_404(Notification.objects.select_related("release"), pk=pk)


def back_of(request: StaffRequest) -> str:
    back = request.GET.get("back", "")
    return back if back.startswith("/") and back.isprintable() and url_has_allowed_host_and_scheme(back, None) else "/"
