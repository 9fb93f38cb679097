"""The pages on which staff and partners turn alarms by push on and off. Only turning them on needs a script."""

import json
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods, require_POST

from contacts.access import StaffRequest, for_director, for_officers, public
from contacts.models import Contact, Country
from dispatch import web_push
from dispatch.models import Notification, PushDevice
from dispatch.models.push import Owner
from dispatch.push_alarms import devices
from dispatch.web_push import Refused


@for_officers
def own(request: StaffRequest) -> HttpResponse:
    if request.method != "POST":
        return render(request, "dispatch/own_alarms.html", _context(request.user))
    try:
        messages.success(request, _act(request, request.user, devices.details_of_staff(request.user)))
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("dispatch:own_alarms")


@public
@csrf_exempt
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def partner(request: HttpRequest, token: str) -> HttpResponse:
    """It outlives its link, for an iPhone opens it from the Home Screen. By then a device can act only on itself."""
    linked = Notification.objects.select_related("release", "contact").filter(token=token).first()
    if linked is None or linked.contact is None:
        response = render(request, "dispatch/link_gone.html", status=404)
    else:
        with Country.current().localised(linked.language):
            response = _partner(request, linked, linked.contact)
    response["Referrer-Policy"] = "no-referrer"
    response["X-Robots-Tag"] = "noindex, nofollow"
    return response


@for_director
@require_POST
def turn_off(request: StaffRequest, pk: int) -> HttpResponse:
    contact = get_object_or_404(Contact, pk=pk)
    if device := _chosen(contact, request.POST, by_number=True):
        devices.remove(device, by=request.user)
    messages.success(request, _("Alarms are off for that device."))
    return redirect("contacts:partner", pk)


def _partner(request: HttpRequest, linked: Notification, contact: Contact) -> HttpResponse:
    details, is_good = devices.details_of_link(linked), devices.may_add(linked, contact)
    result = {}
    if request.method == "POST":
        try:
            result["done"] = _act(request, contact, details if is_good else None)
        except Refused as refusal:
            result["error"] = str(refusal)
    context = _context(contact) | result | {"linked": linked, "is_old": not is_good}
    return render(request, "dispatch/partner_alarms.html", context, status=400 if "error" in result else 200)


def _context(owner: Owner) -> dict[str, Any]:
    return {
        "key": web_push.public_key() if web_push.is_on() else "",
        "scope": devices.key_of(owner),
        "devices": devices.current(owner.push_devices.all()),
    }


def _act(request: HttpRequest, owner: Owner, details: dict[str, str] | None) -> str:
    """Returns what was done, or raises `Refused`. There are no `details` for a link that is too old to trust."""
    action = request.POST.get("action")
    if action not in ("on", "test", "off"):
        raise Refused(_("Nothing was changed. Use one of the buttons."))
    if action == "on":
        if details is None:
            raise Refused(_("This link can no longer add a device. Use the link in a later message."))
        devices.add(owner, details, _subscription(request.POST), user_agent=request.headers.get("User-Agent", ""))
        return _("Alarms are on for this device. Now send it a test.")
    device = _chosen(owner, request.POST, by_number=details is not None)
    if device is None:
        raise Refused(_("That device is not on the list."))
    if action == "off":
        devices.remove(device, by=owner)
        return _("Alarms are off for that device.")
    devices.send_test(device, request.path)
    return _("The push service accepted the test. If nothing appears, check the device's notification settings.")


def _chosen(owner: Owner, posted: QueryDict, *, by_number: bool) -> PushDevice | None:
    """By its number in the list, or by its own subscription, which only the device knows."""
    given = _subscription(posted)
    endpoint = given.get("endpoint") if isinstance(given, dict) else None
    for device in devices.current(owner.push_devices.all()):
        if device.endpoint == endpoint or (by_number and str(device.pk) == posted.get("device")):
            return device
    return None


def _subscription(posted: QueryDict) -> object:
    try:
        return json.loads(posted.get("subscription", ""))
    except (ValueError, RecursionError):
        return None
