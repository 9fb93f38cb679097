"""How the apps above add to an event's page."""

from collections.abc import Callable
from typing import Literal, get_args

from contacts.models import Staff
from sop.models import Event

# "decision" is on the decision's confirmation, and the last two are on the all clear's.
Place = Literal["top", "evidence", "decision", "under_grounds", "beside_grounds"]
Panel = Callable[[Event, Staff], str]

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
