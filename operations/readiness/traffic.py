"""Readiness checks for the inbound routes and the outgoing channels."""

from collections.abc import Iterator
from functools import partial

from django.conf import settings
from django.utils.translation import gettext as _

from accounts.models import ApiToken, Scope
from dispatch.channels.base import SMTP, TWILIO
from dispatch.checking import weekly_texts
from dispatch.console import health as outbound
from dispatch.console import stalls
from inbound import health as inbound
from operations.readiness.check import Check, State


def routes_in() -> Iterator[Check]:
    routes = inbound.routes()
    some_work = any(route.ok for route in routes)
    for route in routes:
        if route.ok:
            state = State.WARNING if route.advice else State.GOOD
        elif route.configured:
            state = State.WARNING if some_work else State.FAULT
        else:
            state = State.OFF
        yield Check(f"route:{route.key}", route.name, state, route.detail, route.advice, "inbound:routes")
    if not any(route.configured for route in routes):
        yield _no_route()


def _no_route() -> Check:
    remedy = _("Add a mailbox, a drop folder or a feed, and switch it on. Two routes are safer than one.")
    scopes = ApiToken.objects.filter(revoked_at=None).values_list("scopes", flat=True)
    if settings.TWFP_DEMO:
        state, finding = State.OFF, _("The demo reads no mailbox, folder or feed.")
    elif any(Scope.WRITE_BULLETINS in granted for granted in scopes):
        state = State.WARNING
        finding = _(
            "None is switched on. Another system may send bulletins by the API, but its silence would not show."
        )
    else:
        state, finding = State.FAULT, _("None is switched on, so a bulletin arrives only if someone enters it by hand.")
    return Check("routes", _("Routes in"), state, finding, remedy, "inbound:routes")


def channels_out() -> Iterator[Check]:
    channels = outbound.channels()
    texts_go = any(channel.ok for channel in channels if channel.key != SMTP)
    for channel in channels:
        if channel.ok:
            state = State.WARNING if channel.advice else State.GOOD
        elif channel.configured or channel.key == TWILIO:  # only Twilio can ring anyone
            state = State.WARNING if texts_go or channel.key == SMTP else State.FAULT
        else:
            state = State.OFF
        yield Check(f"channel:{channel.key}", channel.name, state, channel.detail, channel.advice, "dispatch:channels")


def sending() -> Iterator[Check]:
    if stalled := stalls.channels():
        remedy = _("Check the channels out, and that a worker is running.")
        yield Check("sending", _("Urgent messages"), State.FAULT, stalls.describe(stalled), remedy, "dispatch:channels")


def weekly_tests() -> Iterator[Check]:
    check = partial(Check, "weekly_texts", _("Weekly test texts"), page="dispatch:weekly")
    results = weekly_texts.results()
    lost = [f"{result.phone} {result.phone.mobile} ({result.route_name})" for result in results if result.is_lost]
    if not results:
        finding = _("None is sent, so a network that stops taking our texts would go unnoticed.")
        yield check(State.OFF, finding, _("Choose a phone on each mobile network."))
    elif lost:
        finding = _("The last one is not known to have arrived on: %(names)s.") % {"names": ", ".join(lost)}
        yield check(
            State.WARNING, finding, _("See its page for any error. Check that the phone is on, and test it again.")
        )
    elif all(result.arrived for result in results):
        yield check(State.GOOD, _("The last one arrived on every network."))
    else:
        yield check(State.WARNING, _("Not every one has arrived yet."), _("Look again in a few minutes."))
