"""The Director's pages: channels out, the ladder, and a test message."""

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from contacts.access import StaffRequest, for_director, for_officers
from core.merging import merged
from core.pages import posted
from dispatch import config
from dispatch.channels.base import TWILIO
from dispatch.checking import account
from dispatch.console import board, health
from dispatch.forms import SECTIONS, LadderForm, TestForm
from dispatch.models import AccountFault, Ladder, RouteState
from dispatch.releasing import own_phone
from logbook.log import record


@for_director
def channels(request: StaffRequest) -> HttpResponse:
    in_force = config.current()
    gateway_path = reverse("dispatch:gateway_reply", args=[config.gateway_secret()])
    context = {
        "states": health.channels(),
        "public_url": in_force.public_url,
        "account": account.latest(in_force),
        "has_faults": AccountFault.objects.exists(),
        "gateway_reply": (in_force.public_url or request.build_absolute_uri("/")[:-1]) + gateway_path,
    }
    return render(request, "dispatch/channels.html", context)


@for_director
def channel(request: StaffRequest, section: str) -> HttpResponse:
    if section not in SECTIONS:
        raise Http404
    if settings.TWFP_DEMO:
        messages.info(request, _("The demo sends only to its simulated phones, so its channels cannot be changed."))
        return redirect("dispatch:channels")
    form = merged(request, SECTIONS[section](posted(request), instance=config.entered()))
    if form.is_valid():
        with transaction.atomic():
            form.save()
            RouteState.objects.filter(name=section).delete()  # the old settings' failures do not apply to the new
            if section == TWILIO and any(name.startswith("twilio_") for name in form.changed_data):
                AccountFault.objects.all().delete()
            summary = _("Changed the channel settings: %(section)s.") % {"section": form.title}
            record("channels.changed", summary, by=request.user, section=section)
        messages.success(request, _("Saved. Send a test message to be sure that it works."))
        return redirect("dispatch:channels")
    context = {"form": form, "title": form.title, "intro": form.intro, "back": reverse("dispatch:channels")}
    return render(request, "dispatch/channel.html", context)


@for_director
def ladder(request: StaffRequest) -> HttpResponse:
    form = merged(request, LadderForm(posted(request), instance=Ladder.current()))
    if form.is_valid():
        with transaction.atomic():
            form.save()
            record("ladder.changed", _("Changed how silent partners are chased."), by=request.user, **form.cleaned_data)
        messages.success(request, _("Saved. It applies from the next release."))
        return redirect("dispatch:ladder")
    intro = _(
        "A partner who has not acknowledged is tried again, one step after another. A step for which the partner has "
        "no number is passed over at once. Routine notices are never chased."
    )
    context = {"form": form, "title": _("Chasing silent partners"), "intro": intro}
    return render(request, "core/form_page.html", context | {"back": reverse("dispatch:channels")})


@for_officers
def test(request: StaffRequest) -> HttpResponse:
    topic = own_phone.topic_of(request.user)
    stamp = board.stamp(topic)
    if request.headers.get("HX-Request") and request.GET.get("stamp") == stamp:
        return HttpResponse(status=204)
    initial = {"mobile": request.user.mobile, "email": request.user.email}
    form = TestForm(posted(request), initial=initial)
    if not config.current().gateway_url:
        del form.fields["by_gateway"]
    if form.is_valid():
        own_phone.send_test(request.user, **form.cleaned_data)
        return redirect("dispatch:test")
    result = mark_safe(board.render_newest(topic)) if stamp != "0" else ""
    return render(request, "dispatch/test.html", {"form": form, "board": result, "stamp": stamp})
