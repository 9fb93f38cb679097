"""Which subscribers something concerns. They are counted by their choices, never one by one."""

from collections.abc import Callable, Collection, Iterable

from django.db.models import Count, QuerySet

from publish.models import PushSubscriber
from sop.tracking import positions

Zones = frozenset[int]  # none: every zone


def packed(zones: Iterable[int]) -> str:
    return ",".join(map(str, sorted(set(zones))))


def unpacked(stored: str) -> Zones:
    return frozenset(int(zone) for zone in stored.split(",") if zone)


def followed(stored: str, existing: Collection[int]) -> Zones:
    """Someone whose zone was deleted hears of every zone, since we cannot tell which has taken its place."""
    zones = unpacked(stored)
    return zones if all(zone in existing for zone in zones) else frozenset()


def subscribers(*, rehearsal: bool) -> QuerySet[PushSubscriber]:
    every = PushSubscriber.objects.order_by()
    return every.filter(drills=True) if rehearsal else every


def tally(*, rehearsal: bool) -> dict[str, int]:
    """How many have made each choice of zones."""
    return dict(subscribers(rehearsal=rehearsal).values_list("zones").annotate(Count("pk")))


def count(choices: dict[str, int], concerns: Callable[[Zones], bool]) -> int:
    existing = positions.zone_names()
    return sum(number for stored, number in choices.items() if concerns(followed(stored, existing)))
