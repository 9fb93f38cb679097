"""The duty officer's pages: everyone in a release, and reaching one of them by hand."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from contacts.access import StaffRequest, for_officers, for_staff
from core.pages import posted
from dispatch.chasing.acknowledgements import acknowledge, add_note
from dispatch.console import board
from dispatch.console.rows import render_rows
from dispatch.forms import ContactByHandForm
from dispatch.models import Notification, Release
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
        "leave": _back(request),
    }
    return render(request, "dispatch/release.html", context)


@for_officers
def by_hand(request: StaffRequest, pk: int) -> HttpResponse:
    notification = get_object_or_404(Notification.objects.select_related("release"), pk=pk)
    form = ContactByHandForm(posted(request))
    if form.is_valid():
        via, name, note = (form.cleaned_data[field] for field in ("via", "name", "note"))
        if via == form.NO_ANSWER:
            tried = _("Tried by hand at %(time)s: no answer.") % {"time": f"{timezone.localtime():%H:%M}"}
            add_note(notification, f"{tried} {note}", by=request.user)
        elif not acknowledge(notification, via, name=name, note=note, by=request.user):
            text = _("%(organisation)s had already acknowledged, and the first time stands.")
            messages.info(request, text % {"organisation": notification.organisation})
        return redirect(_back(request))
    latest = latest_for(notification)
    context = {
        "notification": notification,
        "script": marked(notification.full, notification.release.mode, notification.language),
        "newer": latest if latest != notification else None,
        "suspended": notification.release.is_rehearsal and rehearsals_held(),
        "form": form,
        "back": _back(request),
    }
    return render(request, "dispatch/by_hand.html", context)


def _back(request: StaffRequest) -> str:
    back = request.GET.get("back", "")
    return back if back.startswith("/") and back.isprintable() and url_has_allowed_host_and_scheme(back, None) else "/"
