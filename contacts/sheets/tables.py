"""Finding the tables in a sheet: titles, headings, and the rows under them."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from django.utils.translation import gettext as _

from contacts.sheets import exporting, filling, headings, mapping
from contacts.sheets.cells import Sheet
from contacts.sheets.columns import Column, Layout, letter_of
from contacts.sheets.memory import Memory
from contacts.sheets.rows import Remarks, Row
from contacts.text import folded, tidy

_DATA = re.compile(r"\d{3}\D?\d{3}|(?:\d\d\D){3}\d\d|@|^(?:[A-Ea-e]|yes|no)$")


@dataclass(frozen=True)
class Top:
    """What stands above a table's rows."""

    headings: tuple[str, ...] = ()
    attachment: str = ""
    row: int = field(default=0, compare=False)
    is_titled: bool = False  # the attachment comes from a title or the sheet's name, not from a heading
    is_recognised: bool = True
    listed: int | None = None  # the one column of the paper form's list of areas, which has no heading


@dataclass
class Table:
    top: Top
    outlying: bool = False
    lines: list[tuple[int, list[str]]] = field(default_factory=list)


def read_rows(sheet: Sheet, remarks: Remarks, memory: Memory | None = None) -> Iterator[Row]:
    """A sheet may hold several tables, one under another."""
    alike: dict[Top, list[Table]] = defaultdict(list)
    for table in _tables(sheet, remarks):
        alike[table.top].append(table)
    rows = []
    for top, tables in alike.items():
        layout = _layout(str(len(remarks.layouts) + 1), sheet.name, top, tables)
        remarks.layouts.append(layout)
        if mapping.settle(layout, remarks, memory or {}, is_titled=top.is_titled):
            for table in tables:
                for row in filling.rows_of(table.lines, layout, remarks):
                    row.cells = ({"outlying": "yes"} if table.outlying else {}) | row.cells
                    rows.append(row)
    return iter(sorted(rows, key=lambda row: row.number))


def _tables(sheet: Sheet, remarks: Remarks) -> list[Table]:
    letter = headings.attachment_titled(sheet.name)
    tables = [Table(Top(attachment=letter, is_titled=bool(letter)))]
    for number, cells in sheet.rows:
        top, outlying = tables[-1].top, tables[-1].outlying
        filled = _filled(cells)
        if _is_header(filled, top.attachment):
            # On the paper forms the first heading identifies the attachment, but "agency" fits any of them.
            naming = [text for text in filled if headings.column(text) == "organisation"]
            own = headings.attachment_under(min(naming, key=headings.rank, default=""))
            if top.attachment and own in ("", "A", top.attachment):
                tables.append(Table(Top(_trimmed(cells), top.attachment, number, top.is_titled), outlying))
            else:
                tables.append(Table(Top(_trimmed(cells), own, number), outlying))
        elif len(filled) == 1 and (letter := _title(filled[0], first=not top.headings)):
            top = replace(top, attachment=letter, is_titled=True)
            has_letters = "attachment" in map(headings.column, top.headings)
            if letter == "B" and not has_letters and "vulnerable coast" in folded(filled[0]):
                width = len(_trimmed(cells))
                top = Top(("",) * width, letter, number, is_titled=True, listed=width - 1)
            tables.append(Table(top, "outlying" in folded(filled[0])))
        elif len(filled) == 1 and filled[0].startswith("#") and top.attachment != "B":
            Row(sheet.name, number, remarks).warn("", _("It was taken for a comment, and not read."))
        elif top.listed is not None:  # the paper form numbers its lines
            tables[-1].lines.append((number, [re.sub(r"^\s*\d+[.)](?:\s+|$)[_\s]*", "", cell) for cell in cells]))
        elif filled:
            tables[-1].lines.append((number, cells))
    is_lost = not any(table.top.headings for table in tables)
    # Above the first headings there are titles, or else a table whose own headings are not known.
    return [
        table if table.top.headings else _unrecognised(table)
        for table in tables
        if table.lines and (table.top.headings or is_lost or _is_table(table))
    ]


def _filled(cells: list[str]) -> list[str]:
    return [text for cell in cells if cell and (text := tidy(cell))]


def _trimmed(cells: list[str]) -> tuple[str, ...]:
    last = max((index for index, cell in enumerate(cells) if cell and tidy(cell)), default=-1)
    return tuple(map(tidy, cells[: last + 1]))


def _title(text: str, *, first: bool) -> str:
    """Below a table, only what is plainly a title counts as one."""
    plain = re.search(r"^(?:attachment|annexe?|anexo) |vulnerable coastline locations", folded(text))
    return headings.attachment_titled(text) if first or plain else ""


def _is_header(filled: list[str], attachment: str) -> bool:
    if any(map(_DATA.search, filled)):
        return False  # a number, an address, an attachment's letter or an answer is no heading
    known = set(filter(None, map(headings.column, filled)))
    if attachment == "B" and "name" in known and "organisation" not in known:
        return True
    if any(headings.attachment_under(text) == "B" for text in filled):
        return True
    known.discard(headings.IGNORED)
    return len(known) >= (2 if known & {"organisation", "attachment"} else 3)


def _is_table(table: Table) -> bool:
    wide = [filled for _number, cells in table.lines if len(filled := _filled(cells)) > 1]
    return len(wide) > 1 and not any(map(_DATA.search, wide[0])) and any(map(_DATA.search, wide[1]))


def _unrecognised(table: Table) -> Table:
    """With its first wide row for headings, unless that holds data too."""
    widths = [len(_filled(cells)) for _number, cells in table.lines]
    start = next(index for index, width in enumerate(widths) if width * 2 > max(widths))
    number, cells = table.lines[start]
    has_headings = not any(map(_DATA.search, _filled(cells)))
    if not has_headings:
        start = next((index for index, width in enumerate(widths) if width > 1), 0)
    lines = table.lines[start + has_headings :]
    names = _trimmed(cells) if has_headings else ()
    names += ("",) * (max((len(_trimmed(line)) for _number, line in lines), default=0) - len(names))
    return Table(replace(table.top, headings=names, row=number, is_recognised=False), table.outlying, lines)


def _layout(key: str, sheet: str, top: Top, tables: list[Table]) -> Layout:
    # No choice is kept for our own export, which must always import as it is.
    is_kept = any(top.headings) and not exporting.is_export(top.headings)
    identity = repr((folded(sheet), top.attachment, [folded(heading) for heading in top.headings]))
    digest = hashlib.sha256(identity.encode()).hexdigest() if is_kept else ""
    layout = Layout(key, sheet, top.row, digest, top.attachment, is_recognised=top.is_recognised)
    lines = [cells for table in tables for _number, cells in table.lines]
    for index, heading in enumerate(top.headings):
        cells = [text for line in lines if index < len(line) and (text := line[index].strip())]
        guess = "organisation" if index == top.listed else ""
        layout.columns.append(Column(f"{key}.{index}", letter_of(index), heading, cells, guess))
    return layout
