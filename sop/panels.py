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
    "public",  # a line on a confirmation, about what goes to the public; for a message there may be no event
    "under_grounds",  # on the all clear's confirmation
    "beside_grounds",
]
Panel = Callable[[Event, Staff], str]


@dataclass(frozen=True)
class FeltFields:
    """More fields for the felt report. They are saved after SOP A has started, so nothing in them can stop it."""

    draw: Callable[[StaffRequest], str]
    save: Callable[[StaffRequest, Event], None]


idle: list[Callable[[Staff], str]] = []  # panels for a console with no event, on the terms of `register`
reach: list[Callable[[Event, Change], str]] = []  # for a confirmation: whom else an order reaches, as HTML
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
