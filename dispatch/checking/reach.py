"""Comparing partners with the channels that are open."""

from collections.abc import Iterable

from bulletins.model import Mode
from contacts.models import Contact
from dispatch import config
from dispatch.chasing import rungs
from dispatch.models import Release


def by_hand_only(
    partners: Iterable[Contact], *, mode: str = Mode.LIVE, urgent: bool = True, devices: bool = False
) -> list[Contact]:
    """Those to whom such a release would send nothing."""
    ready, kind = config.open_channels(config.current()), Release(mode=mode, urgent=urgent, devices=devices)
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
