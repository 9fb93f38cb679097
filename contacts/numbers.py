"""Telephone numbers as people write them, to E.164."""

import re
from collections.abc import Container
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import zip_longest

import phonenumbers
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from phonenumbers import PhoneNumber, PhoneNumberFormat, PhoneNumberType

from bulletins.territories import TERRITORIES
from contacts import dialling, number_text
from contacts.number_text import Piece
from contacts.text import folded

LONGEST_CELL = 200
NEAR = 20  # lines of one office are seldom further apart
_RUINED = re.compile(r"\+?\d(?:[.,]\d+)?E\+?\d+", re.IGNORECASE)
_AS_A_QUANTITY = re.compile(r"\d{7,}[.,]00?|\d{1,3}(?:,\d{3}){2,}(?:\.00?)?")
_RANGE = re.compile(r"(.*?(\d+))\s*-\s*(\d{1,4})")


@dataclass(frozen=True)
class Number:
    e164: str
    extension: str = ""
    valid: bool = True  # false: of the right length, but in no range known to be in use
    mobile: bool = False  # known to be a mobile
    fixed: bool = False  # known not to be one
    abroad: bool = False
    remarks: tuple[str, ...] = field(default=(), compare=False)  # on what was assumed, or left out


def read_number(text: str, region: str) -> Number:
    """One number, local to `region` or international."""
    numbers = read_numbers(text, region)
    if not numbers:
        raise number_text.not_a_number(text)
    if len(numbers) > 1:
        raise ValidationError(_("“%(text)s” is more than one number. Give only one here.") % {"text": text[:60]})
    return numbers[0]


def read_numbers(text: str, region: str, known: Container[str] = ()) -> list[Number]:
    """Every number in one cell, such as "555-0100 / 555-0101" or "555-0100/01". Those `known` are not doubted."""
    text = number_text.plain(text)
    if len(text) > LONGEST_CELL:
        raise ValidationError(_("This is too long for a list of telephone numbers."))
    lines = [_without_spreadsheet_format(line.strip()) for line in text.splitlines()]
    pieces, remarks = _without_leading_code(number_text.pieces("\n".join(lines)), region)
    found: dict[str, Number] = {}
    last = None
    for piece, following in zip_longest(pieces, pieces[1:]):
        if piece.digits in known and re.fullmatch(r"\+\d+", piece.digits):
            numbers = [_number(phonenumbers.parse(piece.digits), region)]
        elif last and re.fullmatch(r"\d{1,4}", piece.digits):
            numbers = _by_ending(piece.digits, last, following, region, remarks)
        else:
            numbers = _one_or_two(piece.digits, region, remarks)
        if not numbers:
            continue
        last = numbers[-1]
        if piece.is_marked(number_text.FAX) and not piece.is_marked(number_text.TELEPHONE):
            remarks.append(_("%(number)s is a fax or a pager, so it is not used.") % {"number": display(last.e164)})
            numbers.pop()
        else:
            numbers[-1] = _annotated(last, piece, remarks)
        for number in numbers:
            if found.setdefault(number.e164, number).extension != number.extension and number.extension:
                remarks.append(extension_lost(number.e164, [number.extension]))
    if remarks and not found:
        raise ValidationError(remarks[-1])
    return [number if index else replace(number, remarks=tuple(remarks)) for index, number in enumerate(found.values())]


def doubt(e164: str) -> str:
    return _("%(number)s has the right length, but is in no range known to be in use. Check it.") % {
        "number": display(e164)
    }


def outside(e164: str) -> str:
    code = dialling.place(phonenumbers.parse(e164))
    values = {"number": display(e164), "place": TERRITORIES[code].name if code in TERRITORIES else code}
    if not code:
        return _("%(number)s is outside the country. Check it.") % values
    return _("%(number)s is outside the country (%(place)s). Check it.") % values


def cautions(number: Number) -> list[str]:
    """All that whoever gave a number should be told about how it was read."""
    return [*[outside(number.e164)] * number.abroad, *[doubt(number.e164)] * (not number.valid), *number.remarks]


def extension_lost(e164: str, extensions: list[str]) -> str:
    values = {"number": display(e164), "extensions": ", ".join(extensions)}
    return _("A partner has one extension, so this one of %(number)s is not kept: %(extensions)s.") % values


def display(e164: str) -> str:
    """Grouped, for someone who has to dial it."""
    try:
        return dialling.grouped(phonenumbers.parse(e164))
    except phonenumbers.NumberParseException:
        return e164


def _without_spreadsheet_format(text: str) -> str:
    if _RUINED.fullmatch(text):
        raise ValidationError(
            _(
                "%(number)s is a number that Excel has ruined: its last digits are lost. "
                "Format the column as text, and type the number again."
            )
            % {"number": text}
        )
    return re.sub(r"[.,]00?$|,", "", text) if _AS_A_QUANTITY.fullmatch(text) else text


