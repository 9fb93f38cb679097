"""The SVG shapes that charts are made of.

Each has its colour as an attribute, for the PDF, and as a class, which a page's dark mode overrides.
"""

from collections.abc import Iterable

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

COLOURS = {
    "ink": "#11181f",
    "soft": "#4a5661",
    "grid": "#d5dce2",
    "band": "#f1f4f7",
    "strong": "#0b2e4f",
    "plain": "#2f7cc4",
    "pale": "#a9c4de",
    "wait": "#e0a526",
    "fault": "#b3140f",
}


def _tag(name: str, content: object = "", **attributes: object) -> SafeString:
    pairs = (
        (key.rstrip("_").replace("_", "-"), f"{v:.1f}" if isinstance(v, float) else v) for key, v in attributes.items()
    )
    return format_html("<{0}{1}>{2}</{0}>", name, format_html_join("", ' {}="{}"', pairs), content)


def _fill(colour: str) -> dict[str, str]:
    return {"fill": COLOURS[colour], "class_": f"fill-{colour}"}


def picture(width: int, height: float, label: object, marks: Iterable[str]) -> SafeString:
    return _tag(
        "svg",
        format_html_join("", "{}", ((mark,) for mark in marks)),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {width} {height:.0f}",
        role="img",
        aria_label=label,
        font_family="Liberation Sans, Arial, DejaVu Sans, sans-serif",
    )


def box(x: float, y: float, width: float, height: float, colour: str) -> str:
    return _tag("rect", x=x, y=y, width=max(width, 1.0), height=max(height, 1.0), **_fill(colour))


def dot(x: float, y: float, colour: str) -> str:
    return _tag("circle", cx=x, cy=y, r=3.5, fill_opacity="0.55", **_fill(colour))


def line(x1: float, y1: float, x2: float, y2: float, colour: str, *, dashed: bool = False) -> str:
    dashes = {"stroke_dasharray": "3 3"} if dashed else {}
    return _tag("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=COLOURS[colour], class_=f"stroke-{colour}", **dashes)


def text(
    x: float, y: float, words: object, colour: str = "ink", anchor: str = "start", *, bold: bool = False, size: int = 10
) -> str:
    weight = "bold" if bold else "normal"
    return _tag("text", words, x=x, y=y, font_size=size, font_weight=weight, text_anchor=anchor, **_fill(colour))
