"""An epicentre as someone types it, or copies it from a bulletin or a web page."""

import re

_PART = r"([-+]?\d{1,3}(?:[.,]\d+)?)\s*[°º]?\s*(?:([NSEWO])[A-Z]*\.?)?"
_BOTH = re.compile(rf"{_PART}(?:\s*[,;/]\s*|\s+|(?<=[A-Z°])|(?=-)){_PART}")


def read_epicentre(text: str) -> tuple[float, float] | None:
    """Latitude and longitude from "15.0 N 60.5 W", "15,0 N 60,5 O" or "15.0, -60.5"."""
    found = _BOTH.fullmatch(text.upper().replace("−", "-").replace("–", "-").strip().strip("()[]"))
    if not found:
        return None
    first, second = (found[1], found[2] or ""), (found[3], found[4] or "")
    if first[1] in ("E", "W", "O") and second[1] in ("N", "S"):
        first, second = second, first
    if first[1] in ("E", "W", "O") or second[1] in ("N", "S"):
        return None
    return _degrees(*first), _degrees(*second)


def _degrees(number: str, side: str) -> float:
    value = float(number.replace(",", "."))
    return -abs(value) if side in ("S", "W", "O") else value