def _without_leading_code(pieces: list[Piece], region: str) -> tuple[list[Piece], list[str]]:
    """A few digits before a slash are an area code, as in "246/555-0100", or a short code, as in "211/555-0100"."""
    kept: list[Piece] = []
    remarks = []
    for piece in pieces:
        if len(kept) == 1 and re.fullmatch(r"\(?\+?[\d ()]{1,6}", code := kept[0].digits):
            first = kept.pop()
            is_code = dialling.is_short_code(code, region)
            if is_code and (_reads(piece.digits, region) or dialling.is_short_code(piece.digits, region)):
                remarks.append(_short_code(code))
            else:
                piece = replace(piece, digits=f"{code} {piece.digits}", notes=first.notes + piece.notes)
        kept.append(piece)
    return kept, remarks


def _short_code(digits: str) -> str:
    return _("%(code)s is a short code, which a provider cannot call, so it is not kept.") % {"code": digits}


def _by_ending(ending: str, before: Number, following: Piece | None, region: str, remarks: list[str]) -> list[Number]:
    """A second line given by its last digits, unless they are a short code or the next number's area code."""
    is_near = 0 < int(ending) - int(before.e164[-len(ending) :]) <= NEAR
    if not is_near and dialling.is_short_code(ending, region):
        remarks.append(_short_code(ending))
        return []
    line = phonenumbers.parse(before.e164[: -len(ending)] + ending)
    if not is_near and following and len(following.digits) > 4:
        joined = f"{ending} {following.digits}"
        if _reads(joined, region) and not _reads(following.digits, region):
            following.digits = joined
            return []
        if _reads(joined, region):
            raise dialling.ambiguous(ending, line, dialling.dial(joined, region))
    if not is_near:
        remarks.append(_read_as(ending, _number(line, region)))
    return [_number(line, region)]


def _read_as(text: str, number: Number) -> str:
    return _("“%(text)s” was read as %(number)s. Check it.") % {"text": text, "number": display(number.e164)}


def _one_or_two(text: str, region: str, remarks: list[str]) -> list[Number]:
    try:
        return [_one(text, region, remarks)]
    except dialling.Ambiguous:
        raise
    except ValidationError:
        for gap in re.finditer(r"\s[\s-]*", text):
            said: list[str] = []
            with suppress(ValidationError):
                both = [_one(half, region, said) for half in (text[: gap.start()], text[gap.end() :])]
                remarks += said
                return both
        raise


def _one(text: str, region: str, remarks: list[str]) -> Number:
    lines = _RANGE.fullmatch(text)
    if lines and len(lines[3]) <= len(lines[2]) and (start := _reads(lines[1], region)):
        whole = _reads(text, region)
        # Some countries' numbers vary in length, so the last group may belong to the number. North America's do not.
        is_complete = start.e164.startswith("+1") and re.match(r"\(?[2-9]", text)
        if is_complete or not (whole and whole.valid):
            first = _one(lines[1], region, remarks)
            said = _("“%(text)s” was read as a range of lines. Only the first is kept: %(number)s.")
            remarks.append(said % {"text": text, "number": display(first.e164)})
            return first
    number = _number(dialling.dial(text, region), region)
    if "+" in text and number.e164 == "+1" + re.sub(r"\D", "", text):
        remarks.append(_read_as(text, number))
    return number


def _reads(text: str, region: str) -> Number | None:
    try:
        return _number(dialling.dial(text, region), region)
    except ValidationError:
        return None


def _number(parsed: PhoneNumber, region: str) -> Number:
    kind = phonenumbers.number_type(parsed)
    return Number(
        phonenumbers.format_number(parsed, PhoneNumberFormat.E164),
        valid=kind != PhoneNumberType.UNKNOWN,
        mobile=kind == PhoneNumberType.MOBILE,
        fixed=kind in (PhoneNumberType.FIXED_LINE, PhoneNumberType.TOLL_FREE),
        abroad=not dialling.is_at_home(parsed, region),
    )


def _annotated(number: Number, piece: Piece, remarks: list[str]) -> Number:
    """With the extension and the notes that were written beside it."""
    if piece.extensions[1:]:
        remarks.append(extension_lost(number.e164, piece.extensions[1:]))
    for note in piece.notes:
        if not number_text.LABELS.issuperset(folded(note).split()):
            remarks.append(_("The note “%(note)s” is not kept.") % {"note": note})
    mobile = number.mobile or (piece.is_marked(number_text.MOBILE) and not number.fixed)
    fixed = number.fixed or (not mobile and (bool(piece.extensions) or piece.is_marked(number_text.FIXED)))
    return replace(number, extension="".join(piece.extensions[:1]), mobile=mobile, fixed=fixed)
