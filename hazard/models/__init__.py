from hazard.models.estimates import Spread, ZoneTimes
from hazard.models.feed import Feed, Service

__all__ = ["Feed", "Service", "Spread", "ZoneTimes"]
