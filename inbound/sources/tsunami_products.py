"""Separating the tsunami products in a file from the weather products."""

import re
from dataclasses import dataclass, field

from bulletins.model import Bulletin, Kind, Series
from bulletins.reader import read
from bulletins.wrappers import parse_mail
from inbound.sources.archives import unpack
from inbound.sources.base import Item, key_of

NAMED_AS_OURS = re.compile(r"(?<![A-Z])WECA\d\d", re.IGNORECASE)
_HEADING = re.compile(rb"WE[A-Z]{2}\d\d\s")
# Some products have $$ after every segment, so only a $$ near the end of the text marks it as complete.
_ENDED = re.compile(r"\$\$[^$]{0,80}\Z")
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8")


@dataclass
class Sifted:
    items: list[Item] = field(default_factory=list)
    whole: bool = True  # if False, the file may still be being written


def sift(name: str, data: bytes) -> Sifted:
    unpacked, found = unpack(name, data), Sifted()
    for label, content in unpacked.members:
        products = _products(content)
        # File names are unreliable, but an unreadable file with WECA in its name must still reach the officer.
        if products or NAMED_AS_OURS.search(label.rpartition("/")[2]):
            found.items.append(Item(key_of(content if products else label.encode(errors="replace")), label, content))
            found.whole &= bool(products) and all(_ENDED.search(product.text) for product in products)
    if unpacked.fault:
        for_officer = not found.items and NAMED_AS_OURS.search(name)
        # Only a description goes to the officer: the reader would unpack the archive again.
        note = f"{name}\n\n{unpacked.fault}\n".encode(errors="replace") if for_officer else None
        found.items.append(Item(key_of(data), name, note, remark=unpacked.fault))
        found.whole = False
    return found


def _products(content: bytes) -> list[Bulletin]:
    if content.startswith(_PICTURES):
        return []
    letters = content.replace(b"\0", b"").upper()  # UTF-16 too
    if not (b"TSUNAMI" in letters or _HEADING.search(letters) or parse_mail(content[:100_000])):
        return []
    return [reading for reading in read(content) if _is_tsunami_product(reading)]


def _is_tsunami_product(reading: Bulletin) -> bool:
    """A weather product under its own heading may mention a tsunami warning, and is not one."""
    if reading.kind is Kind.UNREADABLE:
        return False
    under_weather_heading = reading.heading and not reading.heading.startswith("WE")
    return not under_weather_heading or reading.series is not Series.UNKNOWN or bool(reading.earthquake)
