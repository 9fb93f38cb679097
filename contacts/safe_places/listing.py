"""Reading the safe places, in the one order and with the one numbering that every page and poster uses."""

import hashlib
from collections.abc import Iterable
from itertools import count

from contacts.models import SafePlace, VulnerableArea

Numbered = list[tuple[int, SafePlace]]


def stamp() -> str:
    """Changes whenever a zone or a place is added, saved or removed. It reads no outline or route."""
    zones = VulnerableArea.objects.order_by("pk").values_list("pk", "changed_at", "name", "population")
    places = SafePlace.objects.values_list("pk", "changed_at")
    return hashlib.sha256(repr([list(zones), list(places)]).encode()).hexdigest()[:16]


def numbered(places: Iterable[SafePlace]) -> Numbered:
    """One zone's places by kind, and then as they were entered, so that the Director's first choice comes first."""
    return list(enumerate(sorted(places, key=lambda place: (SafePlace.Kind.values.index(place.kind), place.pk)), 1))


def foremost(places: Numbered) -> Numbered:
    """In the order in which to keep them where not all fit: the first of each kind, then the second."""
    turns = {kind: count() for kind in SafePlace.Kind.values}
    return sorted(places, key=lambda entry: next(turns[entry[1].kind]))
