"""The shipped scenarios: the handbooks' figures, and the messages that our generator writes from them."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from importlib.resources import files
from typing import Any

from django.utils.translation import gettext_lazy as _

from bulletins.model import Earthquake, GaugeReading, Kind, Level
from bulletins.territories import TERRITORIES, distance_km
from bulletins.writer import Message, Outlook, arrival_at, write

HOUR = 60
THREE_HOUR_LIST = 185  # minutes; the handbooks' first messages reach a little past three hours
GAUGE_LAG = 8  # minutes from a wave's arrival to the measuring of its crest
OUR_GAUGE_KM = 100

Gauge = tuple[str, int, float, int, float, float]


@dataclass(frozen=True)
class Scenario:
    """All its times are minutes after the origin."""

    title: Any  # translated when shown
    earthquake: Earthquake
    first: str  # "possible" for a threat message with no heights yet, or a statement's outlook
    messages: list[int]
    final: int
    heights: Mapping[str, Level | None]  # by territory; None is under 0.3 m
    arrivals: Mapping[str, list[tuple[str, int]]]
    gauges: list[Gauge]
    first_magnitude: float | None = None
    volcano: str | None = None
    reach_km: int | None = None  # of the first message's list, which otherwise covers three hours

    def first_wave(self, code: str) -> int | None:
        return min((minutes for _point, minutes in self.arrivals.get(code, ())), default=None)

    def threatens(self, code: str) -> bool:
        if self.volcano and code not in self.heights:
            return code in self.arrivals
        return self.heights.get(code) is not None

    def for_us(self, code: str, minutes: int | None = None, metres: float | None = None) -> "Scenario":
        """A copy with our first wave's time and height changed, extended to at least an hour after that wave."""
        arrivals, heights, before = dict(self.arrivals), dict(self.heights), self.first_wave(code)
        gauges = self.gauges
        if minutes is not None:
            points = arrivals.get(code) or [(TERRITORIES[code].points[0].name, 0)]
            arrivals[code] = [(point, time + minutes - (before or 0)) for point, time in points]
        if metres is not None:
            heights[code] = band(metres)
        wave = before if minutes is None else minutes
        if wave is not None and (minutes is not None or metres is not None):
            gauges = [_changed(gauge, wave, metres) if _is_ours(gauge, code) else gauge for gauge in gauges]
        ours = replace(self, arrivals=arrivals, heights=heights, gauges=gauges)
        if ours.first == Outlook.NO_THREAT and ours.threatens(code):
            ours = replace(ours, first=Outlook.INVESTIGATING)
        return replace(ours, final=max(self.final, wave + HOUR)) if wave is not None and ours.threatens(code) else ours

    @property
    def timeline(self) -> list[int]:
        """When each message is issued. The last is the final one, unless the first rules a tsunami out."""
        if self.first == Outlook.NO_THREAT:
            return self.messages[:1]
        return [*self.messages, *range(self.messages[-1] + HOUR, self.final, HOUR), self.final]

    def kind(self, number: int) -> Kind:
        if number == 1:
            return Kind.THREAT if self.first == Level.POSSIBLE else Kind.INFORMATION
        return Kind.FINAL if number >= len(self.timeline) else Kind.THREAT

    def text(self, number: int, origin: datetime) -> str:
        """Message `number`, counted from 1, marked as an exercise."""
        minute = self.timeline[number - 1]

        def at(minutes: int) -> datetime:
            return origin + timedelta(minutes=minutes)

        quake = replace(self.earthquake, origin=origin)
        if number == 1 and self.first_magnitude:
            quake = replace(quake, magnitude=self.first_magnitude)
        gauges = [GaugeReading(row[0], at(row[1]), *row[2:]) for row in self.gauges if row[1] <= minute]
        message = Message(
            self.kind(number), at(minute), number, quake, exercise=True, volcano=self.volcano, gauges=gauges[::-1]
        )
        if message.kind is Kind.INFORMATION:
            return write(replace(message, outlook=Outlook(self.first)))
        if message.kind is Kind.FINAL:
            return write(message)
        arrivals = [arrival_at(code, at(time), point) for code, point, time in self._rows(number, minute)]
        if number == 1:
            coasts = {Level.POSSIBLE: sorted({row.territory or "" for row in arrivals})}
            return write(replace(message, coasts=coasts, arrivals=arrivals, reach_km=self.reach_km))
        coasts = {level: self._under(level) for level in Level if self._under(level)}
        below = self._under(None)
        return write(replace(message, coasts=coasts, below=below, arrivals=arrivals, others_safe=not self.volcano))

    def _under(self, level: Level | None) -> list[str]:
        return sorted(code for code, height in self.heights.items() if height == level)

    def _rows(self, number: int, minute: int) -> Iterator[tuple[str, str, int]]:
        """As in the handbooks, a row leaves the table an hour after its wave."""
        for code, points in self.arrivals.items():
            for point, time in points:
                forecast = self.threatens(code) and time >= minute - HOUR
                if self._is_listed_first(code, point, time) if number == 1 else forecast:
                    yield code, point, time

    def _is_listed_first(self, code: str, name: str, time: int) -> bool:
        if self.reach_km is None:
            return time <= THREE_HOUR_LIST
        point, quake = next(each for each in TERRITORIES[code].points if each.name == name), self.earthquake
        return distance_km(quake.latitude or 0, quake.longitude or 0, point.latitude, point.longitude) <= self.reach_km


def band(metres: float) -> Level | None:
    if metres < 0.3:
        return None
    return Level.OVER_3M if metres > 3 else Level.UP_TO_3M if metres > 1 else Level.UP_TO_1M


def _is_ours(gauge: Gauge, code: str) -> bool:
    nearest = min(TERRITORIES.values(), key=lambda territory: territory.distance_km(*gauge[4:]))
    return nearest.code == code and nearest.distance_km(*gauge[4:]) <= OUR_GAUGE_KM


def _changed(gauge: Gauge, wave: int, metres: float | None) -> Gauge:
    return gauge[0], wave + GAUGE_LAG, gauge[2] if metres is None else metres, *gauge[3:]


def _load(key: str, title: Any) -> Scenario:
    data = tomllib.loads((files("drills") / "data" / f"{key}.toml").read_text("utf-8"))
    data["earthquake"] = Earthquake(**data["earthquake"])
    data["heights"] = {code: Level(level) for level, codes in data["heights"].items() for code in codes}
    return Scenario(title, **data)


_TITLES = {
    "panama": _("Panama, magnitude 8.5"),
    "kick_em_jenny": _("Kick 'em Jenny volcano"),
    "leeward": _("Leeward Islands, magnitude 8.4"),
    "gibraltar": _("Gibraltar, magnitude 8.7 (distant)"),
}
SCENARIOS = {key: _load(key, title) for key, title in _TITLES.items()}
