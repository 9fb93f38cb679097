"""Our zones, forecast points and coastal towns, and the field that this machine keeps for each."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import shapely
from django.conf import settings
from django.db.models import TextField
from django.db.models.functions import MD5, Cast
from filelock import FileLock, Timeout

from contacts.models import Country, VulnerableArea
from contacts.text import folded
from hazard.travel import child, ends, towns
from hazard.travel.ends import Landfall
from hazard.travel.fields import PlaceField

ZONE, POINT, TOWN = "zone", "point", "town"
RETRY_SECONDS = 300

logger = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Place:
    name: str
    kind: str
    latitude: float | None = None  # none for a zone that cannot be placed
    longitude: float | None = None
    landfall: Landfall | None = None
    zone: int | None = None

    @cached_property
    def field(self) -> PlaceField | None:
        return PlaceField.of(self.landfall, folder()) if self.landfall else None


def folder() -> Path:
    return Path(settings.TWFP_HOME) / "travel-times"


def ours() -> tuple[Place, ...]:
    zones = VulnerableArea.objects.values_list("pk", "name", MD5(Cast("outline", TextField())))
    return _ours(Country.objects.values_list("code", flat=True).get(), tuple(zones), folder())


@lru_cache(maxsize=1)
def _ours(code: str, _zones: object, _folder: Path) -> tuple[Place, ...]:
    named = {}
    for name, is_point, latitude, longitude in towns.with_forecast_points(code):
        landfall = _if_reached(ends.landfall(latitude, longitude))
        named[folded(name)] = Place(name, POINT if is_point else TOWN, latitude, longitude, landfall)
    zones = [_zone(area, named.get(folded(area.name))) for area in VulnerableArea.objects.all()]
    taken = {folded(zone.name) for zone in zones}
    return (*zones, *(place for name, place in named.items() if place.kind == POINT or name not in taken))


def _zone(area: VulnerableArea, namesake: Place | None) -> Place:
    if area.outline:
        landfall = _if_reached(ends.landfall_of_outline(area.outline))
        middle = shapely.MultiPoint([point for ring in area.outline for point in ring]).centroid
        return Place(area.name, ZONE, middle.y, middle.x, landfall, area.pk)
    if namesake:
        return Place(area.name, ZONE, namesake.latitude, namesake.longitude, namesake.landfall, area.pk)
    return Place(area.name, ZONE, zone=area.pk)


def _if_reached(landfall: Landfall) -> Landfall | None:
    return landfall if len(landfall.cells) else None


def unprepared() -> list[Place]:
    return [place for place in ours() if place.field and not place.field.is_ready()]


def prepare(progress: Callable[[int, int], object] = max) -> None:
    """Make the fields that are missing, zones first, and remove those of places that have gone."""
    folder().mkdir(parents=True, exist_ok=True)
    with FileLock(folder() / "lock", blocking=False):
        wanted = {place.field: place.landfall for place in unprepared() if place.landfall}
        child.prepare(wanted.values(), folder(), lambda done: progress(done, len(wanted)))
        for path in set(folder().glob("*-*")) - {place.field.path for place in ours() if place.field}:
            path.unlink(missing_ok=True)


class Preparer:
    """A worker's job. After a failure it waits, since each event's own field gives the same times."""

    def __init__(self) -> None:
        self.not_before = 0.0

    def keep_ready(self) -> None:
        if time.monotonic() < self.not_before or not Country.objects.exists() or not unprepared():
            return
        try:
            prepare()
        except Timeout:  # another worker on this machine is at it
            pass
        except (child.Failed, OSError):
            logger.exception("Our places' travel times could not be prepared")
            self.not_before = time.monotonic() + RETRY_SECONDS
