"""The records in a CSV file or a workbook."""

from collections.abc import Iterator

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contacts.safe_places import headings
from contacts.safe_places.records import Record
from contacts.sheets.cells import UNCOMPUTED, Sheet, read_sheets
from contacts.sheets.rows import Remarks, in_sheet
from contacts.text import tidy


def records(content: bytes, remarks: Remarks) -> list[Record]:
    sheets = read_sheets(content, headings.column)
    found = [record for sheet in sheets for record in _records(sheet, remarks)]
    if not found and not remarks.errors:
        raise ValidationError(
            _(
                "No rows were found under headings such as zone, kind, name, directions, latitude, longitude and "
                "population."
            )
        )
    return found


def _records(sheet: Sheet, remarks: Remarks) -> Iterator[Record]:
    """Titles may stand above the headings, and a second table under the first."""
    remarks.warnings += [in_sheet(sheet.name, note) for note in sheet.notes]
    columns: dict[int, str] = {}
    top: list[str] = []
    title = zone_above = ""
    for number, cells in sheet.rows:
        record = Record(sheet.name, number, remarks, under=[title, sheet.name], zone_above=zone_above)
        texts = [tidy(cell) for cell in cells]
        filled = list(filter(None, texts))
        if _is_header(filled):
            top, columns, zone_above = texts, _columns(texts, record), ""
        elif not columns:
            title = filled[0] if len(filled) == 1 else title
        elif len(filled) == 1 and texts[0] and (columns.get(0) != "name" or texts[0].startswith("#")):
            title, zone_above = filled[0], ""
            if columns.get(0) != "zone":  # where a zone's name may stand alone
                record.warn("", _("It was taken for a comment, and not read."))
        elif any(texts[len(top) :]):
            record.error("", _("It has more cells than there are headings. Put text with commas in quotation marks."))
        elif filled:
            record.headings = {name: top[index] for index, name in columns.items()}
            record.cells = {name: cells[index] for index, name in columns.items() if any(texts[index : index + 1])}
            for name in [name for name, text in record.cells.items() if text == UNCOMPUTED or _is_error(text)]:
                record.error(name, _("Its formula has no result. Type the value in its place."))
            zone_above = record.cells.get("zone", zone_above)
            if not record.faulty:
                yield record
    if sheet.rows and not columns:
        remarks.warnings.append(in_sheet(sheet.name, _("It has no headings that are known, so it was not read.")))


def _is_error(text: str) -> bool:
    return text in ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!")


def _is_header(filled: list[str]) -> bool:
    known = set(filter(None, map(headings.column, filled)))
    return len(known) > 1 and bool(known & {"name", "population"})


def _columns(texts: list[str], header: Record) -> dict[int, str]:
    columns: dict[int, str] = {}
    for index, text in enumerate(texts):
        if (name := headings.column(text)) in columns.values():
            header.error("", _("“%(heading)s” means the same as an earlier column. Remove one.") % {"heading": text})
        elif name:
            columns[index] = name
        elif text:
            header.warn("", _("The column “%(heading)s” is not known, and was not read.") % {"heading": text[:60]})
    return columns
