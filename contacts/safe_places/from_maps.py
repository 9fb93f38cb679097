"""The records in a GeoJSON, KML or KMZ file."""

import html
import json
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any
from xml.etree.ElementTree import Element

import shapely
from defusedxml import ElementTree
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contacts import outlines
from contacts.geometry import Point
from contacts.safe_places import headings
from contacts.safe_places.records import Feature, Record
from contacts.sheets.cells import MOST_ROWS, too_many_rows
from contacts.sheets.rows import Remarks

Part = tuple[str, list[Point]]  # "Point", "LineString" or "Polygon", and its points
Found = tuple[dict[str, Any], Iterator[Part], list[str]]  # properties, parts and folders

_MALFORMED = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, shapely.errors.ShapelyError)


def records(content: bytes, remarks: Remarks) -> list[Record]:
    text = outlines.text_of(content)
    with outlines.read_as_map():
        is_kml = text.startswith("<")
        found = _kml(ElementTree.fromstring(text, forbid_dtd=True), []) if is_kml else _geojson(json.loads(text))
        features = list(islice(found, MOST_ROWS + 1))
    if len(features) > MOST_ROWS:
        raise too_many_rows()
    if not features:
        raise ValidationError(_("The file has no pins or lines."))
    read = (_feature(number, each, remarks) for number, each in enumerate(features, 1))
    return [feature for feature in read if not feature.faulty]


def _feature(number: int, found: Found, remarks: Remarks) -> Feature:
    properties, parts, folders = found
    feature = Feature("", number, remarks, under=folders)
    for key, value in properties.items():
        name = headings.column(key)
        # The geometry says where it is. Columns left from a sheet may be older.
        is_read = name not in ("latitude", "longitude", "position") and isinstance(value, str | int | float)
        if name and is_read and str(value).strip():
            feature.cells.setdefault(name, str(value).encode(errors="replace").decode())
    try:
        _place(feature, list(parts))
    except (*_MALFORMED, RecursionError):
        feature.error("", _("Its coordinates cannot be read."))
    return feature


def _place(feature: Feature, parts: list[Part]) -> None:
    shapes = {shape for shape, _points in parts}
    if "Polygon" in shapes:
        middle = shapely.MultiPoint([at for _shape, points in parts for at in points]).centroid
        feature.is_area, feature.points = True, [(middle.x, middle.y)]
    elif len(parts) == 1:
        feature.points = parts[0][1]
    elif shapes == {"LineString"} and len(joined := _joined(points for _shape, points in parts)) == 1:
        feature.points = _points(joined[0].coords)
    elif parts:
        feature.error("", _("It is in several pieces. Give each its own name, or join them into one line."))


def _joined(lines: Iterable[list[Point]]) -> list[Any]:
    return list(shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(lines)), directed=True)))


def _points(coordinates: Iterable[Any]) -> list[Point]:
    return [(float(x), float(y)) for x, y, *_height in coordinates]


def _geojson(node: Any) -> Iterator[Found]:
    if isinstance(node, list) or "features" in node:
        for child in node if isinstance(node, list) else node["features"]:
            yield from _geojson(child)
    else:
        geometry = node.get("geometry", node if node.keys() & {"coordinates", "geometries"} else None)
        if geometry is None and "properties" not in node:
            raise ValueError(_("it has no features"))
        yield dict(node.get("properties") or {}), _geojson_parts(geometry), []


def _geojson_parts(geometry: Any) -> Iterator[Part]:
    if not geometry:
        return
    if geometry["type"] == "GeometryCollection":
        for child in geometry["geometries"]:
            yield from _geojson_parts(child)
        return
    shape = geometry["type"].removeprefix("Multi")
    for each in [geometry["coordinates"]] if shape == geometry["type"] else geometry["coordinates"]:
        yield shape, _points([each] if shape == "Point" else each[0] if shape == "Polygon" else each)


def _kml(node: Element, folders: list[str]) -> Iterator[Found]:
    if node.tag.rpartition("}")[2] != "Placemark":
        for child in node:
            yield from _kml(child, [node.findtext("{*}name", ""), *folders] if len(child) else folders)
        return
    properties = {
        "name": node.findtext("{*}name", ""),
        # In KML a description is HTML.
        "description": html.unescape(re.sub(r"</?[A-Za-z][^<>]*>", " ", node.findtext("{*}description", ""))),
    }
    for data in (*node.iterfind(".//{*}Data"), *node.iterfind(".//{*}SimpleData")):
        if not properties.get(key := data.get("name", "")):
            properties[key] = data.findtext("{*}value") or data.text or ""
    yield properties, _kml_parts(node), folders


def _kml_parts(placemark: Element) -> Iterator[Part]:
    for shape in ("Point", "LineString", "Polygon"):
        for element in placemark.iterfind(f".//{{*}}{shape}"):
            yield shape, outlines.kml_points(element.findtext(".//{*}coordinates", ""))
