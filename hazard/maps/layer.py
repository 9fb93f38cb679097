"""What a layer is made of. A mark is both a thing on the map and a row of its table, so the two cannot differ."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.utils.html import strip_tags

from contacts.geometry import Point
from core.templatetags.twfp import when
from hazard.maps.extents import Bounds

Lines = Sequence[Sequence[Sequence[float]]]  # of longitudes and latitudes


@dataclass(frozen=True)
class Mark:
    """With no place, rings, lines or picture, it is only in the table."""

    name: str
    look: str  # its classes in map.css
    facts: Sequence[str] = ()  # one for each of the layer's columns
    at: Point | None = None
    sign: str = ""  # drawn at its place, so that colour is never the only clue
    label: str = ""  # written beside it, if there is room
    rings: Lines = ()
    lines: Lines = ()
    colour: str | None = None  # of a KMZ's shape
    picture: tuple[str, Bounds] | None = None
    row: int = 0  # how many signs lie above it at the same place
    whole: str = ""  # a zone's label where all the zones fall on one spot

    def as_json(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value}


@dataclass(frozen=True)
class Key:
    """One line of the legend."""

    look: str
    sign: str
    meaning: str


@dataclass(frozen=True)
class Layer:
    marks: Sequence[Mark] = ()
    columns: Sequence[str] = ()
    keys: Sequence[Key] = ()
    note: str = ""  # how to read it
    headline: str = ""  # always in view
    fault: str = ""  # what is missing from it
    extent: list[Point] = field(default_factory=list)  # what the buttons must bring into view

    def __bool__(self) -> bool:
        return bool(self.marks or self.fault or self.headline)

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {"marks": [mark.as_json() for mark in self.marks], "keys": [vars(key) for key in self.keys]}


def time_text(moment: datetime | None) -> str:
    return strip_tags(when(moment)) if moment else ""


def position_text(place: Point) -> str:
    return f"{place[1]:.2f}, {place[0]:.2f}"
