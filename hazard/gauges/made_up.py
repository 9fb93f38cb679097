"""Readings for rehearsals and the demo. They follow the bulletins' gauge table, their heights and the arrival times."""

import math
import zlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from bulletins.model import Bulletin, GaugeReading, Level, Threat
from hazard.epicentres import Epicentre
from hazard.gauges.stations import Station
from hazard.sea_level.model import Record, minute_of
from sop.models import Event
from sop.telling.wording import place
from sop.tracking.verdicts import in_order

# Metres for a coast in each of the centre's bands. None is under 0.3 m.
HEIGHTS: dict[str | None, float] = {None: 0.15, Level.UP_TO_1M: 0.7, Level.UP_TO_3M: 2.1, Level.OVER_3M: 3.8}
HEIGHTS |= {Level.ADVISORY: 0.7, Level.POSSIBLE: 0.7, Level.WATCH: 0.7, Level.WARNING: 2.1}
SAME_GAUGE_KM = 12  # the table gives positions to a tenth of a degree
KM_A_MINUTE = 10  # in the open sea; only where there is no estimate
HISTORY = 240  # minutes of readings before the origin
FADES_IN = 35  # minutes


@dataclass(frozen=True)
class Script:
    """What the bulletins say, or are going to."""

    gauges: tuple[GaugeReading, ...] = ()
    heights: Mapping[str, float] = field(default_factory=dict)  # by territory


@dataclass(frozen=True)
class Wave:
    start: int
    crest: int
    metres: float
    period: int


# A wave shows on a gauge before a bulletin reports it, so the apps that hold the later bulletins say what is to come.
foresight: list[Callable[[Event], Script | None]] = []


def script_in(bulletins: Iterable[Bulletin]) -> Script:
    gauges: dict[str, GaugeReading] = {}
    heights: dict[str, float] = {}
    for bulletin in bulletins:
        gauges |= {row.place: row for row in bulletin.gauges}
        heights |= {row.territory: HEIGHTS[row.level] for row in bulletin.forecast.mentions}
    return Script(tuple(gauges.values()), heights)


def script_of(event: Event, country: str) -> Script:
    told = script_in(row.reading for row in in_order(event.bulletins.all()))
    foreseen = next(filter(None, (source(event) for source in foresight)), None)
    if foreseen:
        gauges = {row.place: row for row in (*foreseen.gauges, *told.gauges)}
        return Script(tuple(gauges.values()), foreseen.heights or told.heights)
    ours = {country: HEIGHTS[event.level or Level.POSSIBLE]} if event.threat == Threat.THREATENED else {}
    return Script(told.gauges, {**ours, **told.heights})


def with_table(stations: list[Station], script: Script, country: str) -> tuple[list[Station], dict[str, GaugeReading]]:
    """The stations, with any that only the table has, and the table's row for each station that it lists."""
    stations = list(stations)
    rows: dict[str, GaugeReading] = {}
    for row in script.gauges:
        if row.latitude is None or row.longitude is None or not (row.time and row.amplitude_m):
            continue
        distances = {each: each.km_from(row.latitude, row.longitude) for each in stations if each.is_on}
        nearest = min(distances, key=lambda each: distances[each], default=None)
        if nearest is None or distances[nearest] > SAME_GAUGE_KM:
            name, _, last = row.place.rpartition(" ")
            name, territory = (name, last) if len(last) == 2 else (row.place, "")
            key = f"{'dart' if row.place.startswith('DART') else 'ioc'}:{row.place}"
            nearest = Station(key, place(name), territory, row.latitude, row.longitude, ours=territory == country)
            stations.append(nearest)
        twins = [each for each in stations if (each.latitude, each.longitude) == (nearest.latitude, nearest.longitude)]
        rows |= dict.fromkeys((each.key for each in twins), row)
    return stations, rows


def wave_at(
    station: Station, source: Epicentre, expected: int | None, script: Script, row: GaugeReading | None
) -> Wave | None:
    origin, km = minute_of(source.origin), station.km_from(source.latitude, source.longitude)
    start = origin + max(2, round(km / KM_A_MINUTE)) if expected is None else max(expected, origin + 1)
    if row and row.time and row.amplitude_m:
        crest = minute_of(row.time)
        start = min(crest - 8 if expected is None else start, crest - 4)
        return Wave(start, crest, row.amplitude_m, max(row.period_minutes or 20, 10))
    if station.deep:
        is_tsunami = bool(script.heights or script.gauges)
        metres = 0.25 * 10 ** ((source.magnitude or 7.5) - 8.5) * (500 / max(km, 100)) ** 0.5 * is_tsunami
    else:
        metres = script.heights.get(station.territory, 0)
    if not metres or (station.ours and metres == HEIGHTS[None]):  # "under 0.3 m" should alarm nobody
        return None
    period = 16 + zlib.crc32(station.name.encode()) % 12
    return Wave(start, start + period // 3, metres, period)


def carried_on(shown: Wave | None, until: int, planned: Wave | None) -> Wave | None:
    """The wave to go on with, where readings up to `until` were made with `shown`.

    Our estimate and later bulletins change the plan, but only what is still to come may follow it.
    """
    if shown and shown.start < until:
        return shown
    if planned and planned.start < until:
        return replace(planned, start=until, crest=max(planned.crest, until + min(planned.crest - planned.start, 4)))
    return planned


def minutes_to_fade(metres: float, to: float) -> int:
    return math.ceil(FADES_IN * math.acosh(max(1, metres / to)))


def record(station: Station, since: int, now: int, wave: Wave | None = None) -> Record:
    """A reading depends only on its station, its minute and the wave, which `carried_on` keeps steady."""
    times = np.arange(since - HISTORY, now + 1)
    seed = zlib.crc32(station.name.encode()) % 1000

    def swing(period: float) -> np.ndarray:
        return np.sin(2 * np.pi * times / period + seed)

    swell = swing(17 + seed % 7) + swing(29 + seed % 5) + 0.4 * swing(4.3)
    levels = 0.25 * swing(745.2) + 0.1 * swing(1436) + swell * (0.0005 if station.deep else 0.006)
    if wave:
        rise = wave.crest - wave.start
        grown = np.interp(times, [wave.start, wave.crest], [0.5, 1])
        begun = np.sin(np.pi / 2 * np.clip((times - wave.start) / min(rise, 4), 0, 1)) ** 2
        faded = 1 / np.cosh(np.clip((times - wave.crest) / FADES_IN, 0, 50))
        period = np.where(times < wave.crest, max(wave.period, 4 * rise * (rise < wave.period / 2)), wave.period)
        levels += wave.metres * np.cos(2 * np.pi * (times - wave.crest) / period) * grown * begun * faded
    return Record({"made up": dict(zip(times.tolist(), levels.round(4).tolist(), strict=True))}, station.deep, now)
