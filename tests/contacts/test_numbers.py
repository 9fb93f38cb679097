import pytest
from django.core.exceptions import ValidationError

from contacts.forms.directory import DetailsForm
from contacts.numbers import cautions, read_number, read_numbers


@pytest.mark.parametrize(
    "written",
    [
        *("+12465550100", "555-0100", "555 0100", "(246) 555-0100", "[246] 555 0100", "1-246-555-0100", "246.555.0100"),
        *("12465550100", "12465550100.0", "12,465,550,100", "'+12465550100", '="12465550100"', "001 246 555 0100"),
        *(
            "246–555–0100",
            "\u202a+1 246\u00a0555\u20110100\u202c",
            "tel:+1-246-555-0100",
            "246/555-0100",
            "(+1) 246 555 0100",
        ),
    ],
)
def test_one_number_in_many_spellings(written):
    assert [number.e164 for number in read_numbers(written, "BB")] == ["+12465550100"]


@pytest.mark.parametrize(
    ("written", "region", "e164"),
    [
        ("0590 20 12 34", "GP", "+590590201234"),
        ("590201234", "GP", "+590590201234"),
        ("+590 (0)590 20 12 34", "BB", "+590590201234"),
        ("590590201234", "BB", "+590590201234"),
        ("011 8816 1234 5678", "BB", "+881612345678"),
        ("00 870 773 123 456", "BB", "+870773123456"),
        ("715 1234", "BQ", "+5997151234"),
    ],
)
def test_local_foreign_and_satellite_numbers(written, region, e164):
    assert read_number(written, region).e164 == e164


@pytest.mark.parametrize("written", ["555-0100 ext. 23", "555-0100 x23", "555-0100, Ext 23", "555-0100 (poste 23)"])
def test_extensions(written):
    assert [(number.e164, number.extension) for number in read_numbers(written, "BB")] == [("+12465550100", "23")]


@pytest.mark.parametrize("between", [" / ", "/", ", ", "; ", " or ", "\n", " & ", " "])
def test_two_numbers_in_one_cell(between):
    numbers = read_numbers(f"(246) 555-0100{between}555-0101", "BB")
    assert [number.e164 for number in numbers] == ["+12465550100", "+12465550101"]


def test_a_second_number_given_by_its_last_digits():
    assert [number.e164 for number in read_numbers("555-0100/02", "BB")] == ["+12465550100", "+12465550102"]


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("1.24656E+10", "Excel has ruined"),
        ("1,24656E+10", "Excel has ruined"),
        ("211", "too few"),
        ("+1 246 555 01000 00", "too many"),
        ("ask the desk", "not a telephone number"),
        ("555-O1OO", "not a telephone number"),
    ],
)
def test_refusals_name_the_cause(written, cause):
    with pytest.raises(ValidationError, match=cause):
        read_numbers(written, "BB")


def test_an_area_code_is_never_guessed_where_a_country_has_several():
    with pytest.raises(ValidationError, match="area code"):
        read_number("555-0100", "DO")


def read(written, region):
    return [n.e164 + (n.extension and f"x{n.extension}") for n in read_numbers(written, region)]


def told(written, region):
    return " ".join(caution for number in read_numbers(written, region) for caution in cautions(number))


@pytest.mark.parametrize(
    ("written", "region", "e164"),
    [
        ("+473 555 0124", "BB", "+14735550124"),
        ("473 555 0124", "BB", "+14735550124"),
        ("00473 555 0124", "BB", "+14735550124"),
        ("+(246) 555-0123", "BB", "+12465550123"),
        ("+2465550123", "BB", "+12465550123"),
        ("+868-555-0125", "BB", "+18685550125"),
        ("+808 555 0125", "BB", "+18085550125"),
        ("+664 555 0125", "GP", "+16645550125"),
        ("246 555 0125", "AW", "+12465550125"),
    ],
)
def test_an_area_code_is_not_taken_for_a_country_code(written, region, e164):
    assert read(written, region) == [e164]


@pytest.mark.parametrize(
    ("written", "region", "e164", "place"),
    [
        ("+44 20 7946 0000", "BB", "+442079460000", "GB"),
        ("+47 35 55 01 24", "BB", "+4735550124", "NO"),
        ("+1 808 555 0100", "BB", "+18085550100", "US"),
        ("(473) 555-0124", "BB", "+14735550124", "Grenada"),
        ("+501 622 1234", "BB", "+5016221234", "Belize"),
        ("00504 2212-4747", "CU", "+50422124747", "Honduras"),
        ("00597 216-014", "CU", "+597216014", "Suriname"),
        ("+297 582 1234", "CW", "+2975821234", "Aruba"),
        ("0596 30 12 34", "GP", "+596596301234", "Martinique"),
        ("01 23 45 67 89", "MQ", "+33123456789", "FR"),
    ],
)
def test_a_number_outside_the_country_is_read_and_pointed_out(written, region, e164, place):
    assert read(written, region) == [e164]
    assert f"is outside the country ({place})" in told(written, region)


