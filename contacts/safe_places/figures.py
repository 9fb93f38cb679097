"""Degrees and head counts, as people type them and as spreadsheets save them."""

import re
import unicodedata
from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contacts.geometry import Point
from contacts.text import tidy

MOST_PEOPLE = 30_000_000

_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_DEGREES = re.compile(
    rf"(?P<before>[NSEWO])? ?(?P<sign>[-+])? ?(?P<degrees>{_NUMBER})"
    rf"(?:(?: ?° ?| )(?P<minutes>{_NUMBER})(?:(?: ?' ?| )(?P<seconds>{_NUMBER}))?)?[ °'\"]*(?P<after>[NSEWO])?"
)
_SIGNS = str.maketrans("−–—‐‑º˚′’‘´″”“", "-----°°''''\"\"\"")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", tidy(text).translate(_SIGNS)).upper().removeprefix("'")


def read_degrees(text: str, *, is_latitude: bool) -> float:
    """Decimal degrees with a point or a comma, or degrees, minutes and seconds. O is west, as in Spanish and French."""
    if re.fullmatch(r"[-+]?\d[.,]\d+E[-+]0\d", _plain(text)):  # a spreadsheet's scientific format
        return float(_plain(text).replace(",", "."))
    found = _DEGREES.fullmatch(_plain(text))
    parts = [found[name] for name in ("degrees", "minutes", "seconds") if found[name]] if found else []
    values = [float(part.replace(",", ".")) for part in parts]
    if not found or not all(map(str.isdigit, parts[:-1])) or any(value >= 60 for value in values[1:]):
        said = _("“%(value)s” is not in degrees. Write it like 13.0975 or -59.6165, in WGS 84.")
        raise ValidationError(said % {"value": text[:40]})
    side = found["before"] or found["after"] or ""
    if side and (side in "NS") != is_latitude:
        raise ValidationError(_("The latitude and the longitude seem to be swapped."))
    degrees = sum(value / 60**index for index, value in enumerate(values))
    return -degrees if found["sign"] == "-" or side in ("S", "W", "O") else degrees


def read_points(text: str) -> list[Point]:
    """Latitude and then longitude, with a new line or a semicolon after each point. Returns longitude first."""
    lines = [line for line in text.splitlines() if line.strip()]
    # A line's one semicolon may instead part two numbers that have decimal commas.
    pairs = [pair for line in lines for pair in ([line] if _is_one_pair(line) else line.split(";"))]
    return [_pair(pair) for pair in pairs if pair.strip()]


def _is_one_pair(line: str) -> bool:
    return bool(re.fullmatch(rf"[-+]?{_NUMBER} ?; ?[-+]?{_NUMBER}", _plain(line)))


def _pair(text: str) -> Point:
    plain = _plain(text).strip("() ")
    for between in (";", ", ", r" (?=[EWO] ?\d)", r"(?<=[NS]),? ?(?=[-\d])", " ", ","):
        if len(halves := [half.strip() for half in re.split(between, plain) if half]) == 2:
            return read_degrees(halves[1], is_latitude=False), read_degrees(halves[0], is_latitude=True)
    said = _("“%(value)s” is not a latitude and a longitude, such as 13.0975, -59.6165.")
    raise ValidationError(said % {"value": text.strip()[:60]})


def as_text(points: Sequence[Sequence[float]], between: str = "\n") -> str:
    return between.join(f"{y:.5f}, {x:.5f}" for x, y in points)


def read_population(text: str) -> int:
    """People come whole, so a mark before three digits can only part the thousands."""
    found = re.fullmatch(r"(\d{1,9}|[1-9]\d{0,2}([ ,.'])\d{3}(?:\2\d{3})?)(?:[.,]00?)?", _plain(text))
    if not found or (people := int(re.sub(r"\D", "", found[1]))) > MOST_PEOPLE:
        said = _("“%(value)s” is not a number of people. Write a whole number, such as 4200.")
        raise ValidationError(said % {"value": text[:40]})
    return people
