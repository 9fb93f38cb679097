"""How the apps above add to an event's page, the idle console and the felt report."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, get_args

from contacts.access import StaffRequest
from contacts.models import Staff
from sop.models import Event
from sop.rules.position import Change

Place = Literal[
    "top",  # a line or two that the officer must see
    "tasks",  # under the partners
    "gauges",
    "tools",  # one link in the console's row of tools
    "evidence",  # among the details, which open on demand
    "decision",  # on the decision's confirmation
    "under_grounds",  # on the all clear's confirmation
    "beside_grounds",
    "closing",  # on the confirmation of closing the event
]
Panel = Callable[[Event, Staff], str]


@dataclass(frozen=True)
class FeltFields:
    """More fields for the felt report. They are saved after SOP A has started, so nothing in them can stop it."""

    draw: Callable[[StaffRequest], str]
    save: Callable[[StaffRequest, Event], None]


idle: list[Callable[[Staff], str]] = []  # panels for a console with no event, on the terms of `register`
# For a confirmation: how something public reaches the public, as HTML. A message has no change, and may have no event.
reach: list[Callable[[Event | None, Change | None], str]] = []
felt_fields: list[FeltFields] = []
_panels: dict[Place, list[Panel]] = {place: [] for place in get_args(Place)}


def register(place: Place, panel: Panel) -> None:
    """Add a function that gives HTML, or "" for an event that it has nothing to say about.

    It runs every two seconds, and staff of one role share the result, so it holds no CSRF token.
    If it raises, the page shows one line in its place.
    A button posts with `<button form="act" formaction="...">`.
    """
    if panel not in _panels[place]:
        _panels[place].append(panel)


def registered(place: Place) -> list[Panel]:
    return _panels[place]
