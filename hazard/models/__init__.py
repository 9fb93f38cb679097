from hazard.models.estimates import Spread, ZoneTimes
from hazard.models.feed import Feed, Service
from hazard.models.gauges import GaugeWatch, Readings, Sighting, StationChoice

__all__ = ["Feed", "GaugeWatch", "Readings", "Service", "Sighting", "Spread", "StationChoice", "ZoneTimes"]
