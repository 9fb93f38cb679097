"""Subscribing to the schedule from a calendar program."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from contacts.access import StaffRequest, for_own_account, public
from contacts.models import Country, Staff
from dispatch.config import public_url
from drills import ical, subscriptions
from drills.models import Drill, Subscription


@for_own_account
def page(request: StaffRequest) -> HttpResponse:
    if "revoke" in request.POST:
        _revoke(request, request.POST["revoke"])
    elif request.method == "POST":
        subscriptions.subscribe(request.user)
    if request.method == "POST":
        return redirect("drills:subscribe")
    own = Subscription.objects.filter(person=request.user).first()
    address = (public_url() or request.build_absolute_uri("/")[:-1]) + own.path if own else ""
    others = Subscription.objects.exclude(person=request.user).select_related("person").order_by("person__username")
    context = {
        "address": address,
        "webcal": "webcal:" + address.partition(":")[2],
        "is_public": bool(public_url()),
        "others": others if request.user.is_director else [],
    }
    return render(request, "drills/subscribe.html", context)


def _revoke(request: StaffRequest, username: str) -> None:
    if username != request.user.username and not request.user.is_director:
        raise PermissionDenied
    subscriptions.revoke(get_object_or_404(Staff, username=username.replace("\0", "")), by=request.user)
    messages.success(request, _("The address is revoked. Calendars that use it get no more changes."))


@public
@never_cache
@require_safe
def feed(request: HttpRequest, token: str) -> HttpResponse:
    """What its owner may see today, so a change of role takes effect at the next reading."""
    person = get_object_or_404(Subscription, token=token, person__is_active=True).person
    drills, country = Drill.objects.visible_to(person).national().filter(is_sample=False), Country.current()
    with country.localised(person.language):
        content = ical.export(drills, country)
    return HttpResponse(content, content_type="text/calendar; charset=utf-8", headers={"X-Robots-Tag": "noindex"})
