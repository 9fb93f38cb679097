"""Which of a partner's numbers each rung of the ladder tries, and in what order deliveries leave."""

from collections.abc import Mapping, Sequence
from typing import Any

from bulletins.model import Mode
from dispatch.models import Asks, Channel, Notification, Release

Reach = Mapping[str, Any]
Way = tuple[str, str]  # a channel and an address

SMS, VOICE, EMAIL, WEBHOOK = Channel.SMS.value, Channel.VOICE.value, Channel.EMAIL.value, Channel.WEBHOOK.value
RADIO = "radio"
_REACH = (
    *("mobile", "phone", "extension", "satellite", "other_numbers", RADIO, "email"),
    *("deputy_name", "deputy_phone", "webhook_url"),
)

# The parts of a priority, which fit a 64-bit column.
_POSITIONS, _RELEASES, _TURNS = 10**6, 10**10, 8
_STAFF = _POSITIONS * _RELEASES
_TURN = 2 * _STAFF
_RANK = _TURNS * _TURN


def reach_of(recipient: object) -> dict[str, Any]:
    return {field: value for field in _REACH if (value := getattr(recipient, field, ""))}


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


def priority(notification: Notification, tries_before: int) -> int:
    """Deliveries leave in this order, lowest first.

    1. Live messages, before other modes.
    2. By what they ask: orders, "get ready", other urgent news, routine notices.
    3. Everyone's first contact, before anyone's second.
    4. Duty staff, before partners.
    5. The newest release.
    6. The release's own order.
    """
    return first_priority(notification.release) + place(notification.position, notification.role, tries_before)


def first_priority(release: Release) -> int:
    """The part of a priority that all of a release has in common. Add `place` to it."""
    rank = 4 * (release.mode != Mode.LIVE) + (release.asks if release.urgent else len(Asks))
    return rank * _RANK + (not release.to_staff) * _STAFF + (_RELEASES - release.pk) * _POSITIONS


def place(position: int, role: str, tries_before: int) -> int:
    """A call on top of a text is one try before, and each rung one more.

    The agencies with a role must be woken: their first call counts as a first contact, and their repeats come next.
    """
    turn = int(tries_before > 1) if role else tries_before and min(tries_before + 1, _TURNS - 1)
    return turn * _TURN + position


def _main_number(reach: Reach) -> str | None:
    return next(iter(_numbers(reach)), None)


def _numbers(reach: Reach) -> list[str]:
    numbers = (reach.get("mobile"), reach.get("phone"), reach.get("satellite"), *reach.get("other_numbers", ()))
    return [number for number in dict.fromkeys(numbers) if number]
