"""Finding the tables in a sheet: titles, headings, and the rows under them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from contacts.sheets import headings
from contacts.sheets.cells import Sheet
from contacts.text import folded, tidy

NUMBER_COLUMNS = ("phone", "mobile", "satellite", "deputy_phone", "other_numbers")

Header = list[tuple[str | None, str]]  # for each column: what it holds, and its heading


@dataclass
class Remarks:
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass
class Row:
    sheet: str
    number: int
    remarks: Remarks
    attachment: str = ""  # from the sheet, title or headings, for a row that does not give its own
    cells: dict[str, str] = field(default_factory=dict)
    headings: dict[str, str] = field(default_factory=dict)  # as the file words them
    faulty: bool = False

    def error(self, column: str, cause: str) -> None:
        self.faulty = True
        self.remarks.errors.append(self._placed(column, cause))

    def warn(self, column: str, cause: str) -> None:
        self.remarks.warnings.append(self._placed(column, cause))

    def _placed(self, column: str, cause: str) -> str:
        values = {"row": self.number, "column": self.headings.get(column, column), "cause": cause}
        pattern = _("Row %(row)d, column “%(column)s”: %(cause)s") if column else _("Row %(row)d: %(cause)s")
        return in_sheet(self.sheet, pattern % values)


def in_sheet(sheet: str, remark: str) -> str:
    return _("Sheet “%(sheet)s”. %(remark)s") % {"sheet": sheet, "remark": remark} if sheet else remark


def read_rows(sheet: Sheet, remarks: Remarks) -> Iterator[Row]:
    """A sheet may hold several tables, one under another."""
    attachment, outlying = headings.attachment_titled(sheet.name), False
    header: Header = []
    for number, cells in sheet.rows:
        row = Row(sheet.name, number, remarks, attachment)
        filled = [text for cell in cells if (text := tidy(cell))]
        if new_header := _header(cells, row):
            header = new_header
            # On the paper forms the first heading identifies the attachment, but "agency" fits any of them.
            own = headings.attachment_under(dict(header).get("organisation", ""))
            attachment = attachment if attachment and own in ("", "A") else own
            if "attachment" not in dict(header) and not attachment:
                row.error("", _("There is no “attachment” column. Add one, and put A, B, C, D or E in each row."))
            if row.faulty:
                return
        elif len(filled) == 1 and (letter := _title(filled[0], first=not header)):
            attachment, outlying = letter, "outlying" in folded(filled[0])
            if letter == "B" and "attachment" not in dict(header) and "vulnerable coast" in folded(filled[0]):
                header = [("organisation" if tidy(cell) else None, "") for cell in cells]  # the paper form's list
        elif len(filled) == 1 and filled[0].startswith("#") and row.attachment != "B":
            row.warn("", _("It was taken for a comment, and not read."))
        elif header and filled:
            _fill(row, header, cells)
            if row.faulty or any(map(tidy, row.cells.values())):
                row.cells = ({"outlying": "yes"} if outlying else {}) | row.cells
                yield row
    if sheet.rows and not header:
        lost = _("No row of headings was found, so nothing here was read.")
        remedy = _("Head its columns as the blank template does, such as “organisation” and “mobile”.")
        # Listed first, because a skipped sheet matters more than a warning about one cell.
        remarks.warnings.insert(0, in_sheet(sheet.name, f"{lost} {remedy}"))


def _title(text: str, *, first: bool) -> str:
    """Below a table, only what is plainly a title counts as one."""
    plain = re.search(r"^(?:attachment|annexe?|anexo) |vulnerable coastline locations", folded(text))
    return headings.attachment_titled(text) if first or plain else ""


def _header(cells: list[str], row: Row) -> Header:
    if any(re.search(r"\d{3}\D?\d{3}|@|^(?:[A-Ea-e]|yes|no)$", cell.strip()) for cell in cells):
        return []  # a number, an address, an attachment's letter or an answer is no heading
    header = [(headings.column(cell) if cell.strip() else None, tidy(cell)) for cell in cells]
    columns = [column for column, _heading in header if column]
    if row.attachment == "B" and "organisation" not in columns and "name" in columns:
        header = [("organisation" if column == "name" else column, heading) for column, heading in header]
    elif len(set(columns)) < 2 and not any(_is_list_of_areas(heading) for _column, heading in header):
        return []
    named = [(column, heading) for column, heading in header if heading]
    if "organisation" not in dict(header):
        if len(set(columns)) < 3 and "attachment" not in columns:
            return []
        row.error("", _("There is no “organisation” column. Add one, or rename the column that names each partner."))
    for index, (column, heading) in enumerate(named):
        if column is None:
            row.warn(heading, _("This heading is not known, so the column was not read."))
        elif column not in (*NUMBER_COLUMNS, headings.IGNORED) and column in dict(named[:index]):
            row.error(heading, _("It means the same as an earlier column. Remove or rename one of them."))
    return header


def _is_list_of_areas(heading: str) -> bool:
    return headings.attachment_under(heading) == "B"


def _fill(row: Row, header: Header, cells: list[str]) -> None:
    cells = cells + [""] * (len(header) - len(cells))
    if not any(heading for _column, heading in header):
        cells = [re.sub(r"^\s*\d+[.)](?:\s+|$)[_\s]*", "", cell) for cell in cells]  # the paper form numbers its lines
    for (column, heading), cell in zip(header, cells, strict=False):
        if column and column != headings.IGNORED:
            row.headings.setdefault(column, heading or column)
            row.cells[column] = "\n".join(filter(str.strip, (row.cells.get(column, ""), cell)))
    last = max(index for index, (column, heading) in enumerate(header) if column or heading)
    if stray := next(filter(None, map(tidy, cells[last + 1 :])), ""):
        row.error(
            "", _("“%(text)s” is beyond the last heading. Has a comma split one cell in two?") % {"text": stray[:60]}
        )
