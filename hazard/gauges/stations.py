"""The stations that we know, and which of them to watch."""

import csv
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files

from django.conf import settings

from bulletins.territories import TERRITORIES, distance_km
from hazard.epicentres import Epicentre
from hazard.models import Feed, Service, StationChoice

SERVICES = (Service.COOPS, Service.IOC, Service.DART)  # where two carry one gauge, the first is the quicker
ALSO_OURS_KM = 15  # across the border of a shared island
SAME_PLACE_KM = 1
MOST_OURS = 24
NEAREST_GAUGES = 6
NEAREST_BUOYS = 2
NEIGHBOURS = 2  # watched in place of ours, where we have none


@dataclass(frozen=True)
class Station:
    key: str
    name: str
    territory: str
    latitude: float
    longitude: float
    ours: bool = False
    is_on: bool = True
    added: bool = False

    @property
    def service(self) -> str:
        return self.key.partition(":")[0]

    @property
    def code(self) -> str:
        return self.key.partition(":")[2]

    @property
    def deep(self) -> bool:
        return self.service == Service.DART

    def km_from(self, latitude: float, longitude: float) -> float:
        return distance_km(self.latitude, self.longitude, latitude, longitude)


@cache
def _shipped(country: str) -> tuple[Station, ...]:
    stations = []
    for row in csv.DictReader((files("hazard") / "data/stations.csv").read_text("utf-8").splitlines()):
        at = float(row["latitude"]), float(row["longitude"])
        ours = row["territory"] == country or TERRITORIES[country].distance_km(*at) <= ALSO_OURS_KM
        key = f"{row['service']}:{row['code']}"
        stations.append(Station(key, row["name"], row["territory"], *at, ours, ours or row["prompt"] == "yes"))
    return tuple(stations)


def known(country: str) -> list[Station]:
    """The Director's own first, and then those shipped, with the Director's switches."""
    choices = StationChoice.objects.in_bulk()
    own = [
        Station(key, row.name, country * row.is_ours, row.latitude, row.longitude, row.is_ours, row.is_on, added=True)
        for key, row in sorted(choices.items())
        if row.name
    ]
    for station in _shipped(country):
        if station.key not in choices:
            own.append(station)
        elif not choices[station.key].name:
            own.append(replace(station, is_on=choices[station.key].is_on))
    return own


def feeds_on() -> set[str]:
    on = Feed.objects.filter(is_on=True, pk__in=SERVICES).values_list("pk", flat=True)
    return set() if settings.TWFP_DEMO else set(on)


def choose(stations: Iterable[Station], country: str, on: Collection[str], source: Epicentre | None) -> list[Station]:
    """Ours, even if their feed is off, and then those that can be read nearest the source."""
    usable = [each for each in stations if each.is_on and (each.ours or each.service in on)]
    usable.sort(key=lambda each: (each.service not in on, not each.added, each.service != Service.COOPS))
    ours = _first((each for each in usable if each.ours), MOST_OURS)
    gauges = [each for each in usable if not (each.ours or each.deep)]
    if not any(each.service in on for each in ours):
        to_us = TERRITORIES[country].distance_km
        ours += _first(sorted(gauges, key=lambda each: to_us(each.latitude, each.longitude)), NEIGHBOURS)
    if source is None:
        return ours
    buoys = [each for each in usable if each.deep and not each.ours]
    for others, count in ((gauges, NEAREST_GAUGES), (buoys, NEAREST_BUOYS)):
        nearest = _first(sorted(others, key=lambda each: each.km_from(source.latitude, source.longitude)), count)
        ours += [each for each in nearest if each not in ours]
    return ours


def _first(stations: Iterable[Station], count: int) -> list[Station]:
    """One for each place, but whatever the Director added."""
    chosen: list[Station] = []
    for station in stations:
        is_twin = any(station.km_from(each.latitude, each.longitude) < SAME_PLACE_KM for each in chosen)
        if station.added or not is_twin:
            chosen.append(station)
        if len(chosen) == count:
            break
    return chosen