@pytest.mark.parametrize(
    ("written", "region", "e164"),
    [
        ("+297 582 1234", "AW", "+2975821234"),
        ("+501 622 1234", "BZ", "+5016221234"),
        ("461 1234", "CW", "+59994611234"),
        ("05-90-20-12-34", "GP", "+590590201234"),
        ("0696 20 12 34", "MQ", "+596696201234"),
        ("509 3410 1234", "HT", "+50934101234"),
        ("5352345678", "CU", "+5352345678"),
        ("0412/5551234", "VE", "+584125551234"),
        ("939 555 0100", "PR", "+19395550100"),
    ],
)
def test_a_number_at_home_needs_no_word(written, region, e164):
    assert (read(written, region), told(written, region)) == ([e164], "")


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("+4735550124", "could be \\+1 473-555-0124 or \\+47 35 55 01 24"),
        ("555-0100 / 473/555-0101", "could be"),
        ("211 555-0126", "no known area code"),
        ("555-0100 (204)", "no known area code"),
        ("434-2345 211", "too many"),
        ("55501100118", "too many"),
        ("555-0100 (fax)", "is a fax"),
        ("555-0100 not in use", "not a telephone number"),
    ],
)
def test_a_doubtful_number_is_an_error(written, cause):
    with pytest.raises(ValidationError, match=cause):
        read_numbers(written, "BB")


@pytest.mark.parametrize(
    ("written", "region", "numbers", "remark"),
    [
        ("555-0126 x304/305", "BB", ["+12465550126x304"], "not kept: 305"),
        ("555-0126 ext 304, 305 or 306", "BB", ["+12465550126x304"], "not kept: 305, 306"),
        ("555-0126 x304/555-0127", "BB", ["+12465550126x304", "+12465550127"], ""),
        ("0212-5551234 extensiones 12 y 13", "VE", ["+582125551234x12"], "not kept: 13"),
        ("0590 20 12 34 postes 12 et 13", "GP", ["+590590201234x12"], "not kept: 13"),
        ("555-0120-8", "BB", ["+12465550120"], "range of lines"),
        ("441-555-0120-28", "BB", ["+14415550120"], "range of lines"),
        ("0590 20 12 34 à 36", "GP", ["+590590201234"], "range of lines"),
        ("555-0120/1/2", "BB", ["+12465550120", "+12465550121", "+12465550122"], ""),
        ("555-0120/4567", "BB", ["+12465550120", "+12465554567"], "“4567” was read as"),
        ("0412/5551234 / 0414/5551235", "VE", ["+584125551234", "+584145551235"], ""),
        ("311 / 555-0136", "BB", ["+12465550136"], "311 is a short code"),
        ("555-0136 / 511", "BB", ["+12465550136"], "511 is a short code"),
        ("18 ou 0590 20 12 34", "GP", ["+590590201234"], "18 is a short code"),
        ("555-0124 (EOC)", "BB", ["+12465550124"], "The note “EOC”"),
        ("555-0124 (24/7)", "BB", ["+12465550124"], "The note “24/7”"),
        ("Office: 555-0124 Cell: 555-0125", "BB", ["+12465550124", "+12465550125"], ""),
        ("Tel/Fax: 555-0124", "BB", ["+12465550124"], ""),
        ("555-0124 fax 555-0125", "BB", ["+12465550124"], "555-0125 is a fax"),
    ],
)
def test_ranges_extensions_short_codes_and_notes_invent_no_line(written, region, numbers, remark):
    assert read(written, region) == numbers
    assert remark in told(written, region)


@pytest.mark.usefixtures("country")
def test_a_form_reads_numbers_as_an_import_does():
    form = DetailsForm({"mobile": "+473 555 0124", "phone": "555-0126 x304/305", "deputy_phone": "555-0120 (EOC)"})
    assert form.is_valid(), form.errors
    numbers = [form.cleaned_data[name] for name in ("mobile", "phone", "extension", "deputy_phone")]
    assert numbers == ["+14735550124", "+12465550126", "304", "+12465550120"]
    assert "more than one number" in DetailsForm({"mobile": "555-0120/1"}).errors["mobile"][0]
