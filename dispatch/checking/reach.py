"""Comparing partners with the channels that work."""

from collections.abc import Iterable

from bulletins.model import Mode
from contacts.models import Contact
from dispatch import config
from dispatch.channels.base import TWILIO
from dispatch.chasing import rungs
from dispatch.checking import account, routes
from dispatch.models import Release


def working_channels() -> set[str]:
    """Those that are set up, and have a route that is not failing or closed by a fault of its account."""
    in_force = config.current()
    sound = set(routes.in_use(in_force)) - {route.name for route in routes.failing(in_force)}
    ways = {(route, channel) for route in sound for channel in routes.CARRIES[route]}
    ways -= {(TWILIO, channel) for finding in account.findings(in_force) for channel in finding.closes}
    return {channel for _route, channel in ways} | (config.open_channels(in_force) & {rungs.WEBHOOK})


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
