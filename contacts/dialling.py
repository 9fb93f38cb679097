"""Which number a run of digits stands for. Where it could be either of two, none is chosen."""

import re
from functools import cache

import phonenumbers
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from phonenumbers import PhoneNumber, PhoneNumberFormat, ValidationResult, is_valid_number

NORTH_AMERICA = 1  # the country code that most of the islands share, each with an area code of its own
_FRENCH = ("GP", "MQ", "GF", "BL", "MF")


class Ambiguous(ValidationError):
    """The text reads as a number in two ways."""


def dial(written: str, region: str) -> PhoneNumber:
    """`written` is digits and punctuation, local to `region` or international."""
    digits = re.sub(r"[^\d+]", "", written.replace("(0)", ""))
    prefix = re.match(r"\+|00|011" if phonenumbers.country_code_for_region(region) == NORTH_AMERICA else r"\+", digits)
    if prefix:
        found = _international(digits[prefix.end() :], re.sub(r"^[\s(\[]*(?:\+|00|011)", "", written), region)
    else:
        found = _without_plus(digits, written, region)
    if found is None:
        raise ValidationError(
            _("“%(text)s” has too few or too many digits. Give it with its area code, like %(example)s.")
            % {"text": written[:60], "example": _example(region)}
        )
    return found


def place(number: PhoneNumber) -> str:
    """The code of a number's country, even if its range is not known. Empty for a satellite phone."""
    if number.country_code == NORTH_AMERICA:
        return _place_of_area(str(number.national_number)[:3])
    code = phonenumbers.region_code_for_number(number) or phonenumbers.region_code_for_country_code(
        number.country_code or 0
    )
    return code if code.isalpha() else ""


def is_at_home(number: PhoneNumber, region: str) -> bool:
    if number.country_code != phonenumbers.country_code_for_region(region):
        return False
    if number.country_code == NORTH_AMERICA:
        return place(number) == region
    return phonenumbers.is_valid_number_for_region(number, region) or not is_valid_number(number)


def is_short_code(digits: str, region: str) -> bool:
    try:
        return phonenumbers.is_valid_short_number_for_region(phonenumbers.parse(digits, region), region)
    except phonenumbers.NumberParseException:
        return False


def grouped(number: PhoneNumber) -> str:
    return phonenumbers.format_number(number, PhoneNumberFormat.INTERNATIONAL)


def _international(digits: str, written: str, region: str) -> PhoneNumber | None:
    """People put the plus sign straight before an area code, as in "+473 555 0114". As dialled, that is Norway."""
    as_written = _parse("+" + digits, region)
    area_place = _place_of_area(digits[:3]) if len(digits) == 10 else ""
    if not area_place or (as_written and is_at_home(as_written, region)):
        return as_written
    with_one = _parse("+1" + digits, region)
    if as_written is None or with_one is None:
        return as_written or with_one
    first_group = "".join(re.findall(r"\d+", written)[:1])
    is_island, is_valid = area_place not in ("US", "CA"), is_valid_number(as_written)
    if is_island and first_group == digits[:3]:
        return with_one
    if first_group == str(as_written.country_code) or (not is_island and first_group == digits):
        return as_written
    if not is_valid:
        return with_one
    raise ambiguous("+" + digits, with_one, as_written)


def _without_plus(digits: str, written: str, region: str) -> PhoneNumber | None:
    """A spreadsheet drops the plus sign, and people write 00 for it whatever their own country's prefix."""
    local = _by_custom(digits, region) or _parse(digits, region)
    if local and local.country_code == NORTH_AMERICA:
        if is_at_home(local, region):
            return local
        if re.fullmatch(r"\d{3}\D?\d{4}\D+\d{3}", written):
            return None  # a local number and something more, which only happen to make ten digits
        if place(local):
            return local
    elif local and is_valid_number(local):
        return local
    abroad = _international(digits.removeprefix("00"), written.removeprefix("00"), region) if len(digits) > 9 else None
    if local and local.country_code == NORTH_AMERICA and not (abroad and is_valid_number(abroad)):
        if len(digits) > 10:
            return local
        raise ValidationError(
            _("“%(text)s” begins with no known area code. If it is right, write it with its country code.")
            % {"text": written[:60]}
        )
    if abroad is None:
        return local
    if is_at_home(abroad, region) and (is_valid_number(abroad) or not local):
        return abroad
    if local and is_valid_number(abroad) and local.country_code != NORTH_AMERICA and not digits.startswith("00"):
        raise ambiguous(written, local, abroad)
    # With no plus sign to say so, only a number that exists is taken for a foreign one.
    is_likely = abroad.country_code == NORTH_AMERICA or digits.startswith("00")
    return abroad if is_valid_number(abroad) or (is_likely and not local) else local


def _by_custom(digits: str, region: str) -> PhoneNumber | None:
    """Ways of dialling that the library does not know."""
    readings = []
    if region == "CW" and len(digits) == 7:  # Curaçao leaves out its area code
        readings = [_parse("9" + digits, region)]
    elif region in _FRENCH and re.fullmatch(r"0[1-7]\d{8}", digits):  # all of France dials ten digits
        mainland = [] if re.match(r"0[56]9", digits) else ["FR"]
        readings = [_parse(digits, other) for other in (region, *_FRENCH, *mainland)]
    return next((reading for reading in readings if reading and is_valid_number(reading)), None)


def ambiguous(text: str, one: PhoneNumber, other: PhoneNumber) -> Ambiguous:
    return Ambiguous(
        _("“%(text)s” could be %(one)s or %(other)s. Write the right one just so, with its spaces.")
        % {"text": text[:60], "one": grouped(one), "other": grouped(other)}
    )


@cache
def _place_of_area(area_code: str) -> str:
    number = _parse(f"+1{area_code}2345678", "US")
    return (phonenumbers.region_code_for_number(number) or "") if number else ""


def _parse(digits: str, region: str) -> PhoneNumber | None:
    try:
        number = phonenumbers.parse(digits, region)
    except phonenumbers.NumberParseException:
        return None
    # Reject numbers that can only be dialled locally, since a provider cannot use them.
    return number if phonenumbers.is_possible_number_with_reason(number) == ValidationResult.IS_POSSIBLE else None


def _example(region: str) -> str:
    example = phonenumbers.example_number(region)
    return grouped(example) if example else "+1 246 555 0100"
