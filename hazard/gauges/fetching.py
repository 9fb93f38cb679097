"""Asking a service for one station's readings, and storing them."""

from math import ceil
from urllib.parse import quote, urlencode

from django.utils import timezone
from django.utils.translation import gettext as _

from bulletins.text import storable
from hazard.gauges import traces
from hazard.gauges.stations import Station
from hazard.models import Readings, Service
from hazard.sea_level import replies
from hazard.sea_level.judging import judge
from hazard.sea_level.model import LOOKS_AHEAD, LOOKS_BACK, Levels, Record, minute_of, moment_of
from inbound.sources.base import RouteError
from inbound.sources.web import Site

KEPT = LOOKS_BACK + LOOKS_AHEAD  # minutes
OVERLAP = 60  # minutes that are asked for again, as a late transmission can fill a gap
CLOCKS_DIFFER = 10
LATELY = 180  # minutes that are judged when there is no event

_READERS = {Service.IOC: replies.read_ioc, Service.COOPS: replies.read_coops, Service.DART: replies.read_dart}


def record_of(row: Readings, deep: bool) -> Record:
    sensors = {name: dict(levels) for name, levels in row.sensors.items()}
    return Record(sensors, deep, max((max(levels) for levels in sensors.values()), default=None))


def fetch(site: Site, station: Station) -> None:
    """After a bad reply, the readings stay as they were."""
    row, now = Readings.objects.get(pk=station.key), minute_of(timezone.now())
    had = record_of(row, station.deep)
    since = max(now - LOOKS_BACK, min(had.until or 0, now) - OVERLAP)
    page = site.page(_path(station, since, now), row.modified if station.deep else "")
    if page.missing:
        raise RouteError(_("The service has no such station, or refuses us (%(status)d).") % {"status": page.status})
    try:
        new = Record() if page.status == 304 else _READERS[Service(station.service)](page.body)
    except replies.BadReply as error:
        raise RouteError(_(error.remark.template) % error.remark.values) from None
    row.fault, row.modified = "", storable(page.modified or row.modified)[:60]
    if (sensors := _joined(had, new, now)) != had.sensors:
        row.sensors, row.changed_at = {name: sorted(sensors[name].items()) for name in sensors}, timezone.now()
    finding = judge(record_of(row, station.deep), now - LATELY)
    row.lately = traces.dump_finding(traces.thinned(finding, now - LATELY))
    is_damaging = station.ours and finding.sure_wave
    row.damaging_at = moment_of(finding.last_damaging) if is_damaging and finding.last_damaging else None
    row.save()


def _path(station: Station, since: int, now: int) -> str:
    if station.deep:
        return f"/data/realtime2/{quote(station.code)}.dart"
    if station.service == Service.IOC:
        start, stop = (f"{moment_of(minute):%Y-%m-%dT%H:%M:%S}" for minute in (since, now + CLOCKS_DIFFER))
        asked = {"query": "data", "code": station.code, "timestart": start, "timestop": stop, "format": "json"}
        return f"/service.php?{urlencode(asked, safe=':')}"
    asked = {"station": station.code, "product": "one_minute_water_level", "datum": "MSL", "units": "metric"}
    asked |= {"time_zone": "gmt", "format": "json", "range": str(ceil((now - since) / 60)), "application": "TWFP"}
    return f"/api/prod/datagetter?{urlencode(asked)}"


def _joined(had: Record, new: Record, now: int) -> dict[str, Levels]:
    """A reading from the future would keep a dead station looking fresh."""
    sensors: dict[str, Levels] = {}
    for name, levels in (*had.sensors.items(), *new.sensors.items()):
        if kept := {at: level for at, level in levels.items() if now - KEPT <= at <= now + CLOCKS_DIFFER}:
            sensors.setdefault(storable(name), {}).update(kept)
    freshest = sorted(sensors, key=lambda name: -max(sensors[name]))[: replies.MAX_SENSORS]
    return {name: sensors[name] for name in freshest}
