"""The directory as CSV or xlsx. Either imports again unchanged, and neither holds a webhook's secret."""

import csv
import io
from collections.abc import Sequence

from contacts.models import Attachment, Contact, VulnerableArea
from core import formulas

PARTNER_COLUMNS = [
    *("attachment", "organisation", "role", "name", "phone", "mobile", "satellite", "radio", "email"),
    *("extension", "other_numbers", "language", "deputy_name", "deputy_phone", "webhook_url"),
]
AREA_COLUMNS = ["attachment", "organisation", "outlying", "devices"]
CSV_COLUMNS = list(dict.fromkeys(PARTNER_COLUMNS + AREA_COLUMNS))


def is_export(headings: Sequence[str]) -> bool:
    ours = [CSV_COLUMNS, *map(_sheet_columns, "ABC")]
    return ["organisation" if heading == "area" else heading for heading in headings] in ours


def _sheet_columns(letter: str) -> list[str]:
    columns = (AREA_COLUMNS if letter == "B" else PARTNER_COLUMNS)[1:]
    return [column for column in columns if column != "role" or letter == Attachment.A]


def device_names(area: VulnerableArea) -> list[str]:
    return sorted({device.organisation for device in area.devices.all() if not device.retired_at})


def directory_rows() -> list[dict[str, str]]:
    partners = [
        {column: getattr(contact, column) for column in PARTNER_COLUMNS}
        | {"other_numbers": " / ".join(contact.other_numbers)}
        for contact in Contact.objects.active()
    ]
    areas = [
        {
            "attachment": "B",
            "organisation": area.name,
            "outlying": "yes" if area.outlying else "no",
            "devices": "; ".join(device_names(area)),
        }
        for area in VulnerableArea.objects.prefetch_related("devices")
    ]
    return partners + areas


def as_csv(rows: list[dict[str, str]]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, CSV_COLUMNS, lineterminator="\n")
    writer.writeheader()
    writer.writerows({column: formulas.defuse(cell) for column, cell in row.items()} for row in rows)
    return text.getvalue()


def as_xlsx(rows: list[dict[str, str]]) -> bytes:
    """One sheet for each attachment. Every column is formatted as text, so that Excel leaves the numbers alone."""
    import openpyxl  # slow to load, and seldom needed
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for letter in "ABCDE":
        columns = _sheet_columns(letter)
        sheet = book.create_sheet(f"Attachment {letter}")
        sheet.freeze_panes = "B2"
        for index, column in enumerate(columns, 1):
            sheet.cell(1, index, "area" if letter == "B" and index == 1 else column).font = Font(bold=True)
            dimension = sheet.column_dimensions[get_column_letter(index)]
            dimension.width, dimension.number_format = 34 if index == 1 else 18, "@"
        for number, row in enumerate((row for row in rows if row["attachment"] == letter), 2):
            for index, column in enumerate(columns, 1):
                if row[column]:
                    cell = sheet.cell(number, index, row[column])
                    cell.data_type, cell.number_format = "s", "@"
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
