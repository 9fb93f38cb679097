"""Keeping from the public any assembly point or shelter that lies inside an evacuation zone.

The status page waits for this, so it is plain arithmetic, and the outlines are read only after a change.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from contacts.models import SafePlace, VulnerableArea
from contacts.safe_places.listing import Numbered, numbered

LOW_KINDS = (SafePlace.Kind.ASSEMBLY, SafePlace.Kind.SHELTER)  # a refuge building is meant to stand in a zone
_Spot = tuple[float, float, int]  # latitude, longitude and the place's id


def offered(places: Iterable[SafePlace]) -> dict[int, Numbered]:
    """What the public may be shown, by zone. A withheld place keeps its number, so the rest match the manual."""
    by_zone: dict[int, list[SafePlace]] = {}
    for place in places:
        by_zone.setdefault(place.zone_id, []).append(place)
    unsafe = withheld() if by_zone else ()
    return {zone: [pair for pair in numbered(own) if pair[1].pk not in unsafe] for zone, own in by_zone.items()}


def withheld() -> frozenset[int]:
    """The ids of the places for which `Ground.floods` warns."""
    low = SafePlace.objects.filter(kind__in=LOW_KINDS).values_list("pk", "points")
    spots = tuple(sorted((points[0][1], points[0][0], pk) for pk, points in low if points))
    return _flooded(spots, tuple(VulnerableArea.objects.values_list("pk", "changed_at"))) if spots else frozenset()


@lru_cache(maxsize=1)
def _flooded(spots: tuple[_Spot, ...], _state_of_zones: object) -> frozenset[int]:
    outlines = VulnerableArea.objects.values_list("outline", flat=True)
    return frozenset(pk for outline in outlines for ring in outline if len(ring) > 2 for pk in _within(ring, spots))


def _within(ring: Sequence[Sequence[float]], spots: Sequence[_Spot]) -> Iterator[int]:
    """Those inside the ring or on it. They come from south to north, so each edge meets only those beside it."""
    west, east = min(x for x, _y in ring), max(x for x, _y in ring)
    spots = [spot for spot in spots if west <= spot[1] <= east]
    latitudes, inside = [spot[0] for spot in spots], set[int]()
    for ends in zip(ring, [*ring[1:], ring[0]], strict=True):
        (x1, y1), (x2, y2) = ends if ends[0][1] <= ends[1][1] else ends[::-1]
        for y, x, pk in spots[bisect_left(latitudes, y1) : bisect_right(latitudes, y2)]:
            side = (x2 - x1) * (y - y1) - (y2 - y1) * (x - x1)
            if side == 0 and min(x1, x2) <= x <= max(x1, x2):
                yield pk
            elif side > 0 and y < y2:
                inside ^= {pk}
    yield from inside
