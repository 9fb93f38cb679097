"""One station's finding, in the form that is stored and shown."""

from dataclasses import asdict, dataclass, replace
from itertools import groupby
from typing import Any

from hazard.gauges.made_up import Wave
from hazard.gauges.stations import Station
from hazard.sea_level.model import STALE_AFTER, Doubt, Finding, Mark

SHOWN_BEFORE = 60  # minutes before the origin
MOST_POINTS = 300
MOST_MARKS = 40  # of each kind

WAVE, QUIET, DOUBTFUL, NO_DATA = "wave", "quiet", "doubtful", "no_data"


@dataclass(frozen=True)
class Trace:
    """Its times are minutes, by the event's clock."""

    station: Station
    origin: int
    now: int
    finding: Finding
    expected: int | None = None
    by_centre: bool = False  # the expected time is the centre's, and not our estimate
    made_up: bool = False
    fault: str = ""
    feed_is_off: bool = False
    basis: str = ""  # while this is the same, so is the finding
    made_up_wave: Wave | None = None

    @property
    def is_stale(self) -> bool:
        """It comes by the clock and not by a reading, so it is no part of the stored finding."""
        return self.finding.latest is not None and self.now - self.finding.latest > STALE_AFTER

    @property
    def marks(self) -> tuple[Mark, ...]:
        stale = (Mark(Doubt.STALE, self.finding.latest or 0, self.now),) if self.is_stale else ()
        return self.finding.marks + stale

    @property
    def doubts(self) -> list[Doubt]:
        return replace(self.finding, marks=self.marks).doubts

    @property
    def state(self) -> str:
        if self.finding.wave:
            return WAVE if self.finding.sure_wave else DOUBTFUL
        if self.finding.latest is None or {Doubt.NO_DATA, Doubt.STALE} & set(self.doubts):
            return NO_DATA
        return DOUBTFUL if self.doubts else QUIET

    @property
    def is_early(self) -> bool:
        """Its sound readings end before a wave could arrive."""
        return self.state == QUIET and (self.finding.latest or 0) < (self.expected or 0)

    def dump(self) -> dict[str, Any]:
        return asdict(replace(self, finding=Finding())) | {"finding": dump_finding(self.finding)}

    @classmethod
    def load(cls, data: dict[str, Any]) -> "Trace":
        wave = Wave(**data["made_up_wave"]) if data.get("made_up_wave") else None
        station, finding = Station(**data["station"]), load_finding(data["finding"])
        return replace(cls(**data), station=station, finding=finding, made_up_wave=wave)


def dump_finding(finding: Finding) -> dict[str, Any]:
    return vars(finding) | {"marks": [(mark.doubt, mark.start, mark.end) for mark in finding.marks]}


def load_finding(data: dict[str, Any]) -> Finding:
    marks = tuple(Mark(Doubt(doubt), start, end) for doubt, start, end in data.get("marks", ()))
    return replace(Finding(**data), marks=marks, trace=tuple((at, level) for at, level in data.get("trace", ())))


def thinned(finding: Finding, since: int) -> Finding:
    """Small enough to keep and to draw, with every crest and trough still in it."""
    points = [point for point in finding.trace if point[0] >= since]
    if len(points) > MOST_POINTS:
        width = (points[-1][0] - points[0][0]) * 2 // MOST_POINTS + 1
        groups = (sorted(group, key=lambda point: point[1]) for _, group in groupby(points, lambda at: at[0] // width))
        points = sorted({point for group in groups for point in (group[0], group[-1])})
    by_kind = ([mark for mark in finding.marks if mark.doubt == doubt][-MOST_MARKS:] for doubt in Doubt)
    return replace(finding, trace=tuple(points), marks=tuple(mark for marks in by_kind for mark in marks))


def in_order(traces: list[Trace]) -> list[Trace]:
    """As the wave is expected to reach them. Where that is not known, as they were chosen."""
    return sorted(traces, key=lambda trace: (trace.expected is None, trace.expected))
