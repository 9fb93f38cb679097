"""One zone's map with its numbered places, in black, white and grey, for paper."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import shapely
from django.utils.html import format_html
from django.utils.safestring import SafeString
from shapely.geometry.base import BaseGeometry

from contacts.coastlines import HEIGHT, KM_PER_DEGREE, WIDTH, Frame, fine_land, path
from contacts.drawing import Drawing
from contacts.geometry import Box, Point
from contacts.models import SafePlace, VulnerableArea
from contacts.safe_places.ground import shape_of
from contacts.safe_places.signs import ARROW, SHAPES, VIEW

SEA = "#c4c4c4"
RADIUS = 15  # of a sign
HATCH = 11
LEAST_DEGREES = 0.012
CLOSER = 1.25  # than a map that needs room for names


def sign(kind: str, number: int | str = "") -> SafeString:
    """A place's sign by itself, for a key or a list."""
    return format_html(
        '<svg class="place-sign" xmlns="http://www.w3.org/2000/svg" viewBox="{}" width="30" height="30"'
        ' font-family="Liberation Sans, Arial, sans-serif">{}</svg>',
        VIEW,
        _sign(kind, number, (0, 0)),
    )


def arrow() -> SafeString:
    return format_html('<svg viewBox="{}"><path d="{}"/></svg>', VIEW, ARROW)


def _sign(kind: str, number: int | str, at: Point) -> SafeString:
    is_route = kind == SafePlace.Kind.ROUTE
    return format_html(
        '<g transform="translate({x},{y})"><path d="{shape}" fill="{fill}" stroke="{ink}" stroke-width="2"/>'
        '<text y="6.5" font-size="{size}" font-weight="bold" text-anchor="middle" fill="{ink}">{number}</text></g>',
        x=f"{at[0]:.1f}",
        y=f"{at[1]:.1f}",
        shape=SHAPES[kind],
        fill="#fff" if is_route else "#000",
        ink="#000" if is_route else "#fff",
        size=21 if len(str(number)) < 2 else 17,
        number=number,
    )


def zone_map(
    zone: VulnerableArea, places: Sequence[tuple[int, SafePlace]], zones: Iterable[VulnerableArea]
) -> SafeString:
    """Empty if nothing has a position. Any of `zones` in view is hatched too, so that it is not taken for safe."""
    placed = [(number, place) for number, place in places if place.points]
    points = [(x, y) for line in (*zone.outline, *(place.points for _number, place in placed)) for x, y in line]
    if not points:
        return SafeString()
    frame = Frame.showing(points, LEAST_DEGREES * CLOSER)
    frame = replace(frame, y_scale=frame.y_scale * CLOSER)
    drawing = _ZoneDrawing(frame, "")
    rings = [ring for each in (zone, *zones) for ring in each.outline if Box.around(ring).meets(frame.extent)]
    drawing.hatch(shape_of([[frame.place(x, y) for x, y in ring] for ring in rings]))
    drawing.bearings([frame.place(*at) for at in points])
    lines = {number: [frame.place(x, y) for x, y in place.points] for number, place in placed}
    for number, place in placed:
        if place.is_route:
            drawing.route(lines[number])
    drawing.signs([(number, place.kind, lines[number][0]) for number, place in placed])
    return drawing.svg(zone.name)


class _ZoneDrawing(Drawing):
    def _base(self, code: str, is_close: bool, busy: Sequence[Point]) -> None:
        self.add('<rect width="{}" height="{}" fill="{}"/>', WIDTH, HEIGHT, SEA)
        self.add('<path d="{}" fill="#fff" stroke="#555"/>', fine_land(self.frame))

    def hatch(self, shape: BaseGeometry) -> None:
        slopes = shapely.MultiLineString([[(x, 0), (x - HEIGHT, HEIGHT)] for x in range(0, WIDTH + HEIGHT, HATCH)])
        for lines, colour, width in ((slopes.intersection(shape), "#555", 1), (shape.boundary, "#000", 2)):
            seen = shapely.get_parts(shapely.clip_by_rect(lines, 0, 0, WIDTH, HEIGHT))
            steps = "".join(_open(list(line.simplify(0.3).coords)) for line in seen)
            self.add('<path d="{}" fill="none" stroke="{}" stroke-width="{}"/>', steps, colour, width)

    def bearings(self, busy: Sequence[Point]) -> None:
        """North and the scale, in the emptiest corner."""
        per_metre = self.frame.y_scale / KM_PER_DEGREE / 1000
        lengths = [step * 10**power for power in range(1, 7) for step in (1, 2, 5)]
        metres = max(length for length in lengths if length * per_metre <= WIDTH / 5)
        width = 52 + max(metres * per_metre, 72)
        corners = [Box(x, y, x + width, y + 52) for y in (HEIGHT - 56, 4) for x in (4, WIDTH - 4 - width)]
        box = min(corners, key=lambda corner: sum(corner.meets(Box.around([at], RADIUS)) for at in busy))
        self.add(
            '<g transform="translate({},{})" font-size="18" font-weight="bold">'
            '<rect width="{}" height="52" fill="#fff" stroke="#000"/><path d="M20,4 29,30 20,24 11,30z"/>'
            '<text x="20" y="47" text-anchor="middle">N</text><text x="44" y="26">{}</text>'
            '<path d="M44,33v9h{}v-9" fill="none" stroke="#000" stroke-width="3"/></g>',
            box.left,
            box.top,
            width,
            f"{metres // 1000} km" if metres >= 1000 else f"{metres} m",
            metres * per_metre,
        )
        self.taken.append(box)

    def route(self, line: list[Point]) -> None:
        """With an arrow at its safe end, short of any sign that stands there."""
        for colour, width in (("#fff", 10), ("#000", 5)):
            markup = '<path d="{}" fill="none" stroke="{}" stroke-width="{}" stroke-linejoin="round"/>'
            self.add(markup, _open(line), colour, width)
        whole = shapely.LineString(line)
        along = max(whole.length - RADIUS - 2, whole.length * 0.7)
        tip, tail = whole.interpolate(along), whole.interpolate(max(along - 14, 0))
        self.add(
            '<path transform="translate({},{}) rotate({})" d="M3,0-17,-11V11z" stroke="#fff" stroke-width="1.5"/>',
            tip.x,
            tip.y,
            math.degrees(math.atan2(tip.y - tail.y, tip.x - tail.x)),
        )

    def signs(self, marks: Sequence[tuple[int, str, Point]]) -> None:
        """A sign that would cover another stands aside, with a line to a dot at its true place."""
        spots = [self._free_near(at) for _number, _kind, at in marks]
        for (_number, _kind, at), spot in zip(marks, spots, strict=True):
            if spot != at:
                self.add('<path d="{}" stroke="#000" stroke-width="1.5"/>', _open([at, spot]))
                self.add('<circle cx="{}" cy="{}" r="3.5" stroke="#fff"/>', *at)
        self.parts += [_sign(kind, number, spot) for (number, kind, _at), spot in zip(marks, spots, strict=True)]

    def _free_near(self, at: Point) -> Point:
        for gap in (0, *range(RADIUS + 9, WIDTH, 10)):
            for step in range(24 if gap else 1):
                spot = (at[0] + gap * math.cos(step * math.pi / 12), at[1] + gap * math.sin(step * math.pi / 12))
                if self._take(Box.around([spot], RADIUS + 1)):
                    return spot
        return at


def _open(line: Sequence[Sequence[float]]) -> str:
    return path([[(x, y) for x, y in line]]).removesuffix("z")
