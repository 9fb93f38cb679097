"""What the outside world does in the story: the centre's bulletins, the sea, and the partners' reports."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import StrEnum

from django.utils.translation import gettext_noop as _

from bulletins import model
from bulletins.model import GaugeReading, Level
from bulletins.samples import LEEWARD, LEEWARD_BANDS, LEEWARD_TRAVEL
from bulletins.writer import Message, arrival_at
from dispatch.models.reports import Kind
from hazard.gauges.made_up import HEIGHTS, Script


class Scene(StrEnum):
    """A stretch of time that passes at one press."""

    BULLETIN = "bulletin"
    REPORTS = "reports"
    WAVE = "wave"
    LOWER = "lower"
    FINAL = "final"


@dataclass(frozen=True)
class Pace:
    ends: int  # minutes after the earthquake
    step: int  # seconds by which the clock moves at a time
    least: int = 0  # minutes that it lasts even for a visitor who comes to it late


# Our first wave is due 31 minutes after the earthquake. Our gauges last show 0.3 m at about 95, which is two hours
# before the final message.
PACES = {
    Scene.BULLETIN: Pace(11, 240),
    Scene.REPORTS: Pace(25, 45, least=4),
    Scene.WAVE: Pace(40, 45, least=2),
    Scene.LOWER: Pace(45, 150),
    Scene.FINAL: Pace(225, 900),
}

# The waves prove smaller than the first forecast.
LOWER_BANDS = {
    Level.UP_TO_3M: ("DM", "GP", "MQ"),
    Level.UP_TO_1M: ("BB", "LC", "VC", "AG", "GD", "MS", "KN", "TT"),
}
# Place, minutes after the earthquake, metres, period in minutes, latitude, longitude.
GAUGES = (
    ("ROSEAU DM", 26, 1.65, 16, 15.3, -61.4),
    ("PORT ST CHARLES BB", 36, 0.74, 20, 13.3, -59.6),
    ("CALLIAQUA VC", 41, 0.52, 18, 13.1, -61.2),
    ("PRICKLY BAY GD", 62, 0.33, 20, 12.0, -61.8),
)


def _readings(origin: datetime) -> list[GaugeReading]:
    return [GaugeReading(row[0], origin + timedelta(minutes=row[1]), *row[2:]) for row in GAUGES]


def sea(origin: datetime) -> Script:
    heights = {code: HEIGHTS[level] for level, codes in LOWER_BANDS.items() for code in codes}
    return Script(tuple(_readings(origin)), heights)


def bulletin(scene: Scene, origin: datetime, now: datetime, number: int) -> Message:
    """The message that ends a scene. It lists only the waves that have come."""
    quake = replace(LEEWARD, origin=origin)
    seen = [row for row in _readings(origin) if row.time and row.time <= now]
    if scene == Scene.FINAL:
        return Message(model.Kind.FINAL, now, number, quake, gauges=seen)
    bands = LEEWARD_BANDS if scene == Scene.BULLETIN else LOWER_BANDS
    named = [code for codes in bands.values() for code in codes]
    arrivals = [arrival_at(code, origin + timedelta(minutes=LEEWARD_TRAVEL[code])) for code in named]
    return Message(model.Kind.THREAT, now, number, quake, coasts=bands, arrivals=arrivals, gauges=seen)


# These two leave the warning unanswered, for the visitor to reach by hand.
SILENT = ("East coast church bell", "Defence Force")


@dataclass(frozen=True)
class Cue:
    """A report. `when` is the share of its scene that has passed or, with no scene, the seconds since the warning."""

    scene: Scene | None
    when: float
    organisation: str
    kind: Kind
    zone: str = ""
    count: int | None = None
    text: str = ""


CUES = (
    Cue(None, 9, "Bridgetown harbour siren", Kind.SIREN_SOUNDED),
    Cue(None, 11, "West coast sirens", Kind.SIREN_SOUNDED),
    Cue(None, 14, "National radio", Kind.ON_AIR),
    Cue(Scene.REPORTS, 0.1, "National television", Kind.ON_AIR),
    Cue(Scene.REPORTS, 0.2, "South coast loudspeakers", Kind.SIREN_FAILED, text=_("No power. Using loudhailers.")),
    Cue(Scene.REPORTS, 0.3, "Emergency Management", Kind.SHELTER_OPEN, count=85),
    Cue(Scene.REPORTS, 0.45, "Police Service", Kind.ZONE_CLEARED, "Speightstown"),
    Cue(Scene.REPORTS, 0.6, "Police Service", Kind.ZONE_CLEARED, "Holetown"),
    Cue(Scene.REPORTS, 0.8, "Police Service", Kind.ZONE_CLEARED, "Bathsheba and Cattlewash"),
    Cue(Scene.REPORTS, 1, "Fire Service", Kind.NEED_HELP, "Worthing to Oistins", text=_("A care home needs a bus.")),
    Cue(Scene.WAVE, 0.1, "Police Service", Kind.ZONE_CLEARED, "Bridgetown and Carlisle Bay"),
    Cue(Scene.WAVE, 0.25, "Fire Service", Kind.HELP_OVER, "Worthing to Oistins"),
    Cue(Scene.WAVE, 0.3, "Fire Service", Kind.ZONE_CLEARED, "Worthing to Oistins"),
    Cue(Scene.WAVE, 0.6, "Emergency Management", Kind.SHELTER_OPEN, count=340),
)
