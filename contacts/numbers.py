"""Telephone numbers as people write them, to E.164."""

import re
import unicodedata
from dataclasses import dataclass

import phonenumbers
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from phonenumbers import PhoneNumberFormat, PhoneNumberType, ValidationResult

LONGEST_CELL = 200
_RUINED = re.compile(r"\+?\d(?:[.,]\d+)?E\+?\d+", re.IGNORECASE)
_AS_A_QUANTITY = re.compile(r"\d{7,}[.,]00?|\d{1,3}(?:,\d{3}){2,}(?:\.00?)?")
_EXTENSION = re.compile(r"[\s,;(]*(?:extensi[oó]n|extn?|poste|x|#)[\s.:=]*(\d{1,10})\)?$", re.IGNORECASE)
_SEPARATOR = re.compile(r"(?:[/|&\n]|[;,](?!\s*(?:ext|x|poste))|\b(?:or|and|ou|et|o|y)\b)+", re.IGNORECASE)
_DIALLABLE = re.compile(r"\(?\+?[\d\s()\[\]./-]+")


@dataclass(frozen=True)
class Number:
    e164: str
    extension: str = ""
    valid: bool = True  # false: of the right length, but in no range known to be in use
    mobile: bool = False  # known to be a mobile


def read_number(text: str, region: str) -> Number:
    """One number, local to `region` or international."""
    text = _plain(text)
    if _RUINED.fullmatch(text):
        raise ValidationError(
            _(
                "%(number)s is a number that Excel has ruined: its last digits are lost. "
                "Format the column as text, and type the number again."
            )
            % {"number": text}
        )
    extension = _EXTENSION.search(text)
    digits = text[: extension.start()] if extension else text
    if _AS_A_QUANTITY.fullmatch(digits):
        digits = re.sub(r"[.,]00?$|,", "", digits)
    if not _DIALLABLE.fullmatch(digits):
        raise ValidationError(_("“%(text)s” is not a telephone number.") % {"text": text[:60]})
    digits = re.sub(r"[^\d+]", "", digits.replace("(0)", ""))
    as_dialled = _parse(digits, region)
    # A spreadsheet drops the plus sign, and people write 00 for it whatever their own country's prefix.
    with_plus = _parse("+" + digits.removeprefix("00"), region) if len(digits) > 9 else None
    readings = [reading for reading in (as_dialled, with_plus) if reading]
    best = next(filter(phonenumbers.is_valid_number, readings), None) or as_dialled
    if best is None and with_plus and (len(digits) > 10 or digits.startswith("00")):
        best = with_plus
    if best is None:
        raise ValidationError(
            _("“%(text)s” has too few or too many digits. Give it with its area code, like %(example)s.")
            % {"text": text[:60], "example": _example(region)}
        )
    return Number(
        phonenumbers.format_number(best, PhoneNumberFormat.E164),
        extension[1] if extension else "",
        phonenumbers.is_valid_number(best),
        phonenumbers.number_type(best) == PhoneNumberType.MOBILE,
    )


def read_numbers(text: str, region: str) -> list[Number]:
    """Every number in one cell, such as "555-0100 / 555-0101" or "555-0100/01"."""
    text = _plain(text)
    if len(text) > LONGEST_CELL:
        raise ValidationError(_("This is too long for a list of telephone numbers."))
    if _RUINED.fullmatch(text) or _AS_A_QUANTITY.fullmatch(text):
        return [read_number(text, region)]
    parts = [part.strip() for part in _SEPARATOR.split(text) if part.strip()]
    if len(parts) > 1 and re.fullmatch(r"\+?[\d ()]{1,6}", parts[0]):
        parts[:2] = [" ".join(parts[:2])]  # a slash after the area code
    found: list[Number] = []
    for part in parts:
        if found and re.fullmatch(r"\d{1,4}", part):
            found.append(read_number(found[-1].e164[: -len(part)] + part, region))
        else:
            found += _one_or_two(part, region)
    return list(dict.fromkeys(found))


def doubt(e164: str) -> str:
    return _("%(number)s has the right length, but is in no range known to be in use. Check it.") % {
        "number": display(e164)
    }


def display(e164: str) -> str:
    """Grouped, for someone who has to dial it."""
    try:
        return phonenumbers.format_number(phonenumbers.parse(e164), PhoneNumberFormat.INTERNATIONAL)
    except phonenumbers.NumberParseException:
        return e164


def _one_or_two(text: str, region: str) -> list[Number]:
    try:
        return [read_number(text, region)]
    except ValidationError:
        for gap in re.finditer(r"\s+", text):
            try:
                return [read_number(text[: gap.start()], region), read_number(text[gap.end() :], region)]
            except ValidationError:
                continue
        raise


def _plain(text: str) -> str:
    """Without the dashes, invisible marks and quoting that word processors and spreadsheets add."""
    letters = (
        "-" if unicodedata.category(letter) == "Pd" or letter == "−" else letter
        for letter in unicodedata.normalize("NFKC", text)
        if unicodedata.category(letter) != "Cf"
    )
    return re.sub(r'^(?:tel:|=?"|\')|"$', "", "".join(letters).strip()).strip()


def _parse(digits: str, region: str) -> phonenumbers.PhoneNumber | None:
    try:
        number = phonenumbers.parse(digits, region)
    except phonenumbers.NumberParseException:
        return None
    # Reject numbers that can only be dialled locally, since a provider cannot use them.
    return number if phonenumbers.is_possible_number_with_reason(number) == ValidationResult.IS_POSSIBLE else None


def _example(region: str) -> str:
    example = phonenumbers.example_number(region)
    return phonenumbers.format_number(example, PhoneNumberFormat.INTERNATIONAL) if example else "+1 246 555 0100"
