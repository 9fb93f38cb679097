"""The columns of a table, and a first guess at what each holds."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from django.utils.translation import gettext_lazy as _

from contacts.sheets import headings
from contacts.sheets.choices import SKIP
from contacts.sheets.headings import IGNORED
from contacts.text import folded

NUMBER_COLUMNS = ("phone", "mobile", "satellite", "deputy_phone", "other_numbers")
# What several columns of one table may hold.
REPEATABLE = (*NUMBER_COLUMNS, "name", "job_title", "email", "number_label", IGNORED)
MEANINGS = {
    IGNORED: _("Not read"),
    "attachment": _("Attachment"),
    "organisation": _("Organisation or area"),
    "role": _("Role"),
    "name": _("Emergency contact"),
    "job_title": _("Job title"),
    "phone": _("Telephone (calls only)"),
    "extension": _("Extension"),
    "mobile": _("Mobile (texts and calls)"),
    "satellite": _("Satellite phone"),
    "other_numbers": _("Other numbers"),
    "number_label": _("Kind of the next number"),
    "radio": _("Radio channels"),
    "email": _("E-mail"),
    "language": _("Language"),
    "deputy_name": _("Deputy"),
    "deputy_phone": _("Deputy's mobile"),
    "webhook_url": _("Webhook address"),
    "outlying": _("On an outlying island or cay"),
    "devices": _("Alerting devices that cover it"),
}
NOTHING = re.compile(r"[-–—_.?\s]*|n/?a|none|nil|null|nan|tb[acd]|ninguno|aucun", re.IGNORECASE)
_DATE_OR_MEASURE = re.compile(
    r"\b(?:(?:19|20)\d\d([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:19|20)\d\d)\b|\b\d{1,2}\.\d{5,}|\d\d:\d\d"
)
_NUMBER = re.compile(r"(?<![\w@])(?:\d[-–. ()]{0,2}){6}\d|\dE\+\d")


@dataclass
class Column:
    key: str
    letter: str
    heading: str
    cells: list[str]  # those with something in them
    guess: str = ""  # empty: the heading is not known
    meaning: str = IGNORED
    remembered: bool = False
    dropped: bool = False  # it looks like telephone numbers, and the Director agreed to leave it out

    @property
    def subject(self) -> str:
        return folded(self.heading)[:200]

    @property
    def is_changed(self) -> bool:
        return self.meaning != (self.guess or IGNORED)

    @cached_property
    def has_numbers(self) -> bool:
        """Whether it looks like telephone numbers, and is not a column of notes with a number here and there."""
        cells = [cell[:200] for cell in self.cells if not NOTHING.fullmatch(cell)][:200]
        count = sum(
            bool(_NUMBER.search(_DATE_OR_MEASURE.sub("", cell))) and sum(map(str.isalpha, cell)) < 25
            for cell in cells
            if "@" not in cell and "//" not in cell
        )
        return count > 0 and count * 4 >= len(cells)


@dataclass
class Layout:
    """How the tables that share a sheet, headings and an attachment are read."""

    key: str
    sheet: str
    row: int  # of the headings
    digest: str  # empty if choices about it are not remembered
    own_attachment: str  # what the file itself says
    attachment: str = ""
    columns: list[Column] = field(default_factory=list)
    is_recognised: bool = True

    def has(self, meaning: str) -> bool:
        return any(column.meaning == meaning for column in self.columns)

    @property
    def is_read(self) -> bool:
        """Where no headings were recognised, only once the Director has said what the table is."""
        is_explained = (
            any(column.is_changed for column in self.columns) or self.attachment == "B" != self.own_attachment
        )
        return self.attachment != SKIP and (self.is_recognised or is_explained)

    @cached_property
    def is_address_book(self) -> bool:
        """An export from Google Contacts or Outlook, whose rows are in no useful order."""
        return any(headings.is_from_address_book(column.heading) for column in self.columns)


def letter_of(index: int) -> str:
    return (letter_of(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def guess(layout: Layout) -> None:
    """From each heading, then from the cells and the other headings where those say otherwise."""
    columns = layout.columns
    for column, following in zip(columns, [*columns[1:], None], strict=True):
        column.guess = column.guess or headings.column(column.heading) or ""
        if column.guess == "name" and "contact" in column.subject and column.has_numbers:
            column.guess = "phone"
        elif column.guess == "role" and column.cells and not any(map(headings.role_named, set(column.cells))):
            column.guess = "role" if all(map(NOTHING.fullmatch, column.cells)) else "job_title"
        elif column.guess == "job_title" and following and headings.is_honorific(column.heading, following.heading):
            column.guess = IGNORED
        elif column.guess == "language" and layout.is_address_book and not column.cells:
            column.guess = IGNORED  # it is always there, and must not clear the partners' languages
    names = [column for column in columns if column.guess == "name"]
    if layout.attachment == "B" and names and all(column.guess != "organisation" for column in columns):
        names[0].guess = "organisation"
    phones = [column for column in columns if column.guess == "phone"]
    if not all(headings.is_second_choice(column.heading) for column in phones):
        for column in phones:
            column.guess = "other_numbers" if headings.is_second_choice(column.heading) else "phone"
    best: dict[str, Column] = {}
    for column in sorted(columns, key=lambda column: headings.rank(column.heading)):
        first = best.setdefault(column.guess, column)
        if first is not column and column.guess not in REPEATABLE and not is_twin(first, column):
            column.guess = ""


def is_twin(one: Column, other: Column) -> bool:
    """With one heading between them, so that nothing tells which is meant."""
    return one.subject.replace(" ", "") == other.subject.replace(" ", "") != ""
