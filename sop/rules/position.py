"""The level in force in each zone, and what an order does to it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from enum import IntEnum, StrEnum
from functools import cached_property

REST = 0  # the zone of all the coast that lies in no listed area. The others go by their area's id.


class PublicLevel(IntEnum):
    NONE = 0
    ASSESSING = 1  # shown by itself, and never the result of an order
    INFORMATION = 2
    WATCH = 3
    ADVISORY = 4
    WARNING = 5

    @property
    def key(self) -> str:
        return self.name.lower()

    @classmethod
    def of(cls, key: str) -> "PublicLevel":
        return cls[key.upper() or "NONE"]


class Act(StrEnum):
    NO_THREAT = "no_threat"
    STAND_BY = "stand_by"
    INFORM = "inform"
    WATCH = "watch"
    CLEAR_BEACHES = "clear_beaches"
    EVACUATE_AREAS = "evacuate_areas"
    EVACUATE_ALL = "evacuate_all"
    UPDATE = "update"
    REPORT_FINAL = "report_final"
    REPORT_TEST = "report_test"
    DRILL = "drill"
    NO_CHANGE = "no_change"
    CANCEL = "cancel"
    ALL_CLEAR = "all_clear"
    RETRACTION = "retraction"


LEVEL_OF: dict[str, PublicLevel] = {
    Act.INFORM: PublicLevel.INFORMATION,
    Act.WATCH: PublicLevel.WATCH,
    Act.CLEAR_BEACHES: PublicLevel.ADVISORY,
    Act.EVACUATE_AREAS: PublicLevel.WARNING,
    Act.EVACUATE_ALL: PublicLevel.WARNING,
}
ENDS = (Act.CANCEL, Act.ALL_CLEAR, Act.RETRACTION)
BY_ZONE = (Act.INFORM, Act.WATCH, Act.CLEAR_BEACHES, Act.EVACUATE_AREAS, Act.ALL_CLEAR)
MAY_ADD_STATEMENT = (Act.NO_THREAT, Act.STAND_BY)


@dataclass(frozen=True)
class Position:
    levels: Mapping[int, PublicLevel] = field(default_factory=lambda: {REST: PublicLevel.NONE})

    def of(self, zone: int) -> PublicLevel:
        """An area that was listed later was part of the rest of the coast."""
        return self.levels.get(zone, self.levels[REST])

    def over(self, zones: Collection[int]) -> "Position":
        """The same position, with these zones spelt out too."""
        return Position({zone: self.of(zone) for zone in (*zones, *self.levels)})

    def top(self, zones: Collection[int] = ()) -> PublicLevel:
        """The strongest level in these zones, or in any."""
        return max(map(self.of, zones or self.levels))

    def at(self, level: PublicLevel) -> frozenset[int]:
        return frozenset(zone for zone, own in self.levels.items() if own == level)

    def above(self, other: "Position") -> frozenset[int]:
        return frozenset(zone for zone in (*self.levels, *other.levels) if self.of(zone) > other.of(zone))


def strongest(*positions: Position) -> Position:
    """The national position, from those of the live events."""
    zones = dict.fromkeys([*(zone for position in positions for zone in position.levels), REST])
    return Position({zone: max((each.of(zone) for each in positions), default=PublicLevel.NONE) for zone in zones})


@dataclass(frozen=True)
class Order:
    """What someone decides."""

    action: str
    zones: frozenset[int] | None = None  # None is all of them
    with_statement: bool = False  # "no threat" or a stand-by also informs the public
    with_devices: bool = False  # clearing the beaches also sounds the devices
    message: str = ""  # the officer's own words
    update_in: int | None = None  # minutes to the next public statement, if not the usual time


@dataclass(frozen=True)
class Change:
    """An order, and the position that it finds."""

    order: Order
    before: Position

    @cached_property
    def level(self) -> PublicLevel | None:
        """The level that the order sets, if it sets one."""
        action = self.order.action
        if action in MAY_ADD_STATEMENT:
            # A statement in force must follow, or it would contradict what the authorities are told.
            speaks = self.order.with_statement or self.before.top() == PublicLevel.INFORMATION
            return PublicLevel.INFORMATION if speaks else None
        return PublicLevel.NONE if action in ENDS else LEVEL_OF.get(action)

    @cached_property
    def zones(self) -> frozenset[int]:
        """The zones that the order is about."""
        chosen = self.order.zones if self.order.action in BY_ZONE else None
        if chosen is None:
            return frozenset(self.before.levels) - ({REST} if self.order.action == Act.EVACUATE_AREAS else set())
        if self.order.action == Act.EVACUATE_AREAS and not self._narrows:
            return chosen | self.before.at(PublicLevel.WARNING)
        return chosen

    @property
    def _narrows(self) -> bool:
        return self.order.action == Act.EVACUATE_AREAS and self.before.of(REST) == PublicLevel.WARNING

    @cached_property
    def after(self) -> Position:
        if self.level is None:
            return self.before
        levels = dict(self.before.levels)
        if self._narrows:  # the coasts that need no longer be evacuated still keep out of the water
            levels = {zone: min(level, PublicLevel.ADVISORY) for zone, level in levels.items()}
        after = Position(levels | dict.fromkeys(self.zones, self.level))
        if self.order.action == Act.ALL_CLEAR and after.top() < PublicLevel.WATCH:
            return Position(dict.fromkeys(levels, PublicLevel.NONE))  # a statement does not outlive the alert
        return after

    @cached_property
    def raised(self) -> frozenset[int]:
        return self.after.above(self.before)

    @cached_property
    def lowered(self) -> frozenset[int]:
        return self.before.above(self.after)

    @property
    def is_public(self) -> bool:
        return self.level is not None or self.order.action == Act.UPDATE

    @property
    def ends_all(self) -> bool:
        return self.order.action in ENDS and self.after.top() == PublicLevel.NONE

    @property
    def is_step_down(self) -> bool:
        return bool(self.lowered) and not self.ends_all

    @property
    def needs_director(self) -> bool:
        """Letting people go back is for the Director or a deputy. Anyone may own up to an error, or end a watch."""
        if self.order.action in (Act.ALL_CLEAR, Act.RETRACTION):
            return self.order.action == Act.ALL_CLEAR
        return bool(self.lowered) and self.before.top(self.lowered) >= PublicLevel.ADVISORY
