"""Fitting a message and its link into one GSM-7 segment. Some of the region's networks cannot join two."""

import re
import unicodedata

SEGMENT = 160
_BASIC = frozenset(
    "@£$¥èéùìòÇØøÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?"
    "¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà"
)
_DOUBLE = frozenset("^{}\\[~]|€")  # each takes two places
_LOOKALIKES = str.maketrans(
    dict.fromkeys("‘’‚′`´", "'")
    | dict.fromkeys("“”„«»″", '"')
    | dict.fromkeys("‐‑‒–—−•·", "-")
    | {"œ": "oe", "Œ": "OE", "≥": ">=", "≤": "<=", "×": "x", "⁄": "/", "½": " 1/2", "¼": " 1/4", "¾": " 3/4"}
)
_LEAST_TEXT = 60


def plain(text: str) -> str:
    """The text on one line, in GSM-7 characters: `á` becomes `a`, and what has no likeness is left out."""
    text = " ".join(unicodedata.normalize("NFC", text).translate(_LOOKALIKES).split())
    if _BASIC.issuperset(text):
        return text
    return " ".join("".join(map(_likeness, text)).split())


def length(text: str) -> int:
    """How many of a segment's places a plain text takes."""
    return len(text) + sum(map(text.count, _DOUBLE))


def fits(link: str) -> bool:
    """Whether a link can go in a text at all. The warning matters more than the link."""
    return bool(link) and plain(link) == link and length(link) < SEGMENT - _LEAST_TEXT


def room(link: str) -> int:
    """The places left for words beside `link`."""
    return SEGMENT - length(link) - 1 if fits(link) else SEGMENT


def compose(short: str, link: str = "") -> str:
    """The text as it is sent. Too long a text loses its end, and keeps its link."""
    words = _cut(plain(short), room(link))
    return f"{words} {link}".strip() if fits(link) else words


def _likeness(character: str) -> str:
    if character in _BASIC or character in _DOUBLE:
        return character
    return "".join(part for part in unicodedata.normalize("NFKD", character) if part in _BASIC)


def _cut(text: str, places: int) -> str:
    if length(text) <= places:
        return text
    head = text[:places]
    while length(head) > places:
        head = head[:-1]
    ends = [found.end() for found in re.finditer(r"(?<!\bSt)[.!?](?= )", text[: len(head) + 1])]
    # A sentence end so early that it would leave little but "DRILL." is no place to stop.
    if ends and ends[-1] >= places // 2:
        return text[: ends[-1]]
    return (head[:-2].rpartition(" ")[0] or head[:-3]).rstrip(" ,;:.") + "..."
