from dataclasses import dataclass, field
from typing import NamedTuple

Line = list[tuple[float, float]]  # longitude and latitude


class Unreadable(Exception):
    """Its text is the cause in English, which is translated when it is shown."""


class Edges(NamedTuple):
    west: float
    south: float
    east: float
    north: float


@dataclass(frozen=True)
class Picture:
    """Ready for a web map: north is up, and the rows are spaced as Mercator's are."""

    name: str
    edges: Edges
    content: bytes  # WebP


@dataclass(frozen=True)
class Shape:
    """A point, a line, or a polygon's rings with the outer one first."""

    name: str
    description: str
    form: str  # "point", "line" or "polygon"
    lines: list[Line]
    colour: str | None  # #rrggbb
    filled: bool = True


@dataclass
class Contents:
    shapes: list[Shape] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    left_out: int = 0  # shapes, pictures and links that could not be read, or were past a limit
    damaged: bool = False
