"""The outline of a vulnerable area, from GeoJSON, KML or KMZ."""

import json
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import shapely
from defusedxml import DefusedXmlException, ElementTree
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from bulletins.territories import Territory
from contacts.geometry import Point, simplify
from contacts.text import folded
from contacts.uploads import decode, encoding_of, unzip

MOST_BYTES = 5_000_000
MOST_POINTS = 2_000
FURTHEST_KM = 1_000

Ring = list[Point]
Shape = tuple[str, list[Ring]]


def read_outline(content: bytes, name: str, territory: Territory) -> list[list[list[float]]]:
    """The polygons that carry the area's name or, if none does, all in the file."""
    text = text_of(content)
    with read_as_map():
        shapes = list(_kml(text) if text.startswith("<") else _geojson(json.loads(text), ""))
    named = [shape for shape in shapes if folded(shape[0]) == folded(name)]
    rings = [ring for _name, rings in named or shapes for ring in rings if len(set(ring)) > 2]
    if not rings:
        raise ValidationError(_("The file has no polygon. Draw the area as a closed shape, not as a line or a pin."))
    return checked(rings, territory)


def is_map(content: bytes) -> bool:
    """GeoJSON, KML or KMZ, and not a spreadsheet."""
    if content.startswith(b"PK\x03\x04"):
        return any(path.lower().endswith(".kml") for path in unzip(content))
    return content[:4000].decode(encoding_of(content), "replace").lstrip().startswith(("<", "{", "["))


def text_of(content: bytes) -> str:
    if len(content) > MOST_BYTES:
        raise ValidationError(_("The file is larger than %(limit)d MB.") % {"limit": MOST_BYTES // 1_000_000})
    if content.startswith(b"PK"):
        content = next((part for path, part in unzip(content).items() if path.lower().endswith(".kml")), b"")
    return decode(content).lstrip()


@contextmanager
def read_as_map() -> Iterator[None]:
    """Turns whatever a malformed file raises into a sentence."""
    try:
        yield
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError, SyntaxError) as error:
        cause = _("it declares a document type") if isinstance(error, DefusedXmlException) else str(error)[:120]
        raise ValidationError(_("The file cannot be read as GeoJSON or KML: %(cause)s") % {"cause": cause}) from None


def kml_points(coordinates: str) -> list[Point]:
    points = ",".join(part.strip() for part in coordinates.split(",")).split()
    return [(float(x), float(y)) for x, y, *_height in (point.split(",") for point in points)]


def checked(rings: list[Ring], territory: Territory) -> list[list[list[float]]]:
    """Rings as they are stored: near the country, closed, thinned and not crossing themselves."""
    for ring in rings:
        _check_place(ring, territory)
    mended = [piece for ring in _thinned(rings) for piece in uncrossed(ring)]
    if not mended:
        raise ValidationError(_("The outline encloses no land. Draw the area as a closed shape, not as a line."))
    return [[[x, y] for x, y in ring] for ring in mended]


def uncrossed(ring: Sequence[Sequence[float]]) -> list[Ring]:
    """A ring to five decimals, as closed rings that do not cross themselves and cover all that it went around."""
    points = [(round(x, 5), round(y, 5)) for x, y in ring]
    if len(set(points)) < 3:
        return []
    polygon = shapely.Polygon(points)
    if not polygon.is_valid:
        edges = shapely.get_parts(shapely.unary_union(shapely.LinearRing(points), grid_size=0.00001))
        polygon = shapely.unary_union(shapely.get_parts(shapely.polygonize(edges)))
    parts = [part for part in shapely.get_parts(polygon) if part.area]
    return [[(round(x, 5), round(y, 5)) for x, y in part.exterior.coords] for part in parts]


def _geojson(node: dict[str, Any], name: str) -> Iterator[Shape]:
    name = str({key.lower(): value for key, value in (node.get("properties") or {}).items()}.get("name", name))
    if node["type"] in ("Polygon", "MultiPolygon"):
        polygons = [node["coordinates"]] if node["type"] == "Polygon" else node["coordinates"]
        yield name, [[(float(x), float(y)) for x, y, *_height in ring] for polygon in polygons for ring in polygon]
    for child in (*node.get("features", ()), *node.get("geometries", ()), node.get("geometry")):
        if child:
            yield from _geojson(child, name)


def _kml(text: str) -> Iterator[Shape]:
    for placemark in ElementTree.fromstring(text, forbid_dtd=True).iterfind(".//{*}Placemark"):
        rings = [kml_points(ring.text or "") for ring in placemark.iterfind(".//{*}LinearRing/{*}coordinates")]
        yield placemark.findtext("{*}name", ""), rings


def _check_place(ring: Ring, territory: Territory) -> None:
    if not all(abs(x) <= 180 and abs(y) <= 90 for x, y in ring):
        raise ValidationError(
            _("The coordinates are not degrees of longitude and latitude. Export the file in WGS 84.")
        )
    km = max(territory.distance_km(y, x) for x, y in ring[:: max(1, len(ring) // 200)])
    if km > FURTHEST_KM:
        raise ValidationError(
            _("The outline lies %(km)d km from %(country)s. Longitude must come before latitude, and be negative.")
            % {"km": km, "country": territory.name}
        )


def _thinned(rings: list[Ring]) -> list[Ring]:
    """Closed, and with no more points than a map can use."""
    # Simplifying takes up to quadratic time, so thin out a very detailed outline first.
    stride = math.ceil(sum(map(len, rings)) / (4 * MOST_POINTS))
    rings = [ring[::stride] if len(ring) > 20 * stride else ring for ring in rings]
    rings = [ring if ring[0] == ring[-1] else [*ring, ring[0]] for ring in rings]
    tolerance = 0.00002
    while sum(map(len, rings)) > MOST_POINTS:
        rings = [thin for ring in rings if len(thin := simplify(ring, tolerance)) > 3]
        tolerance *= 2
    if not rings:
        raise ValidationError(_("The outline is in too many small pieces. Join them into a few polygons."))
    return rings
