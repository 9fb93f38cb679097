"""An SVG map: land, marks, a scale bar, and labels that never overlap.

Colours are given as attributes so that a map prints with no style sheet; on screen, `map.css` overrides them.
"""

import math
from collections.abc import Iterable, Sequence

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from contacts.coastlines import HEIGHT, KM_PER_DEGREE, WIDTH, Frame, fine_land, land
from contacts.geometry import Box, Point

PAGE = Box(2, 2, WIDTH - 2, HEIGHT - 2)
FONT_SIZE = 16
INK = "#11181f"
DIRECTIONS = [(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)]
GAPS = [9, 17, 30, 48, 70]
MARK_GAPS = [3, 10, 22]  # from a mark's edge
CLEARLY = 5  # how much farther a label must be from any mark that does not stand with its own
TOGETHER = 3  # marks this close stand together, as a gauge does with its town
AMPLE = 20  # more room than this makes a label no clearer


class Drawing:
    def __init__(
        self, frame: Frame, code: str, *, is_close: bool = False, font_size: int = FONT_SIZE, busy: Sequence[Point] = ()
    ) -> None:
        """A close map has the fine coast, which does not tell whose land is whose. The scale keeps off `busy`."""
        self.frame, self.font_size, self.height = frame, font_size, HEIGHT
        self.parts: list[SafeString] = []
        self.taken: list[Box] = []
        self._base(code, is_close, busy)

    def _base(self, code: str, is_close: bool, busy: Sequence[Point]) -> None:
        others, ours = (fine_land(self.frame), "") if is_close else land(self.frame, code)
        self.add('<rect class="map-sea" width="{}" height="{}" fill="#dcebf7"/>', WIDTH, HEIGHT)
        self.add('<path class="map-land" d="{}" fill="#f3f0e7" stroke="#8a949d" stroke-width=".7"/>', others)
        self.add('<path class="map-ours" d="{}" fill="#ffd97a" stroke="#7a4a00"/>', ours)
        self._scale_bar(busy)

    def add(self, markup: str, *values: object) -> None:
        self.parts.append(format_html(markup, *(round(v, 1) if isinstance(v, float) else v for v in values)))

    def dot(self, at: Point, title: str, *, ours: bool) -> None:
        if not PAGE.holds(Box.around([at])):
            return
        look = ("map-point", 5, INK) if ours else ("map-other", 2.5, "#4a5661")
        self.add('<circle class="{}" r="{}" fill="{}" cx="{}" cy="{}"><title>{}</title></circle>', *look, *at, title)
        if ours:
            self.taken.append(Box.around([at], 5))

    def star(self, at: Point) -> None:
        self.add(
            '<path class="map-epicentre" d="M{},{}m0,-13 3.2,8.6 9.2,.4-7.2,5.7 2.4,8.8-7.6,-5-7.6,5 2.4,-8.8-7.2,-5.7'
            ' 9.2,-.4z" fill="#b3140f" stroke="#fff"/>',
            *at,
        )
        self.taken.append(Box.around([at], 12))

    def label(self, at: Point, text: str, kind: str = "map-label") -> None:
        """Put a label in the nearest free place, with a leader line if that is far. With no free place, omit it."""
        width, height = self._size(text)
        for gap in GAPS:
            for across, down in DIRECTIONS:
                step = gap / math.hypot(across, down)
                near = (at[0] + across * step, at[1] + down * step)
                left, top = near[0] + (across - 1) * width / 2, near[1] + (down - 1) * height / 2
                box = Box(left, top, left + width, top + height)
                if self._take(box):
                    if gap > GAPS[0]:
                        self.add('<path class="map-line" d="M{},{} {},{}" stroke="{}"/>', *at, *near, INK)
                    anchor = ("end", "middle", "start")[across + 1]
                    self._text(near[0], top + self.font_size - 2, text, f"map-text {kind}", anchor)
                    return

    def label_mark(self, own: Box, text: str, marks: Sequence[Box]) -> None:
        """Put a label where it can be taken for no other of `marks`. With no such place, omit it."""
        width, height = self._size(text)
        x, y = (own.left + own.right) / 2, (own.top + own.bottom) / 2
        others = [(mark, CLEARLY * (own.gap_to(mark) > TOGETHER)) for mark in marks if mark is not own]
        for gap in MARK_GAPS:
            places = []
            for across, down in DIRECTIONS:
                step = gap / math.hypot(across, down)
                edge = (x + across * (own.right - x), y + down * (own.bottom - y))
                near = (edge[0] + across * step, edge[1] + down * step)
                left, top = near[0] + (across - 1) * width / 2, near[1] + (down - 1) * height / 2
                box = Box(left, top, left + width, top + height)
                room = min([AMPLE, *(box.gap_to(mark) - gap - margin for mark, margin in others)])
                places.append((room, box, edge, near, ("end", "middle", "start")[across + 1]))
            for room, box, edge, near, anchor in sorted(places, key=lambda place: -place[0]):
                if room > 0 and self._take(box):
                    if gap > MARK_GAPS[0]:
                        self.add('<path class="map-line" d="M{},{} {},{}" stroke="{}"/>', *edge, *near, INK)
                    self._text(near[0], box.top + self.font_size - 2, text, "map-text map-label", anchor)
                    return

    def label_along(self, places: Iterable[Point], text: str, colour: str) -> None:
        """Put a line's label on it, at the first of these places that is free."""
        width, height = self._size(text)
        for x, y in places:
            if self._take(box := Box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)):
                self.add('<rect x="{}" y="{}" width="{}" height="{}" fill="#dcebf7"/>', *box[:2], width, height)
                markup = '<text x="{}" y="{}" text-anchor="middle" fill="{}">{}</text>'
                self.add(markup, x, box.top + self.font_size - 1, colour, text)
                return

    def svg(self, name: str) -> SafeString:
        return format_html(
            '<svg class="map" xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {}" role="img" aria-label="{}"'
            ' font-family="Liberation Sans, Arial, sans-serif" font-size="{}">{}</svg>',
            WIDTH,
            self.height,
            name,
            self.font_size,
            format_html_join("", "{}", ((part,) for part in self.parts)),
        )

    def _size(self, text: str) -> tuple[float, float]:
        return self.font_size * sum(map(_letter_width, text)), self.font_size + 2

    def _take(self, box: Box) -> bool:
        if is_free := PAGE.holds(box) and not any(map(box.meets, self.taken)):
            self.taken.append(box)
        return is_free

    def _text(self, x: float, y: float, text: str, kind: str, anchor: str = "start") -> None:
        self.add('<text class="{}" x="{}" y="{}" text-anchor="{}" fill="{}">{}</text>', kind, x, y, anchor, INK, text)

    def _scale_bar(self, busy: Sequence[Point]) -> None:
        units_per_km = self.frame.y_scale / KM_PER_DEGREE
        lengths = [step * 10**power for power in range(5) for step in (1, 2, 5)]
        km = max((km for km in lengths if km * units_per_km <= WIDTH / 4), default=1)
        width = max(8 + km * units_per_km, 92)
        corners = [Box(x, y, x + width, y + 34) for y in (HEIGHT - 34, 0) for x in (8, WIDTH - 8 - width)]
        box = min(corners, key=lambda corner: sum(corner.meets(Box.around([at], 14)) for at in busy))
        self.add(
            '<path class="map-line map-scale" d="M{},{}v6h{}v-6" fill="none" stroke="{}" stroke-width="2"/>',
            box.left + 4,
            box.top + 16,
            km * units_per_km,
            INK,
        )
        self._text(box.left + 9, box.top + 16, f"{km} km", "map-text")
        self.taken.append(box)


def _letter_width(letter: str) -> float:
    """In ems, a little more than bold Arial needs."""
    return 0.34 if letter in " .,:'ijlftI" else 0.95 if letter in "mwMW" else 0.78 if letter.isupper() else 0.6
