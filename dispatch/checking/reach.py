"""Comparing partners with the channels that work."""

from collections.abc import Iterable
from datetime import timedelta

from django.utils import timezone

from bulletins.model import Mode
from contacts.models import Contact
from dispatch import config
from dispatch.channels.base import GATEWAY, SMTP, TWILIO
from dispatch.chasing import rungs
from dispatch.models import Channel, Release, RouteState

RECENT = timedelta(hours=1)  # for which a route's failure is taken to last, unless it has worked since


def working_channels() -> set[str]:
    """Those that are set up, and have a route that is not failing."""
    in_force = config.current()
    recent = RouteState.objects.filter(failed_at__gt=timezone.now() - RECENT)
    failing = {route.name for route in recent if route.failing}
    routes: dict[str, list[str]] = {
        Channel.SMS: [TWILIO] * config.has_twilio(in_force) + [GATEWAY] * bool(in_force.gateway_url),
        Channel.VOICE: [TWILIO],
        Channel.EMAIL: [SMTP],
    }
    return config.open_channels(in_force) - {channel for channel, own in routes.items() if failing.issuperset(own)}


def by_hand_only(
    partners: Iterable[Contact], *, mode: str = Mode.LIVE, urgent: bool = True, devices: bool = False
) -> list[Contact]:
    """Those to whom such a release would get nothing through."""
    ready, kind = working_channels(), Release(mode=mode, urgent=urgent, devices=devices)
    return [
        partner
        for partner in partners
        if not any(
            channel in ready for channel, _to in rungs.first_ways(kind, rungs.reach_of(partner), call_at_once=True)
        )
    ]


def cut_off() -> list[Contact]:
    """The partners whom a warning would not reach, though they have a number or an address or are a leading agency.

    Any other partner that has only a radio is meant to be told by hand.
    """
    unreached = by_hand_only(Contact.objects.active())
    return [partner for partner in unreached if partner.role or set(rungs.reach_of(partner)) != {rungs.RADIO}]
