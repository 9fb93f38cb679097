"""The job that judges each followed event's stations, off the alert's path, and stores the result."""

from dataclasses import replace
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from contacts.models import Country
from core.containment import each, in_turn
from hazard import arrivals, epicentres
from hazard.epicentres import Epicentre
from hazard.gauges import alarms, fetching, following, made_up, stations, words
from hazard.gauges.stations import Station
from hazard.gauges.traces import SHOWN_BEFORE, Trace, in_order, thinned
from hazard.models import GaugeWatch, Readings
from hazard.sea_level.judging import judge
from hazard.sea_level.model import Finding, minute_of
from logbook.log import record
from sop.models import Event
from sop.tracking import clocks

CENTRES_POINT_KM = 20  # within which the centre's time for a forecast point is the gauge's too
LINES_KEPT = timedelta(days=30)  # after closing, of a station that saw no wave


def keep_current() -> None:
    each(following.events(), lambda event: in_turn(lambda: update(event), lambda: alarms.check(event)))


def update(event: Event) -> None:
    country, had = Country.current(), {trace.station.key: trace for trace in following.stored(event)}
    source, on = epicentres.of(event), stations.feeds_on()
    if not (on or following.is_made_up(event)):
        return
    origin, now = minute_of(following.origin_of(event)), minute_of(clocks.of(event).now())
    blank = Trace(Station("", "", "", 0, 0), origin, now, Finding())
    if following.is_made_up(event):
        traces = _made_up(event, country.code, source, blank, had)
    else:
        traces = _real(event, country.code, source, blank, had, on)
    if (traces := in_order(traces)) != list(had.values()):
        _store(event, country, traces)


def _real(
    event: Event, country: str, source: Epicentre | None, blank: Trace, had: dict[str, Trace], on: set[str]
) -> list[Trace]:
    known = stations.known(country)
    chosen = [each for each in stations.choose(known, country, on, source) if event.is_open or each.ours]
    # A revised epicentre must not drop a station that has seen the wave.
    chosen += [each for each in known if each not in chosen and each.is_on and _saw_wave(had.get(each.key))]
    rows = Readings.objects.defer("sensors", "lately").in_bulk([station.key for station in chosen])
    traces = []
    for trace in _planned(event, chosen, blank, had):
        station, row = trace.station, rows.get(trace.station.key)
        trace = replace(trace, feed_is_off=station.service not in on, fault=row.fault if row else "")
        trace = replace(trace, basis=f"{trace.origin} {row.changed_at if row else ''}")
        if station.key in had and (had[station.key].basis == trace.basis or not row):
            trace = replace(trace, finding=had[station.key].finding)
        elif row:
            finding = judge(fetching.record_of(row, station.deep), trace.origin)
            trace = replace(trace, finding=thinned(finding, trace.origin - SHOWN_BEFORE))
        traces.append(trace)
    keys = {station.key for station in chosen}
    return traces + [trace for key, trace in had.items() if key not in keys and not event.is_open]


def _saw_wave(trace: Trace | None) -> bool:
    return bool(trace and trace.finding.wave)


def _made_up(event: Event, country: str, source: Epicentre | None, blank: Trace, had: dict[str, Trace]) -> list[Trace]:
    script = made_up.script_of(event, country)
    known, table = made_up.with_table(stations.known(country), script, country)
    chosen = stations.choose(known, country, stations.SERVICES, source)
    chosen += [each for each in known if each not in chosen and _saw_wave(had.get(each.key))]
    traces = []
    for trace in _planned(event, chosen, blank, had):
        station = trace.station
        if station.ours and event.first_arrival and not trace.by_centre:  # the Director may have put ours later
            trace = replace(trace, expected=max(trace.expected or 0, minute_of(event.first_arrival)))
        wave = made_up.wave_at(station, source, trace.expected, script, table.get(station.key)) if source else None
        if (shown := had.get(station.key)) and shown.now <= trace.now:  # unless an exercise's clock was put back
            wave = made_up.carried_on(shown.made_up_wave, shown.now, wave)
        trace = replace(trace, made_up=True, made_up_wave=wave, basis=f"{trace.origin} {trace.now} {wave}")
        if station.key in had and had[station.key].basis == trace.basis:
            finding = had[station.key].finding
        else:
            finding = judge(made_up.record(station, trace.origin, trace.now, wave), trace.origin)
        traces.append(replace(trace, finding=thinned(finding, trace.origin - SHOWN_BEFORE)))
    return traces


def _planned(event: Event, chosen: list[Station], blank: Trace, had: dict[str, Trace]) -> list[Trace]:
    """Each with its expected arrival: the centre's for a point beside it, or else our estimate."""
    given = [row for bulletin in event.bulletins.order_by("issued", "id") for row in bulletin.reading.arrivals]
    points = {(row.latitude, row.longitude): row.time for row in given if row.latitude and row.longitude}
    windows = arrivals.at(event, [(each.latitude, each.longitude) for each in chosen])
    ours = [minute_of(window.expected) if window else None for window in windows or ()]
    if windows is None:  # a revised source keeps the old times until its own are ready
        before = had if arrivals.on_grid(event) else {}
        ours = [before.get(each.key, blank).expected for each in chosen]
    traces = []
    for station, estimate in zip(chosen, ours, strict=True):
        km, time = min(((station.km_from(*at), time) for at, time in points.items()), default=(0, None))
        by_centre = time is not None and km <= CENTRES_POINT_KM
        expected = minute_of(time) if time and by_centre else estimate
        traces.append(replace(blank, station=station, expected=expected, by_centre=by_centre))
    return traces


def _store(event: Event, country: Country, traces: list[Trace]) -> None:
    rows = [trace.dump() for trace in traces]
    with transaction.atomic(), country.localised():
        watch, _ = GaugeWatch.objects.select_for_update().get_or_create(event=event)
        for trace in traces:
            if trace.finding.sure_wave and trace.station.key not in watch.logged:
                watch.logged.append(trace.station.key)
                record("gauge.wave_seen", words.line(trace), topic=event.topic, station=trace.station.key)
        watch.traces, watch.version, watch.thinned = rows, watch.version + 1, False
        watch.save()


def tidy() -> None:
    now = timezone.now()
    Readings.objects.filter(asked_at__lt=now - timedelta(minutes=fetching.KEPT)).delete()
    for watch in GaugeWatch.objects.filter(thinned=False, event__closed_at__lt=now - LINES_KEPT):
        for row in watch.traces:
            if row["finding"]["onset"] is None:
                row["finding"]["trace"] = []
        watch.thinned, watch.version = True, watch.version + 1
        watch.save()
