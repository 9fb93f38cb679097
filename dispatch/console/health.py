"""The state of each outgoing channel, for the consoles and the readiness page."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core.notices import Notice
from core.times import local_time
from dispatch import config
from dispatch.channels.base import GATEWAY, SMTP, TWILIO
from dispatch.models import Channel, RouteState
from dispatch.models.outbox import TOKEN_LENGTH
from dispatch.wording import sms

_RECENT = timedelta(hours=1)


@dataclass(frozen=True)
class ChannelState:
    name: str
    configured: bool
    ok: bool  # set up, and its last send did not fail
    detail: str
    advice: str  # empty when there is nothing to do
    key: str = ""


def channels() -> list[ChannelState]:
    """Twilio, the SMS gateway and e-mail, judged by their last sends. It contacts none of them."""
    in_force, routes = config.current(), RouteState.objects.in_bulk()
    configured = {
        TWILIO: config.has_twilio(in_force),
        GATEWAY: bool(in_force.gateway_url),
        SMTP: Channel.EMAIL in config.open_channels(in_force),
    }
    advice = {
        TWILIO: _("Enter a Twilio account, so that partners are texted and rung."),
        GATEWAY: _("Add a local SMS gateway, so that texts still go when Twilio or the internet fails."),
        SMTP: _("Enter a mail server, so that partners with an e-mail address get the full script."),
    }
    return [
        _state(key, name, routes.get(key))
        if configured[key]
        else ChannelState(name, False, False, _("Not set up."), advice[key], key)
        for key, name in _names().items()
    ]


def notices() -> Iterator[Notice]:
    in_force, url = config.current(), reverse("dispatch:channels")
    ready = config.open_channels(in_force)
    if Channel.SMS not in ready:
        yield Notice(_("No provider is set up, so no text or call is sent. Use the telephone and radio."), url, True)
        return
    if not in_force.public_url:
        yield Notice(_("No public address is set, so texts have no link and calls take no key press."), url)
    elif not sms.fits(f"{in_force.public_url}/a/{'x' * TOKEN_LENGTH}"):
        yield Notice(_("The public address is too long or has accents, so texts have no link."), url)
    in_use = {TWILIO: Channel.VOICE in ready, GATEWAY: bool(in_force.gateway_url), SMTP: Channel.EMAIL in ready}
    for route in RouteState.objects.filter(name__in=in_use, failed_at__gt=timezone.now() - _RECENT):
        if route.failing and in_use[route.name]:
            text = _("%(route)s is failing: %(error)s") % {"route": _names()[route.name], "error": route.error}
            yield Notice(text, url, grave=route.name == TWILIO or (route.name == GATEWAY and not in_use[TWILIO]))


def _names() -> dict[str, str]:
    return {TWILIO: _("Twilio (texts and calls)"), GATEWAY: _("SMS gateway"), SMTP: _("E-mail")}


def _state(key: str, name: str, route: RouteState | None) -> ChannelState:
    if route and route.failing:
        advice = _("Check its settings and the connection, then send a test message.")
        return ChannelState(
            name, True, False, _("The last send failed: %(error)s") % {"error": route.error}, advice, key
        )
    if route and route.worked_at:
        detail = _("It last worked at %(time)s.") % {"time": local_time(route.worked_at)}
        return ChannelState(name, True, True, detail, "", key)
    return ChannelState(name, True, True, _("Set up, but not used yet."), _("Send a test message."), key)
