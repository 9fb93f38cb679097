"""How much goes on the page. Type never shrinks below what can be read from two metres, so words are left off instead.

Lengths are millimetres on a page 297 wide, and sizes are points, as in poster-print.css. Widths are those of DejaVu
Sans, the widest font that the poster may be given.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

WIDTH = 277
POINT = 25.4 / 72
LEADING = 1.15
SIZES = (28, 24, 21, 18)
SIGN_EMS = 1.75  # a sign and the space after it
GUTTER = 4
ROW_GAP = 2
LEAST_ROW = 9  # so that what plainly cannot fit is not measured


@dataclass(frozen=True)
class Entry:
    number: int
    kind: str
    name: str
    directions: Sequence[tuple[str, str]]  # each with its language


@dataclass(frozen=True)
class Listing:
    size: int
    columns: int  # of `described`
    described: Sequence[Entry]
    named: Sequence[Entry] = ()  # in three columns, with no directions
    left_off: Sequence[Entry] = ()

    @property
    def rows(self) -> list[list[Entry]]:
        return _rows(self.described, self.columns)

    @property
    def name_rows(self) -> list[list[Entry]]:
        return _rows(self.named, 3)

    @property
    def height(self) -> float:
        full = (max(self._height(entry, self.columns, whole=True) for entry in row) + ROW_GAP for row in self.rows)
        return sum(full) + sum(max(self._height(entry, 3, whole=False) for entry in row) for row in self.name_rows)

    def _height(self, entry: Entry, columns: int, *, whole: bool) -> float:
        width = WIDTH / columns - GUTTER - SIGN_EMS * self.size * POINT
        words = sum(height(text, self.size, width) for _language, text in entry.directions) if whole else 0
        return max(height(entry.name, self.size, width, bold=whole) + words, 1.5 * self.size * POINT)


def _rows(entries: Sequence[Entry], columns: int) -> list[list[Entry]]:
    ordered = sorted(entries, key=lambda entry: entry.number)
    return [ordered[start : start + columns] for start in range(0, len(ordered), columns)]


def whole(entries: Sequence[Entry], room: float) -> Listing | None:
    """Every place with its directions, as large as will fit."""
    listings = (Listing(size, columns, entries) for size in SIZES for columns in (1, 2))
    return next((listing for listing in listings if listing.height <= room), None)


def shortened(entries: Sequence[Entry], room: float, note: float) -> Listing:
    """The last entries lose their directions, and then their place. `note` is the height of saying so.

    The first two keep their directions for as long as any other is listed.
    """
    for kept in range(len(entries), 0, -1):
        for described in range(kept, min(kept, 2) - 1, -1):
            listing = Listing(
                SIZES[-1], min(described, 2), entries[:described], entries[described:kept], entries[kept:]
            )
            if described * LEAST_ROW <= 2 * room and listing.height + (note if listing.left_off else 0) <= room:
                return listing
    return Listing(SIZES[-1], 1, entries[:1], left_off=entries[1:])


def height(text: str, size: float, width: float, *, bold: bool = False) -> float:
    ems, lines, used = width / (size * POINT) / (1.14 if bold else 1), 1, 0.0
    for word in text.split():
        length = sum(map(_ems, word))
        if used and used + length > ems:
            lines, used = lines + 1, 0.0
        lines += math.ceil(length / ems) - 1
        used += length % ems + _ems(" ")
    return lines * size * POINT * LEADING


def _ems(letter: str) -> float:
    if letter in " .,:;'’ijlIJí":
        return 0.31
    if letter in "ftr-()":
        return 0.4
    return 0.96 if letter in "mwMW" else 0.72 if letter.isupper() else 0.62
