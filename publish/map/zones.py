"""The zones' outlines and safe places. It holds no level, so a phone can keep it until a zone changes."""

from collections.abc import Sequence
from typing import Any

import shapely
from django.urls import reverse

from contacts import safe_places
from contacts.geometry import Point
from contacts.models import Country, SafePlace, VulnerableArea
from contacts.safe_places.listing import numbered
from publish.map import assets, coast, wording
from publish.map.packing import UNITS, as_json, metres, packed

MOST_POINTS = 20_000
# In degrees.
_FINEST = 0.00005
_COARSEST = 0.0004


def version(country: Country) -> str:
    """It reads no outline, because the status page waits for it."""
    words = []
    for language in country.languages or [country.language]:
        with country.localised(language):
            words.append(wording.for_script(country))
    return assets.digest(repr((assets.release(), safe_places.stamp(), country.code, country.areas_complete, words)))


def draw(country: Country, language: str) -> str:
    drawn_at = version(country)  # first, so that a change made meanwhile gives another
    zones = list(VulnerableArea.objects.prefetch_related("safe_places"))
    outlines, tolerance = _simplified([zone.outline for zone in zones])
    return as_json(
        {
            "version": drawn_at,
            "coast": f"{reverse('publish:map_coast')}?{coast.version(country)}",
            "words": wording.for_script(country),
            "units": UNITS,
            "error": metres(tolerance),
            "complete": country.areas_complete and bool(zones),
            "zones": [
                {
                    "id": zone.pk,
                    "name": zone.name,
                    "rings": [packed(ring.exterior.coords) for ring in rings],
                    "label": packed(max(rings, key=shapely.area).point_on_surface().coords) if rings else [],
                    "places": [_place(*pair, language) for pair in numbered(zone.safe_places.all())],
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
