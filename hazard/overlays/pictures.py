"""A picture whose edges are known, made ready for a web map."""

import io
import math

import numpy as np
from PIL import Image

from bulletins.model import gettext_noop as _
from hazard.overlays.model import Edges, Picture, Unreadable

MOST_PIXELS = 40_000_000
LONGEST_SIDE = 4096
FURTHEST_LATITUDE = 85  # of a web map
# GeoTIFF's tags, and the keys in its directory.
PIXEL_SCALE, TIE_POINTS, KEY_DIRECTORY = 33550, 33922, 34735
MODEL_TYPE, GEOGRAPHIC_SYSTEM = 1024, 2048
GEOGRAPHIC, WGS_84 = 2, 4326


def read_picture(content: bytes, edges: Edges | None = None, name: str = "", rotation: float = 0) -> Picture:
    """With no edges, it must be a GeoTIFF. `rotation` is in degrees anticlockwise."""
    too_large = Unreadable(_("The picture has more than 40 million pixels. Save a smaller one."))
    try:
        with Image.open(io.BytesIO(content), formats=["PNG", "JPEG", "GIF", "TIFF", "WEBP"]) as opened:
            if opened.width * opened.height > MOST_PIXELS:
                raise too_large
            edges = _checked(edges or _own_edges(opened))
            if opened.mode.startswith(("I", "F")):
                raise Unreadable(_("The file holds measurements and no colours. Export it as a rendered image."))
            picture = opened.convert("RGBA")
    except Unreadable:
        raise
    except Image.DecompressionBombError:
        raise too_large from None
    except Exception:  # each decoder raises its own exception types
        raise Unreadable(_("The file is damaged, or is not a PNG, JPEG or TIFF picture.")) from None
    picture.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    if rotation:
        picture, edges = _turned(picture, edges, rotation)
    shown = edges._replace(south=max(edges.south, -FURTHEST_LATITUDE), north=min(edges.north, FURTHEST_LATITUDE))
    saved = io.BytesIO()
    _as_mercator(picture, edges, shown).save(saved, "WEBP", quality=90, method=2)
    return Picture(name, shown, saved.getvalue())


def _own_edges(picture: Image.Image) -> Edges:
    tags = getattr(picture, "tag_v2", {})
    if PIXEL_SCALE not in tags or TIE_POINTS not in tags:
        raise Unreadable(_("The picture does not say where it lies. Enter its four edges."))
    directory = tags.get(KEY_DIRECTORY, ())
    keys = dict(zip(directory[4::4], directory[7::4], strict=False))
    if (keys.get(MODEL_TYPE), keys.get(GEOGRAPHIC_SYSTEM)) != (GEOGRAPHIC, WGS_84):
        raise Unreadable(_("The coordinates are not degrees of longitude and latitude. Export the file in WGS 84."))
    (across, down), (column, row, _height, x, y) = tags[PIXEL_SCALE][:2], tags[TIE_POINTS][:5]
    west, north = x - column * across, y + row * down
    return Edges(west, north - picture.height * down, west + picture.width * across, north)


def _checked(edges: Edges) -> Edges:
    west, south, east, north = edges
    if 180 <= west < east <= 360:  # some models count eastwards all the way round
        west, east = west - 360, east - 360
    on_the_map = south < FURTHEST_LATITUDE and north > -FURTHEST_LATITUDE
    if not (-360 <= west < east <= 360 and -90 <= south < north <= 90 and on_the_map):
        raise Unreadable(_("The north edge must lie north of the south edge, and the east edge east of the west."))
    return Edges(west, south, east, north)


def _turned(picture: Image.Image, edges: Edges, degrees: float) -> tuple[Image.Image, Edges]:
    x, y = (edges.west + edges.east) / 2, (edges.south + edges.north) / 2
    narrowing = math.cos(math.radians(y))
    width, height = (edges.east - edges.west) * narrowing, edges.north - edges.south
    pixel = max(width, height) / min(max(*picture.size, 512), LONGEST_SIDE // 2)
    square = picture.resize((max(1, round(width / pixel)), max(1, round(height / pixel))))
    turned = square.rotate(degrees, expand=True)
    across, down = turned.width * pixel / narrowing / 2, turned.height * pixel / 2
    return turned, Edges(x - across, y - down, x + across, y + down)


def _as_mercator(picture: Image.Image, edges: Edges, shown: Edges) -> Image.Image:
    top, bottom = np.arcsinh(np.tan(np.radians([shown.north, shown.south])))
    count = max(picture.height, 512)
    latitudes = np.degrees(np.arctan(np.sinh(top + (bottom - top) * (np.arange(count) + 0.5) / count)))
    rows = ((edges.north - latitudes) / (edges.north - edges.south) * picture.height).astype(int)
    return Image.fromarray(np.asarray(picture)[rows.clip(0, picture.height - 1)])
