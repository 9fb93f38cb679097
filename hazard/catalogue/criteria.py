"""What the centre's first product would probably be, by the criteria in PTWC's guide, and whether it would name us.

Whatever is not known is taken at its worst.
"""

from dataclasses import dataclass
from datetime import timedelta

from bulletins.model import Earthquake
from hazard.catalogue.solutions import Solution
from sop.rules.earthquake import FirstProduct

THREAT_FROM = 7.1
DEEP_KM = 100
INLAND_KM = 100
THREE_HOURS = 180  # minutes
FASTEST_KM_A_MINUTE = 16  # over the deepest trench
SLOW_KM_A_MINUTE = 8
WORTH_WAKING_FOR = timedelta(hours=1)  # after the first wave was due

_REACH_KM = {FirstProduct.WITHIN_300_KM: 300, FirstProduct.WITHIN_1000_KM: 1000}


@dataclass(frozen=True)
class Bearings:
    """Where an epicentre lies."""

    distance_km: float  # from our coast
    km_to_atlantic: float | None = None  # which takes in the Caribbean
    km_to_pacific: float | None = None
    travel_minutes: float | None = None  # of the first wave to us

    @property
    def is_off_the_atlantic(self) -> bool:
        return (self.km_to_atlantic or 0) > INLAND_KM or (self.km_to_pacific == 0 and bool(self.km_to_atlantic))

    @property
    def is_inland(self) -> bool:
        return self.is_off_the_atlantic and (self.km_to_pacific or 0) > INLAND_KM


def first_product(quake: Solution, bearings: Bearings) -> FirstProduct | None:
    if quake.magnitude is None:
        return None
    if quake.magnitude < (6.0 if Earthquake(latitude=quake.latitude, longitude=quake.longitude).is_local else 6.5):
        return FirstProduct.NONE
    if quake.magnitude < THREAT_FROM or (quake.depth_km or 0) >= DEEP_KM or bearings.is_inland:
        return FirstProduct.INFORMATION
    if quake.magnitude <= 7.5:
        return FirstProduct.WITHIN_300_KM
    return FirstProduct.WITHIN_1000_KM if quake.magnitude <= 7.8 else FirstProduct.WITHIN_3_HOURS


def threatens(quake: Solution, bearings: Bearings, *, pacific_coast: bool) -> bool:
    product = first_product(quake, bearings)
    if product is None or product in (FirstProduct.NONE, FirstProduct.INFORMATION):
        return False
    if bearings.is_off_the_atlantic and not pacific_coast:
        return False
    if bearings.distance_km <= _REACH_KM.get(product, 1000):
        return True
    minutes = bearings.distance_km / FASTEST_KM_A_MINUTE if bearings.travel_minutes is None else bearings.travel_minutes
    return product == FirstProduct.WITHIN_3_HOURS and minutes <= THREE_HOURS


def stays_urgent_for(bearings: Bearings) -> timedelta:
    """From the origin. An earthquake that is first heard of later than this wakes nobody."""
    minutes = bearings.distance_km / SLOW_KM_A_MINUTE if bearings.travel_minutes is None else bearings.travel_minutes
    return timedelta(minutes=min(minutes, THREE_HOURS)) + WORTH_WAKING_FOR


def shaking(magnitude: float | None, distance_km: float) -> float:
    """A rough rank: from 1, it was probably felt here. That is 70 km for magnitude 4, and 450 km for 6."""
    return 0 if magnitude is None else float(10 ** (0.4 * magnitude + 0.25)) / max(distance_km, 10)
