"""Where a place lies: in the country or not, in the sea, or inside an evacuation zone."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache

import shapely
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from shapely.geometry.base import BaseGeometry

from bulletins.territories import TERRITORIES, Territory, distance_km
from contacts import shores
from contacts.coastlines import coastlines
from contacts.geometry import Box, Point, simplify
from contacts.models import SafePlace, VulnerableArea
from contacts.safe_places.withholding import LOW_KINDS

MOST_POINTS = 200  # of a route
BORDER_KM = 10  # the borders that we hold are coarse, and leave out small cays
FAR_KM = 10  # from its zone
OFFSHORE_KM = 0.5  # the coast can be 250 m out


def shape_of(outline: Sequence[Sequence[Sequence[float]]]) -> BaseGeometry:
    """All that any ring goes around, as an alert covers it."""
    return shapely.unary_union([shapely.Polygon(ring).buffer(0) for ring in outline if len(ring) > 2])


def km_from(shape: BaseGeometry | None, at: Sequence[float]) -> float:
    if shape is None or shape.is_empty:
        return math.inf
    (x, y), _at = shapely.shortest_line(shape, shapely.Point(at)).coords
    return distance_km(y, x, at[1], at[0])


class Ground:
    """The country and its zones, read once for checking many places."""

    def __init__(self, territory: Territory, zones: Iterable[VulnerableArea] | None = None) -> None:
        self.territory = territory
        self.zones = {zone.pk: zone for zone in (VulnerableArea.objects.all() if zones is None else zones)}
        self.shapes = {pk: shape_of(zone.outline) for pk, zone in self.zones.items() if zone.outline}

    def checked(self, kind: str, points: Sequence[Point]) -> list[list[float]]:
        """Points as they are stored. Raises if they do not fit the kind, or lie outside the country."""
        if not all(abs(x) <= 180 and abs(y) <= 180 for x, y in points):
            raise ValidationError(
                _("The coordinates are not degrees of longitude and latitude. Export the file in WGS 84.")
            )
        kept = _thinned([(round(x, 5), round(y, 5)) for x, y in points])
        for at in kept:
            if not self._is_ours(at):
                raise ValidationError(self._why_not_ours(at))
        if kind == SafePlace.Kind.ROUTE and len(set(kept)) == 1:
            raise ValidationError(_("A route needs at least two points, from the coast to safety."))
        if kind != SafePlace.Kind.ROUTE and len(kept) > 1:
            raise ValidationError(_("Only a route can have more than one point."))
        return [[x, y] for x, y in kept]

    def nearest_zone(self, at: Sequence[float]) -> VulnerableArea | None:
        km, pk = min(((km_from(shape, at), pk) for pk, shape in self.shapes.items()), default=(math.inf, 0))
        return self.zones[pk] if km <= FAR_KM else None

    def zone_at(self, at: Sequence[float]) -> VulnerableArea | None:
        return next((self.zones[pk] for pk, shape in self.shapes.items() if shapely.intersects_xy(shape, *at)), None)

    def floods(self, place: SafePlace) -> VulnerableArea | None:
        """The zone that an assembly point or a shelter lies in. A refuge building is meant to stand in one."""
        return self.zone_at(place.points[0]) if place.kind in LOW_KINDS and place.points else None

    def cautions(self, place: SafePlace) -> Iterator[str]:
        """What is allowed, but may send people the wrong way."""
        if not place.points:
            return
        names, start, end = {"name": place.name}, place.points[0], place.points[-1]
        if zone := self.floods(place):
            said = _("%(name)s lies inside the evacuation zone %(zone)s. Only a tall refuge building should.")
            yield said % (names | {"zone": zone.name}) + " " + _("It is withheld from the public site and the poster.")
        if place.is_route and (zone := self.zone_at(end)) and not self.zone_at(start):
            said = _("%(name)s leads into the evacuation zone %(zone)s. Its points must run from the coast to safety.")
            yield said % (names | {"zone": zone.name})
        if place.zone_id in self.shapes and (km := km_from(self.shapes[place.zone_id], start)) > FAR_KM:
            yield _("%(name)s lies %(km)d km from its zone.") % {"name": place.name, "km": km}
        if km_from(_land_near(round(end[0], 1), round(end[1], 1)), end) > OFFSHORE_KM:
            yield _("%(name)s seems to lie in the sea.") % names

    def _is_ours(self, at: Point) -> bool:
        shapes = (_our_land(self.territory.code), *self.shapes.values())
        return abs(at[1]) <= 90 and any(km_from(shape, at) <= BORDER_KM for shape in shapes)

    def _why_not_ours(self, at: Point) -> str:
        x, y = at
        facts = {"position": f"{y:g}, {x:g}", "country": self.territory.name}
        said = _("Latitude and longitude %(position)s lie outside %(country)s.") % facts
        if self._is_ours((y, x)) or self._is_ours((-y, x)):
            return said + " " + _("The latitude and the longitude seem to be swapped.")
        if self._is_ours((-x, y)):
            return said + " " + _("A longitude west of Greenwich needs a minus sign.")
        return said


def _thinned(points: list[Point]) -> list[Point]:
    if len(points) > 10 * MOST_POINTS:  # simplifying takes up to quadratic time
        points = [*points[: -1 : len(points) // (5 * MOST_POINTS)], points[-1]]
    tolerance = 0.00002
    while len(points) > MOST_POINTS:
        points, tolerance = simplify(points, tolerance), tolerance * 2
    return points


@cache
def _our_land(code: str) -> BaseGeometry:
    rings = [ring for owner, _box, ring in coastlines()[1]["region"] if owner == code]
    towns = [(point.longitude, point.latitude) for point in TERRITORIES[code].points]
    return shapely.unary_union([shape_of(rings), shapely.MultiPoint(towns + [ring[0] for ring in rings])])


@lru_cache(maxsize=256)
def _land_near(longitude: float, latitude: float) -> BaseGeometry:
    box = Box.around([(longitude, latitude)], 0.07)
    rings = [ring for ring in shores.rings(box, 0) if Box.around(ring).meets(box)]
    return shape_of(rings).intersection(shapely.box(*box))
