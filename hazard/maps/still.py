"""The map as two still pictures, for a report. Reports go to partners, so only the layers named here are drawn."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import shapely
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from contacts.coastlines import HEIGHT, WIDTH, Frame, path
from contacts.drawing import INK, PAGE, Drawing
from contacts.geometry import Box, Point
from contacts.models import Country
from core.containment import contained
from hazard.maps.catalogue import SOURCES
from hazard.maps.extents import corners, our_coast
from hazard.maps.layer import Key, Layer, Mark
from hazard.maps.scene import Scene
from sop.models import Event

SHOWN = ("zones", "epicentre", "front", "hours", "minutes", "neighbours", "gauges")
FONT_SIZE = 13
KEY_HEIGHT = 18
ROW_HEIGHT = 14  # of each sign in a column under a zone's
OUR_ROOM = 20  # around our dot, on the wide picture
# As in map.css, which a PDF does not have.
FILLS = {
    "level-assessing": "#c5ced6",
    "level-information": "#0b5cad",
    "level-watch": "#ffe14d",
    "level-advisory": "#ff9a2e",
    "level-warning": "#c8140e",
    "threat-1": "#d9dee3",
    "threat-2": "#ffe9a8",
    "threat-3": "#ffc48a",
    "threat-4": "#f08a5d",
    "threat-5": "#8f0f0b",
    "gauge-wave": "#a1127c",
    "gauge-quiet": "#b6ecf0",
    "gauge-doubtful": "#ffc933",
    "report-zone_cleared": "#e2f4e9",
    "report-siren_failed": "#8f0f0b",
    "report-need_help": "#8f0f0b",
}
DARK = {"level-information", "level-warning", "threat-5", "gauge-wave", "report-siren_failed", "report-need_help"}
STROKES = {"hour": ("#2a62a0", 1.4, "none"), "minute": ("#2a62a0", 0.6, "3 3"), "front": ("#a1127c", 2.5, "none")}


@dataclass(frozen=True)
class Still:
    pictures: list[tuple[str, SafeString]]  # each with its caption
    zones: Layer
    notes: list[str]


def of(event: Event, country: Country, *, wait: bool = False) -> Still | None:
    """Missing contours are worked out with `wait`, or once the event is closed. None if it fails."""
    with contained("Drawing the map for a report"):
        return _still(Scene(country, event, in_review=True, waits=wait or not event.is_open))
    return None


def as_now(event: Event, country: Country) -> list[tuple[str, SafeString]]:
    """Our coast with what is in force now, and then the source, each with its caption. None are given if it fails."""
    with contained("Drawing the map for a situation report"):
        return _as_now(event, country)
    return []


def _as_now(event: Event, country: Country) -> list[tuple[str, SafeString]]:
    scene = Scene(country, event)
    layers = {name: SOURCES[name].layer(scene) for name in SHOWN if name not in ("zones", "front")}
    # With no event, the zones have the national position.
    zones = SOURCES["zones"].make(scene if event.is_rehearsal else Scene(country))
    zones = replace(zones, marks=[replace(mark, label=mark.name) for mark in zones.marks])
    coast, rest = corners(our_coast(country, zones.extent)), zones.marks[-1]
    caption = _("Levels in force. %(coast)s: %(level)s.") % {"coast": rest.name, "level": rest.facts[0]}
    close = [zones, layers["epicentre"], layers["gauges"]]
    pictures = [_picture(caption, Frame.showing(coast, 0.05), close, country, near=True)]
    if layers["neighbours"].fault:  # it rests on an unverified bulletin
        layers["neighbours"] = Layer()
    is_located = event.located and not event.located.deleted
    is_verified = is_located or event.bulletins.filter(trusted=True).exclude(latitude=None).exists()
    if is_verified and (source := layers["epicentre"].extent):
        caption = _("The source, and the centre's forecast for other territories.")
        if not layers["neighbours"].marks:
            caption = _("The source.")
        pictures.append(_picture(caption, Frame.showing(coast + source, 7), list(layers.values()), country, near=False))
    return pictures


def _still(scene: Scene) -> Still:
    layers = {name: SOURCES[name].layer(scene) for name in SHOWN}
    coast, source = corners(our_coast(scene.country, layers["zones"].extent)), layers["epicentre"].extent
    pictures = []
    if source:
        wide = [layers[name] for name in SHOWN if name != "zones"]
        caption = layers["epicentre"].marks[0].name
        pictures.append(_picture(caption, Frame.showing(coast + source, 7), wide, scene.country, near=False))
    close = [layers[name] for name in SHOWN if name != "neighbours"]
    close.insert(1, SOURCES["partners"].layer(scene))
    caption = _("Our coast, with the highest level that each zone reached")
    pictures.append(_picture(caption, Frame.showing(coast, 0.05), close, scene.country, near=True))
    facts = zip(layers["epicentre"].columns, layers["epicentre"].marks[0].facts, strict=True) if source else ()
    notes = [f"{name}: {fact}." for name, fact in facts if fact]
    notes += [layers["gauges"].headline, *(layer.fault for layer in layers.values())]
    return Still(pictures, layers["zones"], list(filter(None, notes)))


def _picture(
    caption: str, frame: Frame, layers: list[Layer], country: Country, *, near: bool
) -> tuple[str, SafeString]:
    marks = [mark for layer in layers for mark in layer.marks]
    home = frame.place(country.territory.points[0].longitude, country.territory.points[0].latitude)
    if not near:
        marks = [mark for mark in marks if not _crowds(home, mark, frame)]
    busy = [home, *(frame.place(*mark.at) for mark in marks if mark.at)]
    drawing = Drawing(frame, country.code, is_close=near, font_size=FONT_SIZE, busy=busy)
    places = {id(mark): _shape(drawing, mark) for mark in marks}
    seen = [mark for mark in marks if places[id(mark)]]
    signs = {id(mark): _sign(drawing, mark.look, mark.sign, places[id(mark)][0]) for mark in reversed(seen) if mark.at}
    boxes = list(signs.values())
    if not near:
        drawing.dot(home, country.name, ours=True)
        boxes.append(Box.around([home], 5))
        drawing.label_mark(boxes[-1], country.name, boxes)
    for mark in seen:
        if mark.at and mark.label and (near or not mark.look.startswith("gauge")):
            drawing.label_mark(signs[id(mark)], mark.label, boxes)
    for mark in seen:
        if mark.lines:
            drawing.label_along(places[id(mark)], mark.label, STROKES[mark.look.split()[-1]][0])
    looks = {mark.look for mark in seen}
    _legend(drawing, [key for layer in layers for key in layer.keys if key.look in looks])
    return caption, drawing.svg(caption)


def _crowds(home: Point, mark: Mark, frame: Frame) -> bool:
    """A sign on top of our own dot would be read as ours, and leave no room for our name."""
    if not mark.at or mark.look.startswith("epicentre"):
        return False
    return math.dist(home, frame.place(*mark.at)) < OUR_ROOM


def _shape(drawing: Drawing, mark: Mark) -> list[Point]:
    """Draw its rings or lines. Returns the places in view at which it could be labelled."""
    place, kind = drawing.frame.place, mark.look.split()[-1]
    for ring in mark.rings:
        markup = '<path d="{}" fill="{}" fill-opacity=".6" stroke="{}" stroke-width=".7"/>'
        drawing.add(markup, path([[place(x, y) for x, y in ring]]), FILLS.get(kind, "#fff"), INK)
    if mark.at:
        x, y = place(*mark.at)
        return [at] if PAGE.holds(Box.around([at := (x, y + ROW_HEIGHT * mark.row)])) else []
    whole = shapely.MultiLineString([[drawing.frame.project(x, y) for x, y in line] for line in mark.lines])
    seen = shapely.clip_by_rect(whole, 0, 0, WIDTH, HEIGHT).simplify(0.4)
    if seen.is_empty:
        return []
    steps = "".join(path([list(line.coords)]).removesuffix("z") for line in shapely.get_parts(seen))
    _line(drawing, steps, kind)
    points = [(x, y) for x, y in shapely.get_coordinates(seen.segmentize(12)).tolist()]
    return sorted(points, key=lambda at: abs(at[1] - HEIGHT / 2) - at[0] / 8)  # in a row to the east, mostly open sea


def _line(drawing: Drawing, steps: str, kind: str) -> None:
    drawing.add('<path d="{}" fill="none" stroke="{}" stroke-width="{}" stroke-dasharray="{}"/>', steps, *STROKES[kind])


def _sign(drawing: Drawing, look: str, sign: str, at: Point) -> Box:
    """Returns the room that it takes."""
    family, kind, (x, y) = look.split()[0], look.split()[-1], at
    if family == "epicentre":
        drawing.star(at)
    else:
        if family == "gauge":  # beside a neighbour or a zone at the same place
            x, y = x + 7, y - 7
        width = max(12.0, len(sign) * (6.5 if family in ("neighbour", "report") else 4) + 4)
        markup = '<rect x="{}" y="{}" width="{}" height="12" rx="{}" fill="{}" stroke="{}" stroke-width=".6"/>'
        rounding = {"zone": 6, "gauge": 3}.get(family, 0)
        drawing.add(markup, x - width / 2, y - 6, width, rounding, FILLS.get(kind, "#fff"), INK)
        markup = '<text x="{}" y="{}" font-size="{}" font-weight="bold" text-anchor="middle" fill="{}">{}</text>'
        drawing.add(markup, x, y + 3, 6.5 if "▲" in sign else 9, "#fff" if kind in DARK else INK, sign)
        drawing.taken.append(Box(x - width / 2, y - 6, x + width / 2, y + 6))
    return drawing.taken[-1]


def _legend(drawing: Drawing, keys: Iterable[Key]) -> None:
    """In two columns under the map, over whatever has spilt from it."""
    keys = list(keys)
    drawing.height += KEY_HEIGHT * ((len(keys) + 1) // 2) + 12
    drawing.add('<rect y="{}" width="{}" height="{}" fill="#fff"/>', HEIGHT, WIDTH, drawing.height - HEIGHT)
    for index, key in enumerate(keys):
        x, y = 16 + index % 2 * WIDTH // 2, HEIGHT + 15 + index // 2 * KEY_HEIGHT
        if key.look.startswith("line"):
            _line(drawing, f"M{x - 12},{y}h24", key.look.split()[-1])
        else:
            _sign(drawing, key.look, key.sign, (x - 7, y + 7) if key.look.startswith("gauge") else (x, y))
        drawing.add('<text x="{}" y="{}" fill="{}">{}</text>', x + 18, y + 4, INK, key.meaning)
