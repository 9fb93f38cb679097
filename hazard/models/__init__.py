from hazard.models.earthquake import Earthquake, EarthquakeReport
from hazard.models.estimates import Spread, ZoneTimes
from hazard.models.feed import Feed, Service
from hazard.models.gauges import GaugeWatch, Readings, Sighting, StationChoice

__all__ = [
    "Earthquake",
    "EarthquakeReport",
    "Feed",
    "GaugeWatch",
    "Readings",
    "Service",
    "Sighting",
    "Spread",
    "StationChoice",
    "ZoneTimes",
]
