"""Putting a feed's figures to the centre's criteria. It can take a moment, so it runs outside any lock."""

from dataclasses import asdict, replace
from datetime import timedelta

from bulletins.territories import distance_km
from contacts.models import Country
from core.containment import contained
from hazard.catalogue import criteria
from hazard.catalogue.criteria import Bearings
from hazard.catalogue.solutions import Solution
from hazard.epicentres import Epicentre
from hazard.models import EarthquakeReport


def report(service: str, quake: Solution, country: Country) -> EarthquakeReport:
    """Not saved, and with no earthquake yet."""
    bearings = _bearings(quake, country)
    return EarthquakeReport(
        **asdict(quake) | {"ids": list(quake.ids)},
        service=service,
        distance_km=bearings.distance_km,
        product=criteria.first_product(quake, bearings) or "",
        threatens=criteria.threatens(quake, bearings, pacific_coast=country.territory.pacific_coast),
        urgent_until=quake.origin + criteria.stays_urgent_for(bearings),
        first_magnitude=quake.magnitude,
    )


def _bearings(quake: Solution, country: Country) -> Bearings:
    """What fails is left unknown, which leans towards waking."""
    where = quake.latitude, quake.longitude
    bearings = Bearings(country.territory.distance_km(*where))
    if (quake.magnitude or 0) < criteria.THREAT_FROM:
        return bearings
    with contained("Finding the sea nearest an earthquake"):
        from hazard.travel import grid

        to_atlantic, to_pacific = (grid.km_to_sea(*where, ocean) for ocean in (grid.ATLANTIC, grid.PACIFIC))
        bearings = replace(bearings, km_to_atlantic=to_atlantic, km_to_pacific=to_pacific)
    with contained("Estimating an earthquake's travel time"):
        from hazard import arrivals

        rows = arrivals.from_epicentre(Epicentre(*where, quake.origin, quake.magnitude, quake.depth_km))
        placed = [(row.latitude, row.longitude) for row in rows if row.latitude and row.longitude]
        minutes = [(row.estimate.earliest - quake.origin) / timedelta(minutes=1) for row in rows if row.estimate]
        nearest = min([bearings.distance_km, *(distance_km(*where, *place) for place in placed)])
        return replace(bearings, distance_km=nearest, travel_minutes=min(minutes, default=None))
    return bearings
