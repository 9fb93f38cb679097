"""A CSV or xlsx file, as sheets of numbered rows of text."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from statistics import median_low
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contacts.sheets import headings, workbook_limits
from contacts.uploads import decode, encoding_of, unzip
from core import formulas

MOST_BYTES = 2_000_000
MOST_ROWS = 5_000
MOST_COLUMNS = 200  # Outlook exports over 90
MOST_EMPTY_ROWS = 70_000
MOST_HEADINGS = 100  # titles and headings are not counted against the limit on rows
MOST_CHARS = 4_000_000  # many cells of a workbook can share one long text
UNCOMPUTED = "#FORMULA"


@dataclass
class Sheet:
    name: str
    rows: list[tuple[int, list[str]]]  # only those with something in them
    notes: list[str] = field(default_factory=list)


def read_sheets(content: bytes, column: Callable[[str], str | None] = headings.column) -> list[Sheet]:
    """`column` recognises a heading, which shows a CSV file's delimiter."""
    if len(content) > MOST_BYTES:
        raise ValidationError(_("The file is larger than %(limit)d MB.") % {"limit": MOST_BYTES // 1_000_000})
    if content.startswith((b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise _wrong_kind()
    sheets = _workbook(content) if content.startswith(b"PK\x03\x04") else [_delimited(content, column)]
    if not any(sheet.rows for sheet in sheets):
        raise ValidationError(_("The file is empty."))
    return sheets


def too_many_rows() -> ValidationError:
    return ValidationError(_("The file has more than %(limit)d rows.") % {"limit": MOST_ROWS})


def _wrong_kind() -> ValidationError:
    return ValidationError(_("This kind of file cannot be read. Save it as .xlsx or .csv, with no password."))


class _Tally:
    """Stops reading as soon as a file is over the limit, whatever the number of its sheets."""

    def __init__(self) -> None:
        self.filled = self.empty = self.chars = 0

    def rows(self, rows: Iterable[list[str]]) -> Iterator[tuple[int, list[str]]]:
        for number, cells in enumerate(rows, 1):
            self.chars += sum(map(len, cells))
            if self.chars > MOST_CHARS:
                raise workbook_limits.too_much_text()
            if any(cell.strip() for cell in cells):
                self.filled += 1
                yield number, cells
            else:
                self.empty += 1
            if self.filled > MOST_ROWS + MOST_HEADINGS:
                raise too_many_rows()
            if self.empty > MOST_EMPTY_ROWS:
                raise ValidationError(_("The file has more than %(limit)d empty rows.") % {"limit": MOST_EMPTY_ROWS})


def _delimited(content: bytes, column: Callable[[str], str | None]) -> Sheet:
    text = decode(content)
    delimiter = max(",;\t|", key=lambda candidate: _fit(text, candidate, column))
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True, strict=True)
    sheet = Sheet("", [])
    try:
        for number, cells in _Tally().rows(reader):
            if any(cells[MOST_COLUMNS:]):
                raise ValidationError(_("The file has more than %(limit)d columns.") % {"limit": MOST_COLUMNS})
            sheet.rows.append((number, [formulas.restore(cell) for cell in cells[:MOST_COLUMNS]]))
    except csv.Error as error:
        if "field limit" in str(error) and '"' not in text:  # with a quotation mark, it may be one never closed
            raise workbook_limits.too_much_text() from None
        raise ValidationError(
            _("Row %(row)d: a quotation mark is out of place, or is never closed.")
            % {"row": sheet.rows[-1][0] + 1 if sheet.rows else 1}
        ) from None
    if encoding_of(content) == "cp1252":
        sheet.notes.append(_("The file was read as Windows-1252. Check that its accents have come out right."))
    return sheet


def _fit(text: str, delimiter: str, column: Callable[[str], str | None]) -> tuple[int, int]:
    """The headings that a delimiter reveals and, for a file with none that are known, the usual width of a row."""
    lines = islice(filter(str.strip, text[:50_000].splitlines()), 40)
    rows = [line.split(delimiter)[:MOST_COLUMNS] for line in lines] or [[]]
    return max(sum(column(cell) is not None for cell in row) for row in rows), median_low(map(len, rows))


def _workbook(content: bytes) -> list[Sheet]:
    parts = unzip(content)
    if not any(path.startswith("xl/") for path in parts):
        raise _wrong_kind()
    workbook_limits.check(parts.values(), most_rows=MOST_ROWS + MOST_EMPTY_ROWS + MOST_HEADINGS)
    try:
        sheets = _worksheets(content, data_only=True)
        if any(re.search(rb"<(?:\w+:)?f[ >]", part) for part in parts.values()):
            for sheet, written in zip(sheets, _worksheets(content, data_only=False), strict=True):
                _mark_uncomputed(sheet, written)
    except ValidationError:
        raise
    except Exception as error:  # openpyxl raises errors of many kinds for a damaged workbook
        raise ValidationError(_("The workbook is damaged: %(cause)s") % {"cause": str(error)[:120]}) from None
    return sheets


def _worksheets(content: bytes, *, data_only: bool) -> list[Sheet]:
    import openpyxl  # slow to load, and seldom needed

    tally, sheets = _Tally(), []
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only, keep_links=False)
        worksheet: Any
        for worksheet in book.worksheets:
            if worksheet.sheet_state != "visible":
                sheets.append(Sheet(worksheet.title, [], [_("This sheet is hidden, so it was not read.")]))
                continue
            worksheet.reset_dimensions()  # some programs store dimensions that are too small
            rows = worksheet.iter_rows(max_col=MOST_COLUMNS, values_only=True)
            sheets.append(Sheet(worksheet.title, list(tally.rows(_texts(row) for row in rows))))
    return sheets


def _texts(row: tuple[object, ...]) -> list[str]:
    if row.count(None) == len(row):
        return []
    width = len(row)
    while row[width - 1] is None:
        width -= 1
    whole = (int(value) if isinstance(value, float) and value.is_integer() else value for value in row[:width])
    return ["" if value is None else str(value) for value in whole]


def _mark_uncomputed(sheet: Sheet, written: Sheet) -> None:
    """A formula saved with no result would otherwise read as a blank, and wipe a number."""
    formulas_by_row = dict(written.rows)
    for number, cells in sheet.rows:
        as_written = formulas_by_row.get(number, [])
        cells += [""] * (len(as_written) - len(cells))
        for index, formula in enumerate(as_written):
            if formula.startswith("=") and not cells[index] and '""' not in formula:
                cells[index] = UNCOMPUTED
