"""The stylesheets for the screen take their colours and type sizes from twfp.css, whose palette is legible."""

import re
from pathlib import Path

import pytest
import tinycss2
from tinycss2.color3 import parse_color

from tests.support.browser import PHONE

ROOT = Path(__file__).resolve().parents[2]
CORE = ROOT / "static/core/twfp.css"
# Paper has no dark mode, and is measured in points.
FOR_PAPER = re.compile(r"print\.css$|adaptation/(manual|browser|letter)\.css$")
# The maps have a palette of their own, and signs that keep their size in pixels.
MAPS = re.compile(r"hazard/map/map\.css$|contacts/map\.css$")
SHEETS = [
    path.relative_to(ROOT).as_posix()
    for path in sorted(ROOT.glob("static/**/*.css"))
    if "vendor" not in path.parts and not FOR_PAPER.search(path.as_posix()) and not MAPS.search(path.as_posix())
]
HUES = ["red", "amber", "green", "violet"]
GROUNDS = ["paper", "card", *(f"{hue}-wash" for hue in [*HUES, "blue", "grey"])]
TEXT_ON_GROUND = [
    *((text, ground) for text in ["ink", "muted", "link", *HUES] for ground in GROUNDS),
    *(("on-solid", f"{hue}-solid") for hue in ["red", "green", "blue", "violet", "slate"]),
    *(("on-solid", ground) for ground in ["navy", "grave"]),
    *(("on-amber", ground) for ground in ["amber-solid", "orange-solid", "focus"]),
]


def declarations(css):
    """(selector, property, value) of each, however deep in at-rules."""
    for selector, body in re.findall(r"([^{}]+)\{([^{}]*)\}", re.sub(r"(?s)/\*.*?\*/", "", css)):
        for name, value in re.findall(r"([\w-]+)\s*:\s*([^;]+)", body):
            yield selector.strip(), name, value.strip()


def has_colour(tokens):
    return any(
        (parse_color(token) and getattr(token, "lower_value", "") not in ("transparent", "currentcolor"))
        or (
            token.type == "function"
            and (re.match(r"rgb|hsl|hwb|(ok)?l(ab|ch)", token.name) or has_colour(token.arguments))
        )
        for token in tokens
    )


def literals(css):
    for selector, name, value in declarations(css):
        # The text of an SVG is in the picture's own units, and the root's size is what the others are measured in.
        sized = name in ("font", "font-size") and not re.search(r"(^| )text$|^html\S*$|^:root\S*$", selector)
        size = value.partition("/")[0]
        if (sized and not re.search(r"^inherit$|var\(--text-\w+\)", size)) or has_colour(
            tinycss2.parse_component_value_list(value)
        ):
            yield selector, name


def palette(css, *, dark):
    light, *rest = [dict(re.findall(r"--([\w-]+): (#\w+)", block)) for block in re.findall(r":root \{([^}]*)", css)]
    return light | rest[0] if dark else light


def contrast(*colours):
    def luminance(colour):
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parse_color(colour)[:3]]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]

    darker, lighter = sorted(map(luminance, colours))
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize("sheet", SHEETS)
def test_colours_and_type_sizes_are_the_variables(sheet):
    found = literals((ROOT / sheet).read_text())
    assert [each for each in found if (ROOT / sheet, each[0]) != (CORE, ":root")] == []


@pytest.mark.parametrize(
    "declaration",
    ["color: #fff", "border: 1px solid red", "fill: rgb(0 0 0 / 5%)", "background: linear-gradient(#000, var(--ink))",
     "font-size: .9rem", "font: 700 12px/1 var(--font)"],
)  # fmt: skip
def test_a_literal_is_noticed(declaration):
    assert list(literals(f"@media screen {{ p {{ margin: 0; {declaration}; }} }}"))


def test_every_variable_that_is_used_is_defined():
    css = "".join(path.read_text() for path in ROOT.glob("static/**/*.css"))
    assert set(re.findall(r"var\((--[\w-]+)\)", css)) - set(re.findall(r"(--[\w-]+)\s*:", css)) == set()


@pytest.mark.parametrize("dark", [False, True], ids=["light", "dark"])
def test_the_palette_meets_wcag_aa_and_the_public_page_shares_it(dark):
    colours = palette(CORE.read_text(), dark=dark)
    assert [pair for pair in TEXT_ON_GROUND if contrast(*(colours[name] for name in pair)) < 4.5] == []
    assert min(contrast(colours["outline"], colours[ground]) for ground in ("paper", "card")) >= 3

    public = (ROOT / "publish/data/status.css").read_text()
    assert palette(public, dark=dark).items() <= colours.items()
    assert set(re.findall(r"#[0-9a-f]{3,6}\b", public)) <= set(re.findall(r"#\w+", CORE.read_text()))


def test_the_masthead_is_one_slim_row_and_its_menu_needs_no_script(page_for, director):
    page = page_for(director, java_script_enabled=False)
    for language in ("es", "fr", "en"):
        director.language, director.name = language, "Deputy Director of Emergency Management and Operations"
        director.save()
        page.goto("/account/")
        assert page.locator(".masthead").bounding_box()["height"] <= 41
        assert page.locator("#menu").evaluate("menu => menu.scrollWidth <= menu.clientWidth")

    page.set_viewport_size(PHONE)
    assert page.locator(".masthead").bounding_box()["height"] <= 41
    page.get_by_role("button", name="Menu").click()
    page.get_by_role("link", name="Log", exact=True).click()
    page.wait_for_url("**/log/")
