"""The sea-level readings in an event's bulletins."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from bulletins.model import GaugeReading
from contacts.models import Country
from sop.models import Bulletin


@dataclass(frozen=True)
class Gauge:
    reading: GaugeReading
    distance_km: float | None


def latest_readings(ordered: Sequence[Bulletin], country: Country) -> list[Gauge]:
    """The latest reading of each gauge, nearest to us first."""
    latest = {reading.place.upper(): reading for bulletin in ordered for reading in bulletin.reading.gauges}
    gauges = [Gauge(reading, _distance(reading, country)) for reading in latest.values()]
    return sorted(gauges, key=lambda gauge: math.inf if gauge.distance_km is None else gauge.distance_km)


def _distance(reading: GaugeReading, country: Country) -> float | None:
    if reading.latitude is None or reading.longitude is None:
        return None
    return country.territory.distance_km(reading.latitude, reading.longitude)
