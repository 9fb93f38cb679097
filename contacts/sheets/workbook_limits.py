"""Refusing a workbook whose XML would cost openpyxl too much, before it is opened.

openpyxl builds an object for every element of a row, a string or a style, however small the file that holds them.
"""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from xml.parsers import expat

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

MOST_SHEETS = 50
MOST_IN_ONE = 20_000  # elements in a row or a string. Excel's own widest row has 16,384 cells.
# Elements in the whole workbook, by where they are.
MOST = {"row": 700_000, "si": 300_000, "": 100_000}
_REPEATED = {"worksheet": "row", "sst": "si"}  # by a part's root
_XML = re.compile(rb"[\0\s\xef\xbb\xbf\xfe\xff]*+<")
_LONG_PIECE = re.compile(rb"<[^<]{250000}")  # more than Excel's longest cell, however it is written


def check(parts: Iterable[bytes], *, most_rows: int) -> None:
    """Every part is looked at, because a workbook may give its parts any names."""
    census = _Census(most_rows)
    for part in filter(_XML.match, parts):
        if b"<!DOCTYPE" in part.replace(b"\0", b""):
            raise ValidationError(_("The workbook holds XML declarations that no spreadsheet program writes."))
        if _LONG_PIECE.search(part):
            raise too_much_text()
        census.count(part)


def too_much_text() -> ValidationError:
    return ValidationError(_("The file holds far more text than a directory can. Remove its very long cells."))


def _too_much() -> ValidationError:
    return ValidationError(
        _("The workbook holds too many rows, cells or formats, even if empty. Copy only the table to a new one.")
    )


class _Census:
    def __init__(self, most_rows: int) -> None:
        self.most_rows = most_rows
        self.totals: Counter[str] = Counter()
        self.rows = self.sheets = 0

    def count(self, part: bytes) -> None:
        self.repeated: str | None = None
        self.depth = self.in_one = 0  # inside the present row or string
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        with suppress(expat.ExpatError, ValueError, LookupError):
            parser.Parse(part, True)
            return
        # openpyxl will name the damage if it needs this part, but may first read further than expat did.
        self._add("", part.count(b"<"))

    def _start(self, name: str, _attributes: object) -> None:
        name = name.rpartition(" ")[2]
        if self.repeated is None:
            self.repeated = _REPEATED.get(name, "")
        if not self.depth and name != self.repeated:
            self.sheets += name == "sheet"
            if self.sheets > MOST_SHEETS:
                raise ValidationError(_("The workbook has more than %(limit)d sheets.") % {"limit": MOST_SHEETS})
            self._add("", 1)
            return
        if not self.depth:
            self.in_one, self.rows = 0, self.rows + (name == "row")
        self.depth, self.in_one = self.depth + 1, self.in_one + 1
        if self.in_one > MOST_IN_ONE or self.rows > self.most_rows:
            raise _too_much()
        self._add(self.repeated, 1)

    def _end(self, _name: str) -> None:
        self.depth -= self.depth > 0

    def _add(self, where: str, count: int) -> None:
        self.totals[where] += count
        if self.totals[where] > MOST[where]:
            raise _too_much()
