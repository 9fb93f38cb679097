"""The zones' outlines and safe places. It holds no level, so a phone can keep it until a zone changes."""

from collections.abc import Sequence
from typing import Any

import shapely
from django.urls import reverse

from contacts import safe_places
from contacts.geometry import Point
from contacts.models import Country, SafePlace, VulnerableArea
from contacts.safe_places import signs
from contacts.safe_places.withholding import offered
from publish.map import assets, coast, wording
from publish.map.packing import UNITS, as_json, metres, packed

MOST_POINTS = 20_000
# In degrees.
_FINEST = 0.00005
_COARSEST = 0.0004
_SIGNS = {"view": signs.VIEW, "arrow": signs.ARROW, **signs.SHAPES}


def version(country: Country) -> str:
    """It reads no outline, because the status page waits for it."""
    words = []
    for language in country.languages or [country.language]:
        with country.localised(language):
            words.append(wording.for_script(country))
    facts = (country.code, country.areas_complete, country.time_zone)
    return assets.digest(repr((assets.release(), safe_places.stamp(), facts, words, _SIGNS)))


def draw(country: Country, language: str) -> str:
    drawn_at = version(country)  # first, so that a change made meanwhile gives another
    zones = list(VulnerableArea.objects.all())
    places = offered(SafePlace.objects.all())
    outlines, tolerance = _simplified([zone.outline for zone in zones])
    return as_json(
        {
            "version": drawn_at,
            "coast": f"{reverse('publish:map_coast')}?{coast.version(country)}",
            "words": wording.for_script(country),
            "signs": _SIGNS,
            "timeZone": country.time_zone,
            "units": UNITS,
            "error": metres(tolerance),
            "complete": country.areas_complete and bool(zones),
            "zones": [
                {
                    "id": zone.pk,
                    "name": zone.name,
                    "rings": [packed(ring.exterior.coords) for ring in rings],
                    "label": packed(max(rings, key=shapely.area).point_on_surface().coords) if rings else [],
                    "places": [_place(*pair, language) for pair in places.get(zone.pk, [])],
                }
                for zone, rings in zip(zones, outlines, strict=True)
            ],
        }
    )


def _simplified(outlines: Sequence[Sequence[Sequence[Point]]]) -> tuple[list[list[Any]], float]:
    """And how far an edge may have moved."""
    shapes = [[shapely.Polygon(ring) for ring in outline if len(ring) > 3] for outline in outlines]
    tolerance = _FINEST
    while True:
        thinned = [[ring.simplify(tolerance) for ring in rings] for rings in shapes]
        points = sum(len(ring.exterior.coords) for rings in thinned for ring in rings)
        if points <= MOST_POINTS or tolerance >= _COARSEST:
            return thinned, tolerance
        tolerance *= 2


def _place(number: int, place: SafePlace, language: str) -> dict[str, object]:
    return {
        "number": number,
        "kind": place.kind,
        "name": place.name,
        "directions": place.directions_in(language),
        "points": packed(place.points),
    }
