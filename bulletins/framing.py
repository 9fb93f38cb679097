"""Where each product starts and ends in a text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

from bulletins import phrases
from bulletins.smudges import mend
from bulletins.text import Flat
from bulletins.times import STAMP

MAX_PRODUCTS = 2000
MAX_PRODUCT_CHARS = 200_000
CODES_CHARS = 200  # the identifier, zones and event codes fit in this, above the title
HEAD_CHARS = 700  # a title and a dateline come this soon after the start

_HEADING = r"(?P<heading>[A-Z]{4}\d\d)\s++[A-Z]{4}\s++(?P<time>\d{6})(?!\d)(?:[ \t]++CC(?P<letter>[A-X])\b)?"
# A title starts a product only if the office's name follows it, since subject lines and cover notes repeat titles.
_TITLE = (
    r"(?:TSUNAMI\s++(?:[A-Z]++\s++)?(?:MESSAGE|STATEMENT|BULLETIN)\s++NUMBER|DE\s++TSUNAMI\s++N[UÚú]MERO)\s++\w{1,3}"
    r"[\s.…]++(?:TEST\s++)?(?:NOT\s++FOR\s++DISTRIBUTION\s++)?(?:NWS|PACIFIC|NATIONAL|ISSUED)\b"
)
_START = re.compile(rf"\b(?:{_HEADING}|{_TITLE})", re.IGNORECASE | re.ASCII)
_BEFORE_HEADING = re.compile(r"(?:^ *ZCZC\s+)?(?:^\d{3}\s+)?\Z", re.IGNORECASE | re.MULTILINE)
_BEFORE_TITLE = re.compile(
    r"(?:\b(?:TEST|PRUEBA)[\s.…]+)?(?:\b(?:PUBLIC|MENSAJE|BOLET[IÍ]N\s+INFORMATIVO)\s+)?\Z", re.IGNORECASE
)
_SUBJECT_LINE = re.compile(r"(?:subject|asunto|objet):[^\n]*\Z", re.IGNORECASE)
_CODES = re.compile(
    r"(?:\bT(?:SU|IB)[A-Z0-9]{3}\b|/[OT]\.[A-Z]{3}\.[A-Z]{4}\.TS\.|\bIS\s++FOR\s++TEST\s++PURPOSES)"
    r"(?![^$]*+\$\$)",  # skip the previous product's codes
    re.IGNORECASE,
)
_WIRE_END = re.compile(r" NNNN\b")


@dataclass(frozen=True)
class Start:
    offset: int
    end: int = 0  # of the heading or title
    heading: str | None = None
    heading_time: str | None = None  # day, hour and minute
    correction: int = 0


def starts(text: str) -> Iterator[Start]:
    """A product starts at its WMO heading, or at its title where it has no heading."""
    titled_until = previous_end = 0
    for found in _START.finditer(text):
        near = max(previous_end, found.start() - 80)
        if found["heading"]:
            if _SUBJECT_LINE.search(text, near, found.start()):
                continue
            framing = _BEFORE_HEADING.search(text, near, found.start()) or found
            correction = ord(found["letter"].upper()) - ord("A") + 1 if found["letter"] else 0
            yield Start(framing.start(), found.end(), found["heading"].upper(), found["time"], correction)
            titled_until = found.end() + HEAD_CHARS
        else:
            if found.start() >= titled_until:
                # Under a smudged heading, the codes still say whose product it is and whether it is a test.
                lead = _CODES.search(text, max(previous_end, found.start() - CODES_CHARS), found.start())
                lead = lead or _BEFORE_TITLE.search(text, near, found.start())
                yield Start((lead or found).start(), found.end())
            titled_until = 0
        previous_end = found.end()


def split(text: str) -> list[str]:
    """One piece for each product. A cover note stays with the first, and any beyond MAX_PRODUCTS with the last."""
    offsets = [start.offset for start in islice(starts(text), MAX_PRODUCTS)]
    return [text[start:end] for start, end in pairwise([0, *offsets[1:], len(text)])]


class Frame:
    """The first product in a text, flattened, without the cover note before it or the signature after it."""

    def __init__(self, text: str) -> None:
        first, *more = list(islice(starts(text), 2)) or [Start(0)]
        self.heading, self.heading_time, self.correction = first.heading, first.heading_time, first.correction
        self.more_follow = bool(more)
        self.cover_note = text[max(0, first.offset - MAX_PRODUCT_CHARS) : first.offset]
        end = min(more[0].offset if more else len(text), first.offset + MAX_PRODUCT_CHARS)
        self.flat = Flat(text[first.offset : end], text.count("\n", 0, first.offset))
        # Both steps keep each character's offset, by which its line is found.
        body = phrases.PAGE_FOOTER.sub(lambda footer: " " * len(footer[0]), _without_trailer(self.flat.text))
        self.text, self.smudged_words = mend(body)
        # Older products have no $$, but each closes by saying whether another will follow.
        last_part = self.text.rpartition("$$")[2]
        self.complete = self.text.endswith("$$") or bool(phrases.CLOSING_SENTENCE.search(last_part))
        self.dateline = _dateline(self.text)


def _without_trailer(text: str) -> str:
    if wire_end := _WIRE_END.search(text):
        text = text[: wire_end.start()]
    if "$$" in text:
        end = text.rindex("$$") + 2
        return text if phrases.SEGMENT_START.match(text, end) else text[:end]
    last_words = text.rfind(phrases.OLD_LAST_WORDS)
    if last_words >= 0 and not phrases.CLOSING_SECTION.search(text):
        end = last_words + len(phrases.OLD_LAST_WORDS)
        if phrases.CLOSING_SENTENCE.search(text, max(0, end - 250), end):
            return text[:end]
    return text


def _dateline(text: str) -> re.Match[str] | None:
    earthquake = phrases.ORIGIN.search(text, 0, HEAD_CHARS) or phrases.OCCURRED.search(text, 0, HEAD_CHARS)
    return STAMP.search(text, 0, earthquake.start() if earthquake else HEAD_CHARS)
