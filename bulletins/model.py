"""What a bulletin says, and what it means for one territory."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from enum import StrEnum


class Kind(StrEnum):
    UNREADABLE = "unreadable"
    TEST = "test"
    INFORMATION = "information"
    THREAT = "threat"
    FINAL = "final"


class Mode(StrEnum):
    LIVE = "live"
    TEST = "test"
    EXERCISE = "exercise"
    DRILL = "drill"  # DRILL and PRACTICE occur only in our own events, never in a bulletin
    PRACTICE = "practice"


REHEARSALS = (Mode.EXERCISE, Mode.DRILL, Mode.PRACTICE)


class Series(StrEnum):
    CARIBBEAN = "caribbean"
    PUERTO_RICO = "puerto_rico"
    OTHER_COASTS = "other_coasts"
    UNKNOWN = "unknown"


class Threat(StrEnum):
    NOT_THREATENED = "not_threatened"
    UNDETERMINED = "undetermined"
    THREATENED = "threatened"
    PASSED = "passed"


class Level(StrEnum):
    UP_TO_1M = "0.3-1m"
    ADVISORY = "advisory"
    POSSIBLE = "possible"
    WATCH = "watch"
    UP_TO_3M = "1-3m"
    OVER_3M = ">3m"
    WARNING = "warning"


_LEVEL_RANK: dict[str, int] = {
    Level.UP_TO_1M: 1,
    Level.ADVISORY: 1,
    Level.POSSIBLE: 2,
    Level.WATCH: 2,
    Level.UP_TO_3M: 3,
    Level.OVER_3M: 4,
    Level.WARNING: 4,
}


def severity(threat: str | None, level: str | None) -> int:
    """A rank for comparing verdicts: 0 for none, 1 for undetermined, and more for each step of a threat."""
    if threat == Threat.THREATENED:
        return 1 + _LEVEL_RANK.get(level or Level.POSSIBLE, 2)
    return 1 if threat == Threat.UNDETERMINED else 0


def gettext_noop(text: str) -> str:
    """Mark text for the translation catalogues. The web pages translate it when they show it."""
    return text


@dataclass(frozen=True)
class Remark:
    """A reason or a warning: an English template with %(name)s placeholders, and their values."""

    template: str
    values: dict[str, str] = field(default_factory=dict, hash=False)

    def __str__(self) -> str:
        return self.template % self.values


@dataclass(frozen=True)
class Earthquake:
    origin: datetime | None = None
    magnitude: float | None = None
    latitude: float | None = None
    longitude: float | None = None
    depth_km: int | None = None
    location: str | None = None

    @property
    def is_local(self) -> bool:
        """Whether the epicentre lies in or beside the Caribbean."""
        if self.latitude is None or self.longitude is None:
            return False
        return 5 <= self.latitude <= 25 and -100 <= self.longitude <= -55


@dataclass(frozen=True)
class Arrival:
    place: str
    time: datetime
    latitude: float | None = None
    longitude: float | None = None
    territory: str | None = None
    line: int = 0


@dataclass(frozen=True)
class GaugeReading:
    place: str
    time: datetime | None = None
    amplitude_m: float | None = None
    period_minutes: int | None = None
    latitude: float | None = None
    longitude: float | None = None


@dataclass(frozen=True)
class Mention:
    """A territory's name in a list of coasts. With no level, the list is of waves under 0.3 m."""

    territory: str
    level: Level | None
    lines: tuple[int, ...]


@dataclass(frozen=True)
class Forecast:
    """What the centre says about who is threatened."""

    mentions: tuple[Mention, ...] = ()
    alert: Level | None = None  # the highest watch, advisory or warning in effect for any coast
    has_lists: bool = False
    unread_names: tuple[str, ...] = ()
    list_broken: bool = False  # a list is empty or ends abruptly, so lines were lost
    excepted: frozenset[str] = frozenset()  # territories that the message says it does not cover
    reach_km: int | None = None
    others_safe: tuple[int, ...] = ()  # the lines that say all other areas have no threat
    three_hours: bool = False
    region_wide: bool = False
    not_computed: bool = False
    ruled_out: bool = False
    nearby_only: bool = False
    investigating: bool = False
    waves_possible: bool = False
    qualified: bool = False  # it adds a "however"
    smudged: bool = False  # some words are damaged, so a name or a figure may be too
    whole: bool = False  # enough of the text is present that the verdict cannot be cut off


@dataclass(frozen=True)
class Bulletin:
    """One product. Times are UTC, and line numbers count from 0 in `text`."""

    text: str
    kind: Kind
    mode: Mode = Mode.LIVE
    series: Series = Series.UNKNOWN
    heading: str | None = None  # the WMO heading's first group, such as WECA41
    number: int | None = None
    issued: datetime | None = None
    earthquake: Earthquake | None = None
    volcanic: bool = False
    arrivals: tuple[Arrival, ...] = ()
    gauges: tuple[GaugeReading, ...] = ()
    next_update: datetime | None = None
    starts_exercise: bool = False
    reply_by: datetime | None = None  # a communications test that asks for a reply
    complete: bool = True
    fingerprint: str = ""  # equal for two copies of one text, however each was framed, cased or wrapped
    warnings: tuple[Remark, ...] = ()
    forecast: Forecast = Forecast()
    epicentre_in_doubt: bool = False  # the coordinates contradict the rest, so no distance from them is trusted
    correction: int = 0  # 1 for CCA after the heading, 2 for CCB


@dataclass(frozen=True)
class Assessment:
    bulletin: Bulletin
    country: str
    sop: str | None
    rehearses: str | None = None
    threat: Threat | None = None
    level: Level | None = None
    first_arrival: datetime | None = None
    # The bulletin covers us, by name or as "all other areas". Only then may this lower an earlier verdict.
    explicit: bool = False
    reasons: tuple[Remark, ...] = ()
    warnings: tuple[Remark, ...] = ()
    our_lines: tuple[int, ...] = ()

    def as_json(self) -> dict[str, object]:
        bulletin, quake = self.bulletin, self.bulletin.earthquake
        return {
            "country": self.country,
            "kind": bulletin.kind,
            "mode": bulletin.mode,
            "number": bulletin.number,
            "issued": iso(bulletin.issued),
            "earthquake": {**vars(quake), "origin": iso(quake.origin)} if quake else None,
            "sop": self.sop,
            "rehearses": self.rehearses,
            "threat": self.threat,
            "level": self.level,
            "first_arrival": iso(self.first_arrival),
            "reasons": [str(reason) for reason in self.reasons],
            "warnings": [str(warning) for warning in self.warnings],
        }


def iso(moment: datetime | None) -> str | None:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ") if moment else None
