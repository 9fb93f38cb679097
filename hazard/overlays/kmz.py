"""A KMZ's placemarks and ground overlays. What cannot be read is counted, and no link is ever followed."""

import html
import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

from lxml import etree

from bulletins.model import gettext_noop as _
from bulletins.territories import distance_km
from bulletins.text import storable
from hazard.overlays.model import Contents, Edges, Line, Picture, Shape, Unreadable
from hazard.overlays.pictures import read_picture

MOST_UNPACKED_BYTES = 40_000_000
MOST_PARTS = 2_000
MOST_TAGS = 1_500_000  # each becomes an object
MOST_SHAPES = 5_000
MOST_POINTS = 100_000
MOST_PICTURES = 12
LONGEST_TEXT = 300
FORMS = {"Point": "point", "LineString": "line", "LinearRing": "line", "Polygon": "polygon"}
STYLES = {"point": ["IconStyle"], "line": ["LineStyle"], "polygon": ["PolyStyle", "LineStyle"]}

Element = Any  # lxml has no types


def read_kmz(content: bytes, near: tuple[float, float]) -> Contents:
    """Past the limits, the shapes that are kept are those nearest to `near`, a latitude and longitude."""
    parts, found = _unpacked(content), Contents()
    roots = {path: _parsed(part, found) for path, part in parts.items() if path.endswith(".kml")}
    roots = {path: root for path, root in roots.items() if root is not None}
    if not roots:
        raise Unreadable(_("It holds no KML that can be read."))
    shared = {key: style for root in roots.values() for key, style in _styles(root).items()}
    for path, root in roots.items():
        styles = shared | _styles(root)
        for placemark in root.iter("{*}Placemark"):
            shapes = list(_shapes(placemark, styles))
            found.shapes += filter(None, shapes)
            found.left_out += shapes.count(None) if shapes else 1
        for overlay in root.iter("{*}GroundOverlay"):
            if len(found.pictures) < MOST_PICTURES and (picture := _picture(overlay, path, parts)):
                found.pictures.append(picture)
            else:
                found.left_out += 1
        found.left_out += sum(_linked(link, path) not in roots for link in root.iter("{*}NetworkLink"))
    _keep_nearest(found, near)
    return found


def _unpacked(content: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = [each for each in archive.infolist() if not each.filename.startswith("__MACOSX/")]
            if len(entries) > MOST_PARTS or sum(each.file_size for each in entries) > MOST_UNPACKED_BYTES:
                raise Unreadable(_("It unpacks to more than 40 MB or 2,000 parts."))
            # Only these two methods stop unpacking at the requested size, whatever size a part claims.
            if any(each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for each in entries):
                raise zipfile.BadZipFile
            parts = {_path(each.filename): archive.open(each).read(each.file_size + 1) for each in entries}
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError):
        raise Unreadable(_("It is damaged or has a password.")) from None
    if sum(part.count(b"<") for path, part in parts.items() if path.endswith(".kml")) > MOST_TAGS:
        raise Unreadable(_("It holds too many shapes."))
    return parts


