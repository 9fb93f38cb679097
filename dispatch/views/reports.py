"""The staff's list of partners' reports, and saying that they are seen."""

from django.core.paginator import Paginator
from django.http import HttpResponse, HttpResponseBadRequest
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from contacts.access import StaffRequest, for_officers, for_staff
from dispatch.chasing import unseen
from dispatch.console.partner_reports import with_senders

_PAGE = 50


@for_staff
def listing(request: StaffRequest) -> HttpResponse:
    waiting = unseen.to_read()
    rest = with_senders().exclude(pk__in=[report.pk for report in waiting])
    context = {
        "waiting": waiting[:_PAGE],
        "unlisted": len(waiting[_PAGE:]),
        "page": Paginator(rest, _PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "dispatch/reports.html", context)


@for_officers
@require_POST
def seen(request: StaffRequest) -> HttpResponse:
    """It names each report, so one that came after the page was drawn still waits."""
    ids = request.POST.getlist("report")
    if not ids or not all(each.isdecimal() and len(each) < 16 for each in ids):
        return HttpResponseBadRequest(_("Say which reports have been seen."), content_type="text/plain")
    unseen.see(map(int, ids), by=request.user)
    # From the strip, the page stays as it is, with whatever has been typed in it.
    return HttpResponse(status=204) if request.headers.get("HX-Request") else redirect("dispatch:reports")
