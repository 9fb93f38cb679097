from hazard.models.estimates import Spread, ZoneTimes
from hazard.models.feed import Feed, Service
from hazard.models.maps import Backdrop, KmzPicture, KmzReading

__all__ = ["Backdrop", "Feed", "KmzPicture", "KmzReading", "Service", "Spread", "ZoneTimes"]
