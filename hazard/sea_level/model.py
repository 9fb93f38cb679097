"""What a station measured, and what we make of it."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from enum import StrEnum

Levels = dict[int, float]  # metres on the station's own datum, by minute

LOOKS_BACK = 12 * 60  # before the origin, for the tide and the usual swell
LOOKS_AHEAD = 36 * 60  # after it; a wave crosses any ocean sooner
STALE_AFTER = 30  # the services run about ten minutes behind
DAMAGING = 0.3  # metres: the height from which the centre counts a wave as a threat


def minute_of(moment: datetime) -> int:
    return int(moment.timestamp() // 60)


def moment_of(minute: float) -> datetime:
    return datetime.fromtimestamp(minute * 60, UTC)


@dataclass(frozen=True)
class Record:
    sensors: dict[str, Levels] = field(default_factory=dict)
    deep: bool = False  # a pressure sensor on the deep sea floor, where a few centimetres are a tsunami
    until: int | None = None  # the latest time in the reply, even if its value is missing


class Doubt(StrEnum):
    NO_DATA = "no_data"
    STALE = "stale"
    GAP = "gap"
    SPARSE = "sparse"
    FLAT = "flat"
    SPIKE = "spike"
    STEP = "step"
    SHAKING = "shaking"
    UNCONFIRMED = "unconfirmed"
    RESTLESS = "restless"
    NO_HISTORY = "no_history"
    DISAGREEMENT = "disagreement"


# With one of these the wave itself is in doubt. The others concern readings that were left out of it.
UNDERMINING = frozenset({Doubt.UNCONFIRMED, Doubt.RESTLESS, Doubt.NO_HISTORY, Doubt.DISAGREEMENT})


@dataclass(frozen=True)
class Mark:
    """A doubt, and the minutes that it concerns."""

    doubt: Doubt
    start: int
    end: int


@dataclass(frozen=True)
class Finding:
    onset: int | None = None  # of a wave
    amplitude: float | None = None  # the greatest departure from the tide since the origin
    marks: tuple[Mark, ...] = ()
    latest: int | None = None  # the last usable reading
    last_damaging: int | None = None
    trace: tuple[tuple[int, float], ...] = ()  # with the tide, the spikes and the steps taken out

    @property
    def wave(self) -> bool:
        return self.onset is not None

    @property
    def doubts(self) -> list[Doubt]:
        return [doubt for doubt in Doubt if any(mark.doubt == doubt for mark in self.marks)]

    @property
    def sure_wave(self) -> bool:
        return self.wave and not UNDERMINING.intersection(self.doubts)
