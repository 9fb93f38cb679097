from hazard.models.earthquake import Earthquake, EarthquakeReport
from hazard.models.estimates import Spread, ZoneTimes
from hazard.models.feed import Feed, Service

__all__ = ["Earthquake", "EarthquakeReport", "Feed", "Service", "Spread", "ZoneTimes"]
