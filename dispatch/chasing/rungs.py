"""Which of a partner's numbers each rung of the ladder tries, and in what order deliveries leave."""

from collections.abc import Mapping, Sequence
from typing import Any

from bulletins.model import Mode
from dispatch.models import Channel, Release

Reach = Mapping[str, Any]
Way = tuple[str, str]  # a channel and an address

SMS, VOICE, EMAIL, WEBHOOK = (channel.value for channel in Channel)
RADIO = "radio"


def first_ways(release: Release, reach: Reach, *, call_at_once: bool) -> list[Way]:
    if release.webhooks_only:
        return [(WEBHOOK, reach["webhook_url"])] if release.fires_devices else []
    ways = [(SMS, reach.get("mobile")), (EMAIL, reach.get("email"))]
    if release.urgent and (call_at_once or release.to_staff or "mobile" not in reach):
        ways.append((VOICE, _main_number(reach)))
    if "webhook_url" in reach and release.fires_devices:
        ways.append((WEBHOOK, reach["webhook_url"]))
    return [(channel, to) for channel, to in ways if to]


def rung_ways(rung: str, reach: Reach) -> list[Way]:
    main = _main_number(reach)
    ways = []
    if rung == "again":
        ways = [(SMS, reach.get("mobile")), (VOICE, main)]
    elif rung == "other_numbers":
        ways = [(VOICE, number) for number in _numbers(reach)[1:]]
    elif rung == "deputy":
        ways = [(SMS, reach.get("deputy_phone")), (VOICE, reach.get("deputy_phone"))]
    return [(channel, to) for channel, to in ways if to]


def next_rung(ladder: Sequence[Sequence[Any]], climbed: int, reach: Reach) -> int | None:
    """The index of the next rung that has something to try. For example, with no deputy that rung is skipped."""
    for index in range(climbed, len(ladder)):
        if ladder[index][0] == RADIO or rung_ways(ladder[index][0], reach):
            return index
    return None


def first_priority(release: Release) -> int:
    """Live before other modes, urgent before routine, staff before partners, then newest first. Add `place` to it."""
    rank = 4 * (release.mode != Mode.LIVE) + 2 * (not release.urgent) + (not release.to_staff)
    return (rank * 10**10 + 10**10 - release.pk) * 10**6


def place(position: int, role: str, tries_before: int) -> int:
    """Order in a release: all first messages go before any second one, but agencies with a role keep their place."""
    return position + (0 if role else tries_before * 10**5)


def _main_number(reach: Reach) -> str | None:
    return next(iter(_numbers(reach)), None)


def _numbers(reach: Reach) -> list[str]:
    numbers = (reach.get("mobile"), reach.get("phone"), reach.get("satellite"), *reach.get("other_numbers", ()))
    return [number for number in dict.fromkeys(numbers) if number]