def _path(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/")).lower()


def _linked(element: Element, path: str) -> str:
    return _path(posixpath.join(posixpath.dirname(path), unquote(element.findtext(".//{*}href", "").strip())))


def _parsed(part: bytes, found: Contents) -> Element:
    parser = etree.XMLParser(recover=True, resolve_entities=False, no_network=True, remove_comments=True)
    try:
        root = etree.fromstring(part.lstrip(), parser)
    except etree.XMLSyntaxError:
        root = None
    found.damaged |= root is None or bool(parser.error_log.filter_from_fatals())
    return root


def _styles(root: Element) -> dict[str, Element]:
    return {style.get("id"): style for style in root.iter("{*}Style", "{*}StyleMap") if style.get("id")}


def _styles_of(element: Element, styles: dict[str, Element], depth: int = 0) -> Iterator[Element]:
    """Its own style first, and then the shared one that it names."""
    named = styles.get(element.findtext("{*}styleUrl", "").strip().rpartition("#")[2])
    for style in (element.find("{*}Style"), element.find("{*}StyleMap"), named):
        if style is None:
            continue
        yield style
        normal = (pair for pair in style.iterfind("{*}Pair") if pair.findtext("{*}key", "").strip() == "normal")
        if depth < 3 and (pair := next(normal, None)) is not None:
            yield from _styles_of(pair, styles, depth + 1)


def _shapes(placemark: Element, styles: dict[str, Element]) -> Iterator[Shape | None]:
    own = list(_styles_of(placemark, styles))

    def setting(part: str, name: str) -> str:
        return next(filter(None, (style.findtext(f"{{*}}{part}/{{*}}{name}", "").strip() for style in own)), "")

    name, description = _text(placemark.findtext("{*}name", "")), _description(placemark)
    for geometry in placemark.iter(*(f"{{*}}{tag}" for tag in FORMS)):
        if geometry.getparent().tag.endswith("BoundaryIs"):
            continue
        form = FORMS[geometry.tag.rpartition("}")[2]]
        lines = [_line(each.text or "") for each in geometry.iter("{*}coordinates")]
        filled = setting("PolyStyle", "fill") not in ("0", "false")
        parts = STYLES[form] if filled else STYLES[form][::-1]
        colour = next(filter(None, (_colour(setting(part, "color")) for part in parts)), None)
        yield Shape(name, description, form, lines, colour, filled) if lines and all(lines) else None


def _line(text: str) -> Line:
    """Empty if any of it is no place on Earth."""
    places = ",".join(part.strip() for part in text.split(",")).split()
    try:
        points = [(float(x), float(y)) for x, y, *_height in (place.split(",") for place in places)]
    except ValueError:
        return []
    if not all(abs(x) <= 360 and abs(y) <= 90 for x, y in points):
        return []
    return [(round((x + 180) % 360 - 180, 4), round(y, 4)) for x, y in points]


def _colour(text: str) -> str | None:
    """KML writes opacity, blue, green and red."""
    found = re.fullmatch(r"#?(?:[0-9a-f]{2})?([0-9a-f]{2})([0-9a-f]{2})([0-9a-f]{2})", text.lower())
    return f"#{found[3]}{found[2]}{found[1]}" if found else None


def _description(placemark: Element) -> str:
    said = [" ".join(each.itertext()) for each in placemark.iterfind("{*}description")]
    for datum in placemark.iter("{*}Data", "{*}SimpleData"):
        said.append(f"{datum.get('name', '')}: {datum.findtext('{*}value') or datum.text or ''}")
    return _text("; ".join(filter(None, said)))


def _text(markup: str) -> str:
    plain = html.unescape(re.sub(r"</?[A-Za-z!][^<>]*>", " ", markup[: 20 * LONGEST_TEXT]))
    return storable(" ".join(plain.split()))[:LONGEST_TEXT]


def _picture(overlay: Element, path: str, parts: dict[str, bytes]) -> Picture | None:
    try:
        edges = Edges(*(float(overlay.findtext(f"{{*}}LatLonBox/{{*}}{side}", "")) for side in Edges._fields))
        rotation = float(overlay.findtext("{*}LatLonBox/{*}rotation") or 0)
        return read_picture(parts[_linked(overlay, path)], edges, _text(overlay.findtext("{*}name", "")), rotation)
    except (Unreadable, KeyError, ValueError):
        return None


def _keep_nearest(found: Contents, near: tuple[float, float]) -> None:
    kept: list[Shape] = []
    room = MOST_POINTS
    for shape in sorted(found.shapes, key=lambda shape: distance_km(*near, *shape.lines[0][0][::-1])):
        if len(kept) < MOST_SHAPES and (size := sum(map(len, shape.lines))) <= room:
            kept.append(shape)
            room -= size
    found.left_out += len(found.shapes) - len(kept)
    found.shapes = kept
