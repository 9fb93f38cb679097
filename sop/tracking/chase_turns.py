"""Whose turn it is to be rung for a decision.

The call order can change in the middle of a chase, by a hand-over or a new shift. So the chase goes by who has been
rung since it started, which the log holds, and not by a place in the order.
"""

from datetime import datetime
from typing import Any

from contacts.models import Staff
from contacts.roster import call_order
from logbook.models import Entry
from sop.models import Event

_RINGING = ("event.alarmed", "event.chased", "event.alarm_passed")


def detail(rung: list[Staff], *, starts_chase: bool = False) -> dict[str, Any]:
    """What a log entry of one of those kinds must hold."""
    names = {"rung": [person.username for person in rung]} if rung else {}
    return names | ({"starts_chase": True} if starts_chase else {})


def waiting(event: Event, at: datetime) -> list[list[Staff]]:
    """The call order, less those whom this chase has rung."""
    rung: set[str] = set()
    entries = Entry.objects.filter(topic=event.topic, action__in=_RINGING).order_by("-pk")
    for logged in entries.values_list("detail", flat=True):
        rung.update(logged.get("rung", ()))
        if logged.get("starts_chase"):
            break
    groups = ([person for person in group if person.username not in rung] for group in call_order(at))
    return [group for group in groups if group]
