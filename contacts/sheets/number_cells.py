"""From the cells of one row that hold telephone numbers to a partner's fields."""

import re
from collections.abc import Container
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contacts.numbers import Number, display, doubt, extension_lost, outside, read_numbers
from contacts.sheets.columns import NOTHING, NUMBER_COLUMNS
from contacts.sheets.rows import Row


def number_values(row: Row, region: str, known: Container[str]) -> dict[str, Any]:
    """A cell's second number goes to a free column that suits it, or else among the other numbers."""
    found = {column: _numbers(row, column, region, known) for column in NUMBER_COLUMNS if column in row.cells}
    others = found.pop("other_numbers", None)
    for column, free in (("phone", "mobile"), ("mobile", "phone")):
        for number in found.get(column, []):
            is_spare = number is not found[column][0] and (free == "phone" or number.mobile)
            if found.get(free) == [] and (is_spare or (number.extension and free == "phone")):
                found[column] = [kept for kept in found[column] if kept is not number]
                found[free] = [number]
    row.phones = [*found.get("phone", []), *(others or [])]
    placed = {column: numbers[0] for column, numbers in found.items() if numbers}
    spare = [(column, number) for column, numbers in found.items() for number in numbers[1:]]
    spare = [*(("other_numbers", number) for number in others or []), *spare]
    values: dict[str, Any] = {column: placed[column].e164 if column in placed else "" for column in found}
    if spare or others is not None:
        values["other_numbers"] = list(dict.fromkeys(number.e164 for _column, number in spare))
    for column, number in placed.items():
        if number.extension and column == "phone":
            values["extension"] = number.extension
        elif number.extension:
            cause = _("Only the first telephone number can have an extension, and %(number)s has one.")
            row.error(column, cause % {"number": display(number.e164)})
        elif number.fixed and column == "mobile":
            row.warn(column, _("%(number)s is a fixed line, which gets no texts.") % {"number": display(number.e164)})
    for column, number in spare:
        if number.extension:
            row.warn(column, extension_lost(number.e164, [number.extension]))
    return values


def _numbers(row: Row, column: str, region: str, known: Container[str]) -> list[Number]:
    cell = "\n".join(line for line in row.cells[column].splitlines() if not NOTHING.fullmatch(line.strip()))
    try:
        numbers = read_numbers(cell, region, known) if cell else []
    except ValidationError as error:
        row.error(column, error.messages[0])
        return []
    for number in numbers:
        if number.abroad and not (column == "satellite" and number.e164.startswith(("+870", "+881", "+882"))):
            row.warn(column, outside(number.e164), abroad=True)
        if not number.valid:
            row.warn(column, doubt(number.e164))
        elif re.fullmatch(r"\d{6,}0{5}", cell.strip()):
            row.warn(column, _("%(number)s may have been rounded by Excel. Check it.") % {"number": cell.strip()})
        for remark in number.remarks:
            row.warn(column, remark)
    return numbers
