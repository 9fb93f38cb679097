"""A scenario from any epicentre and magnitude. Its arrival times are our estimates, and its heights are made up."""

import math
from typing import Any

from django.utils.formats import number_format
from django.utils.translation import gettext as _

from bulletins.model import Earthquake, Level
from bulletins.territories import TERRITORIES, ForecastPoint, distance_km
from bulletins.writer import Outlook
from drills.scenarios import GAUGE_LAG, HOUR, THREE_HOUR_LIST, Scenario, band
from hazard.gauges.made_up import HEIGHTS, minutes_to_fade
from hazard.travel import child, ends, grid
from hazard.travel.fields import SourceField
from sop.deciding.all_clear import DAMAGING_METRES

DEPTH_KM = 20
FIRST_MESSAGE, FORECAST = 6, 25  # minutes after the origin, as in the handbooks
NAMED_AFTER_KM = 300
OCEAN_KM = 1000  # beyond this a wave falls off only with the square root of the distance, as a ring does
GAUGES, PERIOD_MINUTES, LEAST_SEEN_M = 12, 20, 0.05


class Unusable(Exception):
    """Why there is no scenario, worded for the Director."""


def work_out(latitude: float, longitude: float, magnitude: float) -> dict[str, Any]:
    """What a drill stores. It takes a few seconds, so call it outside the events' lock."""
    source = ends.source(latitude, longitude, magnitude)
    arrivals: dict[str, list[tuple[str, int]]] = {}
    if len(source.point):
        try:
            field = SourceField.from_bytes(source, child.spread(latitude, longitude, magnitude)[0])
        except child.Failed as error:
            raise Unusable(_("The travel times could not be worked out: %(cause)s") % {"cause": error}) from None
        for code, territory in TERRITORIES.items():
            for point in territory.points:
                if found := field.at(point.latitude, point.longitude):
                    arrivals.setdefault(code, []).append((point.name, max(1, math.floor(found.minutes))))
    if not arrivals:
        raise Unusable(_("No wave from there reaches the Caribbean. Choose a point in the Atlantic or by its shore."))
    return {"latitude": latitude, "longitude": longitude, "magnitude": magnitude, "arrivals": arrivals}


def build(stored: dict[str, Any], code: str) -> Scenario:
    """For the territory `code`, whose first wave decides how long it runs."""
    latitude, longitude, magnitude = stored["latitude"], stored["longitude"], stored["magnitude"]
    quake = Earthquake(None, magnitude, latitude, longitude, DEPTH_KM, _location(latitude, longitude))
    arrivals = {each: [(name, minutes) for name, minutes in rows] for each, rows in stored["arrivals"].items()}
    waves = sorted(
        (minutes, each, name, _metres(quake, point), point.latitude, point.longitude)
        for each, rows in arrivals.items()
        for name, minutes in rows
        for point in TERRITORIES[each].points
        if point.name == name
    )
    reach_km = 300 if magnitude <= 7.5 else 1000 if magnitude <= 7.8 else None  # the centre's criteria
    is_harmless = magnitude <= 7.0
    heights = {each: None if is_harmless else band(max(row[3] for row in waves if row[1] == each)) for each in arrivals}
    seen = [row for number, row in enumerate(waves) if (number < GAUGES or row[1] == code) and row[3] >= LEAST_SEEN_M]
    gauges = [(name[:20], at + GAUGE_LAG, metres, PERIOD_MINUTES, y, x) for at, _code, name, metres, y, x in seen]
    is_near = any(
        distance_km(latitude, longitude, *row[4:]) <= reach_km if reach_km else row[0] <= THREE_HOUR_LIST
        for row in waves
    )
    # Late enough for an all clear that is not early, by the bulletins' table and by our made-up gauges.
    damaging = [at for _name, at, metres, *_rest in gauges if metres >= DAMAGING_METRES]
    if heights.get(code):
        fading = [(at, max(metres, HEIGHTS[heights[code]])) for at, each, _name, metres, *_at in waves if each == code]
        damaging += [at + GAUGE_LAG + minutes_to_fade(metres, DAMAGING_METRES) for at, metres in fading]
    return Scenario(
        _title(quake),
        quake,
        first=Outlook.NO_THREAT if is_harmless else Level.POSSIBLE if is_near else Outlook.INVESTIGATING,
        messages=[FIRST_MESSAGE, FORECAST],
        final=max([FORECAST, *damaging]) + 2 * HOUR,
        heights=heights,
        arrivals=arrivals,
        gauges=[] if is_harmless else gauges,
        reach_km=reach_km,
    )


def _metres(quake: Earthquake, point: ForecastPoint) -> float:
    """Abe's rule (1989), from magnitude and distance alone. It knows nothing of coasts, so it is no forecast."""
    magnitude = quake.magnitude or 0
    km = distance_km(quake.latitude or 0, quake.longitude or 0, point.latitude, point.longitude)
    spread = min(km, math.sqrt(km * OCEAN_KM))
    return round(float(10 ** (magnitude - 5.55) / max(spread, 10 ** (magnitude / 2 - 2.25))), 2)


def _location(latitude: float, longitude: float) -> str:
    nearest = min(TERRITORIES.values(), key=lambda territory: territory.distance_km(latitude, longitude))
    if Earthquake(latitude=latitude, longitude=longitude).is_local:
        is_near = nearest.distance_km(latitude, longitude) <= NAMED_AFTER_KM
        return f"{nearest.name.upper()} REGION" if is_near else "CARIBBEAN REGION"
    return "ATLANTIC OCEAN" if grid.km_to_sea(latitude, longitude) == 0 else "ATLANTIC COAST"


def _title(quake: Earthquake) -> str:
    latitude, longitude = quake.latitude or 0, quake.longitude or 0
    figures = {"magnitude": quake.magnitude or 0, "latitude": latitude, "longitude": longitude}
    text = _("Magnitude %(magnitude)s at latitude %(latitude)s, longitude %(longitude)s")
    return text % {name: number_format(value, 1) for name, value in figures.items()}
