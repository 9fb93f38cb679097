"""Which stations to ask, and when: ours now and then, and an event's every minute or two."""

import time
from datetime import datetime, timedelta
from functools import partial

from django.utils import timezone

from bulletins.text import storable
from contacts.models import Country
from hazard import feeds
from hazard.gauges import fetching, following, stations
from hazard.gauges.stations import Station
from hazard.models import Feed, Readings, Service
from inbound.sources.base import RouteError
from inbound.sources.web import Site, Unreachable

WHEN_IDLE = timedelta(minutes=10)
OURS_IN_EVENT = timedelta(minutes=1)
OTHERS_IN_EVENT = timedelta(minutes=2)
AFTER_CLOSING = timedelta(minutes=3)
BETWEEN_ROUNDS = timedelta(seconds=15)
LONGEST_ROUND = 60  # seconds; what is left waits for the next
GIVE_UP_AFTER = 3  # stations in a row with no answer, when it is the site that is down


# A job for each, so that a slow service holds up no other.
def poll_ioc() -> None:
    poll(Service.IOC)


def poll_coops() -> None:
    poll(Service.COOPS)


def poll_dart() -> None:
    poll(Service.DART)


def poll(service: str) -> None:
    feed = Feed.objects.filter(pk=service, is_on=True, due_at__lte=timezone.now()).first()
    paces = _paces(service) if feed else {}
    if not (feed and _due(paces, feed)):
        return
    feeds.poll(service, partial(_ask_each, paces, feed), BETWEEN_ROUNDS)
    # One station's fault shows on the feed, but counts as no failure, which would slow the others.
    if fault := next(iter(_faults(paces)), None):
        Feed.objects.filter(pk=service, failures=0).exclude(succeeded_at=None).update(fault=fault[:300])


def _paces(service: str) -> dict[Station, timedelta]:
    """The stations of a service that are wanted now, each with the time between two questions."""
    country = Country.current().code
    known = {station.key: station for station in stations.known(country) if station.is_on}
    paces = dict.fromkeys(stations.choose(known.values(), country, stations.feeds_on(), None), WHEN_IDLE)
    for event in following.events():
        for trace in () if following.is_made_up(event) else following.stored(event):
            if (station := known.get(trace.station.key)) and (event.is_open or station.ours):
                pace = (OURS_IN_EVENT if station.ours else OTHERS_IN_EVENT) if event.is_open else AFTER_CLOSING
                paces[station] = min(pace, paces.get(station, pace))
    return {station: pace for station, pace in paces.items() if station.service == service}


def _due(paces: dict[Station, timedelta], feed: Feed) -> list[Station]:
    """The longest unasked first, so that none is starved. A feed that has just been changed asks them all."""
    now, is_new = timezone.now(), not (feed.succeeded_at or feed.failures)
    asked: dict[str, datetime] = {} if is_new else dict(Readings.objects.values_list("key", "asked_at"))
    waited = {station: now - asked[station.key] if station.key in asked else timedelta.max for station in paces}
    due = (station for station, pace in paces.items() if not timedelta() <= waited[station] < pace)
    return sorted(due, key=lambda station: waited[station], reverse=True)


def _ask_each(paces: dict[Station, timedelta], feed: Feed, site: Site) -> None:
    began, silent = time.monotonic(), 0
    for station in _due(paces, feed):  # again, as another worker may just have had its turn
        Readings.objects.update_or_create(pk=station.key, defaults={"asked_at": timezone.now()})
        try:
            fetching.fetch(site, station)
            silent = 0
        except RouteError as error:
            Readings.objects.filter(pk=station.key).update(fault=storable(str(error))[:300])
            silent = silent + 1 if isinstance(error, Unreachable) else 0
            if error.retry_after or silent >= GIVE_UP_AFTER:
                raise
        if time.monotonic() - began > LONGEST_ROUND:
            break
    if len(faults := _faults(paces)) == len(paces):
        raise RouteError(faults[0])


def _faults(paces: dict[Station, timedelta]) -> list[str]:
    faults = dict(Readings.objects.exclude(fault="").values_list("key", "fault"))
    return [f"{station.name}: {faults[station.key]}" for station in paces if station.key in faults]
