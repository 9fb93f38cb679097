"""When a wave is estimated to reach each place. Times are by the event's clock."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import lru_cache

from contacts.text import folded
from hazard import epicentres
from hazard.epicentres import Epicentre
from hazard.estimates import places, spreads
from hazard.estimates.places import Place
from hazard.travel import grid
from hazard.travel.contours import Contour, trace
from hazard.travel.ends import Source
from hazard.travel.fields import Range, SourceField
from sop.models import Event, arrival_rows
from sop.tracking import clocks, positions


@dataclass(frozen=True)
class Window:
    expected: datetime  # from the epicentre, as the centre reckons
    earliest: datetime  # from the nearest end that the fault could have


@dataclass(frozen=True)
class Row:
    name: str
    kind: str  # "zone", "point" or "town"
    zone: int | None
    latitude: float | None  # none for a zone that has no outline and no town's name
    longitude: float | None
    centre: datetime | None = None
    estimate: Window | None = None
    placed: bool = True  # if not, it has the country's first times


def on_grid(event: Event) -> Epicentre | None:
    epicentre = epicentres.of(event)
    return epicentre if epicentre and grid.covers(epicentre.latitude, epicentre.longitude) else None


def for_event(event: Event) -> list[Row]:
    """Our zones, forecast points and towns, with the centre's time where it gives one."""
    given = arrival_rows.load(event.arrivals)
    by_zone, by_name = positions.forecast_points(given), {folded(row.place): row for row in given}

    def centre(row: Row) -> datetime | None:
        if row.zone is not None:
            return by_zone[row.zone].time if row.zone in by_zone else event.first_arrival
        return by_name[folded(row.name)].time if folded(row.name) in by_name else None

    return [replace(row, centre=centre(row)) for row in from_epicentre(on_grid(event))]


def from_epicentre(epicentre: Epicentre | None) -> list[Row]:
    """With no estimate at all if they are not ready: the first of only some places' times could be too late."""
    ours = places.ours()
    ranges = _ranges(epicentre, ours) if epicentre and grid.covers(epicentre.latitude, epicentre.longitude) else None
    windows = [_window(epicentre, each) for each in ranges or [None] * len(ours)]
    known = [window for window in windows if window]
    first = Window(min(each.expected for each in known), min(each.earliest for each in known)) if known else None
    rows = []
    for place, window in zip(ours, windows, strict=True):
        row = Row(place.name, place.kind, place.zone, place.latitude, place.longitude, estimate=window)
        rows.append(replace(row, estimate=first, placed=False) if place.zone and not place.landfall else row)
    return rows


def is_ready(epicentre: Epicentre) -> bool:
    """Whether a place with no estimate is one that no wave can reach."""
    return _ranges(epicentre, places.ours()) is not None


def _ranges(epicentre: Epicentre, ours: tuple[Place, ...]) -> list[Range | None] | None:
    if all(place.field.is_ready() for place in ours if place.field):
        return _looked_up(spreads.source(epicentre), ours)
    field = spreads.field(epicentre)
    return _read_off(field, ours) if field else None


@lru_cache(maxsize=8)
def _looked_up(source: Source, ours: tuple[Place, ...]) -> list[Range | None]:
    return [place.field.from_source(source, *_position(place)) if place.field else None for place in ours]


@lru_cache(maxsize=2)
def _read_off(field: SourceField, ours: tuple[Place, ...]) -> list[Range | None]:
    return [field.at(*_position(place), place.landfall) if place.landfall else None for place in ours]


def _position(place: Place) -> tuple[float, float]:
    return place.latitude or 0, place.longitude or 0


def _window(epicentre: Epicentre | None, found: Range | None) -> Window | None:
    if not (epicentre and found):
        return None
    return Window(*(epicentre.origin + timedelta(minutes=each) for each in (found.minutes, found.earliest_minutes)))


def at(event: Event, points: Sequence[tuple[float, float]]) -> list[Window | None] | None:
    """For any latitudes and longitudes. None until a worker has made the field, and for a source off the grid."""
    if (epicentre := on_grid(event)) and (field := spreads.field(epicentre)):
        return [_window(epicentre, field.at(*point)) for point in points]
    return None


def contours(event: Event, wait: bool = False) -> list[Contour] | None:
    """With `wait`, they are worked out here if no worker has, which takes a few seconds."""
    epicentre = on_grid(event)
    return spreads.contours(epicentre, wait) if epicentre else None


def front(event: Event) -> Contour | None:
    if not ((epicentre := on_grid(event)) and (field := spreads.field(epicentre))):
        return None
    return _front(field, (clocks.of(event).now() - epicentre.origin) // timedelta(minutes=1))


@lru_cache(maxsize=3)
def _front(field: SourceField, minutes: int) -> Contour | None:
    return next(iter(trace(field.point, [minutes])), None) if 0 < minutes <= 48 * 60 else None


def work_out(event: Event) -> None:
    """Do here and now what a worker does for an open event."""
    if epicentre := on_grid(event):
        spreads.want(epicentre)
        spreads.work_out(spreads.key(epicentre))
