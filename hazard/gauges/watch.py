"""The stations being watched, and what each shows now. A job has done the judging, so these are cheap."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache

from django.conf import settings
from django.utils import timezone

from contacts.models import Country
from hazard.gauges import following, made_up, stations, words
from hazard.gauges.fetching import LATELY
from hazard.gauges.stations import Station
from hazard.gauges.traces import Trace, load_finding, thinned
from hazard.models import Readings
from hazard.sea_level.judging import judge
from hazard.sea_level.model import minute_of, moment_of
from sop.models import Event
from sop.tracking import clocks


@dataclass(frozen=True)
class Watched:
    name: str
    latitude: float
    longitude: float
    state: str  # "wave", "quiet", "doubtful" or "no_data"
    summary: str  # in the reader's language
    expected: datetime | None  # by the event's clock
    made_up: bool
    by_centre: bool = False  # `expected` is the centre's time, and not our estimate
    is_early: bool = False  # it is quiet, but no wave could have come yet


def for_event(event: Event) -> list[Watched]:
    return [_watched(trace) for trace in event_traces(event)]


def for_idle() -> list[Watched]:
    return [_watched(trace) for trace in idle_traces()]


def _watched(trace: Trace) -> Watched:
    expected = None if trace.expected is None else moment_of(trace.expected)
    at = trace.station.latitude, trace.station.longitude
    said = trace.state, words.summary(trace)
    return Watched(words.name(trace), *at, *said, expected, trace.made_up, trace.by_centre, trace.is_early)


def event_traces(event: Event) -> list[Trace]:
    """While it is open they age by the clock, so they go stale if the job stops. A closed event's stay as they were."""
    traces = following.stored(event)
    now = minute_of(clocks.of(event).now())
    return [replace(trace, now=now) for trace in traces] if event.is_open else traces


def idle_traces() -> list[Trace]:
    """Our own stations, over the last few hours."""
    country, on, now = Country.current().code, stations.feeds_on(), minute_of(timezone.now())
    chosen = stations.choose(stations.known(country), country, stations.SERVICES if settings.TWFP_DEMO else on, None)
    if settings.TWFP_DEMO:
        return [_calm(station, now) for station in chosen]
    rows, traces = Readings.objects.defer("sensors").in_bulk([station.key for station in chosen]), []
    for station in chosen:
        row = rows.get(station.key) or Readings()
        trace = Trace(station, now - LATELY, now, load_finding(row.lately))
        traces.append(replace(trace, fault=row.fault, feed_is_off=station.service not in on))
    return traces


@lru_cache(maxsize=stations.MOST_OURS)
def _calm(station: Station, now: int) -> Trace:
    finding = judge(made_up.record(station, now - LATELY, now), now - LATELY)
    return Trace(station, now - LATELY, now, thinned(finding, now - LATELY), made_up=True)
