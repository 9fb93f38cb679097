"""Each zone's level, arrival time and safe places, and the pages that hold them when the status page cannot."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from html import escape

from django.utils.text import Truncator

from contacts.models import Country, SafePlace
from contacts.safe_places.listing import Numbered
from contacts.safe_places.withholding import offered
from core.containment import contained
from publish.pages import wording
from sop.rules.position import PublicLevel
from sop.tracking.nation import Picture

# In bytes. Pages are cut by an estimate, so that the status page can link to them without drawing them.
PAGE = 15_000
_ZONE_MARKUP, _PLACE_MARKUP = 300, 110
_LABEL = 16  # characters of a zone's name in a link to its page


@dataclass(frozen=True)
class Zone:
    """In no language yet."""

    id: int
    name: str  # "" for the rest of the coast
    level: PublicLevel
    first_arrival: datetime | None
    places: Numbered  # with their numbers on the map and the poster

    @property
    def label(self) -> str:
        return self.name or wording.rest()


Page = list[Zone]


def paged(picture: Picture, *, with_places: bool) -> list[Page]:
    """By name. Until the Director publishes the zones, only those under an alert, and with no places."""
    places: dict[int, Numbered] = {}
    with contained("Listing the safe places"):  # no place is better than one that floods, and the levels still show
        places = offered(SafePlace.objects.defer("points") if with_places else ())
    zones = [
        Zone(pk, name, zone.level, zone.first_arrival, places.get(pk, []))
        for (pk, name), zone in zip(picture.names.items(), picture.zones, strict=True)
        if zone.level >= PublicLevel.WATCH or (with_places and (name or picture.level >= PublicLevel.WATCH))
    ]
    if not any(zone.name for zone in zones):
        return []
    pages: list[Page] = []
    room = 0
    for part in (part for zone in sorted(zones, key=_by_name) for part in _parts(zone)):
        if (size := _size(part)) > room:
            pages.append([])
            room = PAGE
        pages[-1].append(part)
        room -= size
    return pages


def rows(page: Page, country: Country, language: str) -> list[dict[str, object]]:
    """For `publish/_zones.html`, in the active language."""
    names, kinds = wording.level_names(country), wording.kinds()
    return [
        {
            "zone": zone,
            "level": zone.level.key,
            "level_name": names[zone.level],
            "places": [
                (number, place.name, kinds[place.kind], place.directions_in(language)) for number, place in zone.places
            ],
        }
        for zone in page
    ]


def labels(pages: list[Page]) -> list[str]:
    """The first and last name on each page, as on the volumes of a dictionary."""
    ends = (dict.fromkeys(Truncator(zone.label).chars(_LABEL) for zone in (page[0], page[-1])) for page in pages)
    return [" – ".join(names) for names in ends]


def _by_name(zone: Zone) -> tuple[bool, str]:
    return not zone.name, unicodedata.normalize("NFKD", zone.name).casefold()


def _parts(zone: Zone) -> Iterator[Zone]:
    """A zone with more places than a page holds runs on to the next."""
    part = replace(zone, places=[])
    size = bare = _size(part)
    for pair in zone.places:
        if part.places and size + _place_size(pair[1]) > PAGE:
            yield part
            part, size = replace(zone, places=[]), bare
        part.places.append(pair)
        size += _place_size(pair[1])
    yield part


def _size(zone: Zone) -> int:
    return _ZONE_MARKUP + _bytes(zone.name) + sum(_place_size(place) for _number, place in zone.places)


def _place_size(place: SafePlace) -> int:
    return _PLACE_MARKUP + _bytes(place.name) + max(map(_bytes, [place.directions, *place.translations.values()]))


def _bytes(text: str) -> int:
    return len(escape(text).encode())
