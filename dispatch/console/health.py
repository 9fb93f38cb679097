"""The state of each outgoing channel, for the consoles and the readiness page."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core.notices import Notice
from core.times import page_time
from dispatch import config
from dispatch.channels import gateway
from dispatch.channels.base import GATEWAY, SMTP, TWILIO
from dispatch.checking import account, evidence, routes
from dispatch.checking.account import Finding
from dispatch.models import Channel, ChannelSettings, RouteState
from dispatch.models.outbox import TOKEN_LENGTH
from dispatch.wording import sms


@dataclass(frozen=True)
class ChannelState:
    name: str
    configured: bool
    ok: bool  # set up, and not known to be failing
    detail: str
    advice: str  # empty when there is nothing to do
    key: str = ""
    doubt: str = ""  # the first finding that calls for advice, with that advice


def channels() -> list[ChannelState]:
    """Twilio, the SMS gateway and e-mail, judged by what they have delivered. It contacts none of them."""
    in_force, states = config.current(), RouteState.objects.in_bulk()
    in_use = routes.in_use(in_force)
    advice = {
        TWILIO: _("Enter a Twilio account, so that partners are texted and rung."),
        GATEWAY: _("Add a local SMS gateway, so that texts still go when Twilio or the internet fails."),
        SMTP: _("Enter a mail server, so that partners with an e-mail address get the full script."),
    }
    return [
        _state(key, name, list(_findings(key, in_force, states.get(key) or RouteState())))
        if key in in_use
        else ChannelState(name, False, False, _("Not set up."), advice[key], key)
        for key, name in _names().items()
    ]


def last_proof(key: str) -> datetime | None:
    """When a route out last delivered. A mail server reports no delivery, so taking a message must do for it."""
    route = RouteState.objects.filter(name=key).first()
    if route is None or route.worked_at is None:
        return None
    if key == SMTP:
        return route.worked_at
    return max(filter(None, (evidence.of(key, channel).delivered_at for channel in routes.CARRIES[key])), default=None)


def notices() -> Iterator[Notice]:
    in_force, url = config.current(), reverse("dispatch:channels")
    if Channel.SMS not in config.open_channels(in_force):
        yield Notice(_("No provider is set up, so no text or call is sent. Use the telephone and radio."), url, True)
        return
    if not in_force.public_url:
        yield Notice(_("No public address is set, so texts have no link and calls take no key press."), url)
    elif not sms.fits(f"{in_force.public_url}/a/{'x' * TOKEN_LENGTH}"):
        yield Notice(_("The public address is too long or has accents, so texts have no link."), url)
    has_twilio = config.has_twilio(in_force)
    faults = [(route.name, route.error) for route in routes.failing(in_force)]
    if has_twilio:
        faults += [(TWILIO, finding.text) for finding in account.findings(in_force) if finding.stops_warnings]
        if TWILIO not in dict(faults) and evidence.texts_are_vanishing():
            yield Notice(_("Twilio is taking texts, but none is known to have arrived. Do not rely on them."), url)
    for route, error in dict.fromkeys(faults):
        text = _("%(route)s is failing: %(error)s") % {"route": _names()[route], "error": error}
        yield Notice(text, url, grave=route == TWILIO or (route == GATEWAY and not has_twilio))


def _names() -> dict[str, str]:
    return {TWILIO: _("Twilio (texts and calls)"), GATEWAY: _("SMS gateway"), SMTP: _("E-mail")}


def _state(key: str, name: str, findings: list[Finding]) -> ChannelState:
    told = sorted(findings, key=lambda finding: not finding.stops_warnings)
    if told[0].stops_warnings:
        told = [finding for finding in told if finding.remedy]
    detail, advice = (" ".join(dict.fromkeys(part)) for part in zip(*((f.text, f.remedy) for f in told), strict=True))
    doubt = next((f"{finding.text} {finding.remedy}" for finding in told if finding.remedy), "")
    return ChannelState(name, True, not told[0].stops_warnings, detail, advice.strip(), key, doubt)


def _findings(key: str, in_force: ChannelSettings, route: RouteState) -> Iterator[Finding]:
    """At least one. Good news has no remedy."""
    of_account = list(account.findings(in_force)) if key == TWILIO else []
    yield from of_account
    if route.failing and route.error not in [finding.text for finding in of_account]:
        remedy = _("Check its settings and the connection, then send a test message.")
        yield Finding(_("The last send failed: %(error)s") % {"error": route.error}, remedy, stops_warnings=True)
    if route.worked_at is None:
        if not route.failing:
            yield Finding(_("Set up, but not used yet."), _("Send a test message."))
    elif key == SMTP:
        text = _("The mail server last took a message at %(time)s.") % {"time": page_time(route.worked_at)}
        is_stale = timezone.now() - route.worked_at > evidence.OTHERS_STALE
        yield Finding(text, _("That is too long ago. Send a test message.") if is_stale else "")
    else:
        yield _delivery(key, Channel.SMS)
        if key == TWILIO:
            yield _delivery(key, Channel.VOICE)
    if key == GATEWAY and gateway.is_kannel(in_force.gateway_url) and "{report}" not in in_force.gateway_url:
        text = _("Its address does not ask for delivery reports.")
        yield Finding(text, _("Add them, as in the example on its page."))


def _delivery(route: str, channel: str) -> Finding:
    found = evidence.of(route, channel)
    never, last = _("No text is known to have been delivered."), _("A text was last delivered at %(time)s.")
    if channel == Channel.VOICE:
        never, last = _("No call has been picked up yet."), _("A call was last picked up at %(time)s.")
    if found.delivered_at is None:
        return Finding(never, _("Send a test message."))
    text = last % {"time": page_time(found.delivered_at)}
    if found.is_stale:
        return Finding(text, _("That is too long ago. Send a test message."))
    return Finding(
        text, _("Later ones are not known to have arrived. Send a test message.") if found.lost_since else ""
    )
