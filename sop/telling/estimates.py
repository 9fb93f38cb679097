"""Our own arrival estimates in a message. They follow the centre's time, and never say that a wave comes later."""

from collections.abc import Callable, Collection
from datetime import datetime, timedelta
from typing import TypedDict

from django.utils.translation import gettext as _

from contacts.models import Country
from core.containment import contained
from sop.models import Event
from sop.rules.position import REST
from sop.telling import wording

WORTH_SAYING = timedelta(minutes=5)  # a smaller lead over the centre's time is within the estimate's own error


class Estimate(TypedDict):
    zone: int  # REST has the country's first times, which a zone with none of its own takes
    place: str
    expected: str
    earliest: str


sources: list[Callable[[Event], list[Estimate]]] = []  # the hazard app, which lies above this one, adds its own


def for_event(event: Event) -> list[Estimate]:
    with contained("Reading the arrival estimates"):
        return [estimate for source in sources for estimate in source(event)]
    return []


def sentence(
    estimates: Collection[Estimate], zones: Collection[int], centre: datetime | None, now: datetime, country: Country
) -> str:
    """`centre` is the centre's first time for these zones."""
    by_zone = {each["zone"]: each for each in estimates}
    if REST not in by_zone:
        return ""
    ours = [by_zone.get(zone, by_zone[REST]) for zone in zones]
    if centre is None:
        earliest = min(datetime.fromisoformat(each["earliest"]) for each in ours)
        text = _("Our own estimate is from %(time)s local time, but they could come sooner.")
        return text % {"time": wording.clock_time(earliest, country)} if earliest > now else ""
    first = min(ours, key=lambda each: datetime.fromisoformat(each["expected"]))
    expected = datetime.fromisoformat(first["expected"])
    if centre <= now or expected > centre - WORTH_SAYING:
        return ""
    text = _("By our own estimate, it may reach %(place)s sooner, at about %(time)s.")
    return text % {"place": first["place"], "time": wording.clock_time(expected, country)}
