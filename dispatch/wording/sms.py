"""Fitting a message and its link into one GSM-7 segment. Some of the region's networks cannot join two."""

import re
import unicodedata

SEGMENT = 160
_BASIC = frozenset(
    "@£$¥èéùìòÇØøÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?"
    "¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà"
)
_DOUBLE = frozenset("^{}\\[~]|€")  # each counts as two characters
_LOOKALIKES = str.maketrans(
    dict.fromkeys("‘’‚′`´", "'")
    | dict.fromkeys("“”„«»″", '"')
    | dict.fromkeys("‐‑‒–—−•·", "-")
    | {"œ": "oe", "Œ": "OE", "≥": ">=", "≤": "<=", "×": "x", "⁄": "/", "½": " 1/2", "¼": " 1/4", "¾": " 3/4"}
    | {"ł": "l", "Ł": "L", "đ": "d", "Đ": "D", "ı": "i", "ʼ": "'"}
)
_LEAST_TEXT = 60


def plain(text: str) -> str:
    """The text on one line, in GSM-7 characters: `á` becomes `a`, and characters with no equivalent are dropped."""
    text = " ".join(unicodedata.normalize("NFC", text).translate(_LOOKALIKES).split())
    if _BASIC.issuperset(text):
        return text
    return " ".join("".join(map(_likeness, text)).split())


def letters_lost(text: str) -> int:
    """How many of its letters a text would go without, as all those of Arabic or Chinese."""
    return sum(not plain(character) for character in text if character.isalpha() and character not in _BASIC)


def length(text: str) -> int:
    """The length of a GSM-7 text, counting extension characters as two."""
    return len(text) + sum(map(text.count, _DOUBLE))


def fits(link: str) -> bool:
    """Whether the link is GSM-7 and leaves enough room for the warning, which matters more."""
    return bool(link) and plain(link) == link and length(link) < SEGMENT - _LEAST_TEXT


def room(link: str) -> int:
    """How many characters are left for the text beside `link`."""
    return SEGMENT - length(link) - 1 if fits(link) else SEGMENT


def compose(short: str, link: str = "") -> str:
    """The SMS as it is sent. A text that is too long is truncated, and the link is kept."""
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
    # Cut at a sentence end only in the second half, or little more than "DRILL." might be left.
    if ends and ends[-1] >= places // 2:
        return text[: ends[-1]]
    return (head[:-2].rpartition(" ")[0] or head[:-3]).rstrip(" ,;:.") + "..."
