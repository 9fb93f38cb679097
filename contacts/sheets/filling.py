"""From the cells of a table to rows that say what each cell holds."""

import re
from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _

from contacts import number_text
from contacts.sheets import headings
from contacts.sheets.columns import NOTHING, Layout
from contacts.sheets.headings import IGNORED
from contacts.sheets.rows import Remarks, Row
from contacts.text import folded, tidy

_DITTO = re.compile(r'["“”″〃]|\'\'|ditto|[ií]dem', re.IGNORECASE)


def rows_of(lines: Iterable[tuple[int, list[str]]], layout: Layout, remarks: Remarks) -> Iterator[Row]:
    read = [(index, column) for index, column in enumerate(layout.columns) if column.meaning != IGNORED]
    above = None
    for number, cells in lines:
        row = Row(layout.sheet, number, remarks, layout.attachment)
        label = ""
        for index, column in read:
            cell, heading = cells[index] if index < len(cells) else "", column.heading or column.letter
            if column.meaning == "number_label":
                label = cell
                _add(row, "mobile", heading, "")
            elif column.meaning == "phone" and label:
                _add_labelled(row, heading, cell, label)
                label = ""
            else:
                _add(row, column.meaning, heading, cell)
        if stray := next(filter(None, map(tidy, cells[len(layout.columns) :])), ""):
            cause = _("“%(text)s” is beyond the last heading. Has a comma split one cell in two?")
            row.error("", cause % {"text": stray[:60]})
        if row.faulty or any(map(tidy, row.cells.values())):
            _complete(row, above, layout)
            above = row
            yield row


def _add(row: Row, meaning: str, heading: str, cell: str) -> None:
    before = row.cells.setdefault(meaning, "")
    row.headings.setdefault(meaning, heading)
    if not cell.strip():
        return
    if not before:
        row.cells[meaning], row.headings[meaning] = cell, heading
    elif meaning != "name" or f" {folded(cell)} " not in f" {folded(before)} ":  # a full name, and then its parts
        row.cells[meaning] += "\n" + cell
        if heading != row.headings[meaning]:
            row.headings[meaning] += " / " + heading


def _add_labelled(row: Row, heading: str, cell: str, label: str) -> None:
    """Google Contacts says in one column what kind of number the next one holds."""
    _add(row, "phone", heading, "")
    labels = label.split(":::")
    numbers = cell.split(":::") if cell.count(":::") + 1 == len(labels) else [cell]
    for text, kind in zip(numbers, labels if len(numbers) > 1 else [label], strict=True):
        if not headings.is_fax(kind):
            is_mobile = number_text.MOBILE.intersection(folded(kind).split())
            _add(row, "mobile" if is_mobile else "phone", heading, text)
        elif text.strip():
            row.warn("", _("%(number)s is a fax or a pager, so it is not used.") % {"number": tidy(text)[:60]})


def _complete(row: Row, above: Row | None, layout: Layout) -> None:
    """A row with no organisation goes on from the one above, as under a merged cell."""
    own = tidy(row.cells["organisation"])
    if own and not _DITTO.fullmatch(own):
        return
    if layout.is_address_book:
        if name := tidy(row.cells.get("name", "")):
            row.cells["organisation"] = name
            row.warn("organisation", _("It is empty, so the contact's name stands for it."))
        return
    if above is None or not tidy(above.cells["organisation"]):
        return
    letter = _attachment(above)
    if letter == "B" or (tidy(row.cells.get("attachment", "")) and _attachment(row) != letter):
        return
    row.cells["organisation"], row.attachment = above.cells["organisation"], letter
    if "role" in row.cells and NOTHING.fullmatch(row.cells["role"]) and headings.role_named(above.cells["role"]):
        row.cells["role"] = above.cells["role"]
    name = tidy(above.cells["organisation"])[:120]
    row.warn("organisation", _("It was taken from the row above: %(name)s.") % {"name": name})


def _attachment(row: Row) -> str:
    cell = tidy(row.cells.get("attachment", ""))
    return headings.attachment_titled(cell) if cell else row.attachment
