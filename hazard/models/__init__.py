from hazard.models.earthquake import Earthquake, EarthquakeReport
from hazard.models.estimates import Spread, ZoneTimes
from hazard.models.feed import Feed, Service
from hazard.models.gauges import GaugeWatch, Readings, Sighting, StationChoice
from hazard.models.maps import Backdrop, KmzPicture, KmzReading

__all__ = [
    "Backdrop",
    "Earthquake",
    "EarthquakeReport",
    "Feed",
    "GaugeWatch",
    "KmzPicture",
    "KmzReading",
    "Readings",
    "Service",
    "Sighting",
    "Spread",
    "StationChoice",
    "ZoneTimes",
]
