"""What an import asks about its rows, and what it does when nobody answers."""

import pytest
from django.utils import translation

from contacts.models import Contact
from contacts.sheets.choices import Choices
from contacts.sheets.importing import apply_import, plan_import
from tests.contacts.test_import import load
from tests.contacts.test_import_columns import command, ways  # noqa: F401

pytestmark = pytest.mark.usefixtures("country")

PHONES = "attachment,organisation,phone\n"
PEOPLE = "attachment,organisation,name,phone,mobile\n"
MOBILE, OTHER_MOBILE, FIXED = "+12462501234", "+12462501235", "+12464291234"


def answering(content, **answers):
    plan, done = apply_import(content.encode(), "Director", None, Choices(answers=answers))
    assert done, plan.errors
    return plan


def test_a_mobile_in_the_only_phone_column_gets_texts_and_follows_the_column():
    content = f"{PHONES}D,Radio,{MOBILE}\nD,TV,{FIXED}\nD,Cable,{FIXED} / {OTHER_MOBILE}"
    assert [question.key for question in load(content).questions] == ["text:2", "text:4"]
    assert ways("mobile", "other_numbers") == [(MOBILE, []), ("", []), (OTHER_MOBILE, [])]
    again = load(content)
    assert (again.summary, again.questions) == ("0 added, 0 changed, 3 unchanged.", [])
    load(f"{PHONES}D,Radio,+12462501236")
    assert ways("phone", "mobile")[0] == ("+12462501236", "+12462501236")


def test_a_number_that_may_be_a_mobile_is_asked_about(command):  # noqa: F811
    content = f"{PHONES}D,Radio,555-0100\nD,TV,555-0101"
    said = command(content)
    assert "may be a mobile" in said and "no texts. To change that: --yes text:2" in said
    assert ways("mobile") == [("",), ("",)]
    command(content, "--yes", "text", "--no", "text:3")
    assert ways("mobile") == [("+12465550100",), ("",)]


def test_a_listed_mobile_is_not_displaced_unasked():
    load(f"{PEOPLE}D,Radio,,,{MOBILE}")
    assert "Texts still go to +1 246-250-1234" in load(f"{PHONES}D,Radio,{OTHER_MOBILE}").questions[0].no
    assert ways("phone", "mobile") == [(OTHER_MOBILE, MOBILE)]


@pytest.mark.parametrize("row", ["D,Island Broadcasting,Desk,555-0100,555-0101", "D,Harbour Radio,Desk,,555-0109"])
@pytest.mark.parametrize("answers", [{}, {"renamed": False}, {"renamed": True}])
def test_a_corrected_name_is_asked_about(row, answers):
    load(f"{PEOPLE}D,Harbor Radio,Desk,555-0100,555-0101")
    before = Contact.objects.get().pk
    plan = answering(PEOPLE + row, **answers)
    assert [question.key for question in plan.questions] == ["renamed:2"]
    name, is_renamed = row.split(",")[1], answers.get("renamed")
    assert Contact.objects.get(pk=before).organisation == (name if is_renamed else "Harbor Radio")
    assert Contact.objects.count() == (1 if is_renamed else 2)


def test_a_partner_who_is_in_the_file_is_not_offered_for_renaming():
    first = "C,North siren,Keeper,,555-0101\n"
    load(PEOPLE + first)
    assert load(f"{PEOPLE}C,South siren,Keeper,,555-0101\n{first}").questions == []


@pytest.mark.parametrize("mobiles", [("555-0101", "555-0102"), ("", "")])
@pytest.mark.parametrize(("answers", "names"), [({}, ["Matron", "Engineer"]), ({"replaces": True}, ["Engineer"])])
def test_a_colleague_behind_the_same_switchboard_replaces_nobody_unasked(mobiles, answers, names):
    load(f"{PEOPLE}A,Hospital,Matron,555-0100,{mobiles[0]}")
    plan = answering(f"{PEOPLE}A,Hospital,Engineer,555-0100,{mobiles[1]}", **answers)
    assert "Does “Engineer” take the place of “Matron” at Hospital?" in plan.questions[0].text
    assert [contact.name for contact in Contact.objects.all()] == names


def test_a_mobile_that_the_file_does_not_give_is_no_sign_of_a_successor():
    load(f"{PEOPLE}A,Hospital,Matron,555-0100,555-0101")
    load("attachment,organisation,name,phone\nA,Hospital,Engineer,555-0100")
    assert ways("name", "mobile") == [("Matron", "+12465550101"), ("Engineer", "")]


@pytest.mark.parametrize("language", ["es", "fr"])
def test_no_warning_holds_an_english_word(language):
    content = "Anexo;Entidad;Teléfono;Xyz\nA;Armada;+473 555 0124 (EOC)\nA;;555-0120-8\n# Nota\n"
    with translation.override(language):
        plan = plan_import(content.encode("cp1252"))
        unread = plan_import(b"Uno,Dos\nTres,Cuatro")
    said = [*plan.warnings, *unread.warnings, *unread.errors, *(question.text for question in plan.questions)]
    words = {word.strip("“”«».,:") for text in said for word in text.split()}
    assert len(said) > 10 and not words & {"Row", "column", "role", "organisation", "phone", "the", "is", "was", "It"}


def test_unasked_a_desks_address_replaces_nobody_and_a_misspelling_is_corrected():
    head = "attachment,organisation,name,phone,email\n"
    load(f"{head}D,Nation News,Editor,435-0300,news@example.org\nD,Voice of Barbdos,Studio,435-0301,")
    load(f"{head}D,Nation News,Reporter,435-0300,news@example.org\nD,Voice of Barbados,Studio,435-0301,")
    assert sorted(ways("organisation", "name")) == [
        ("Nation News", "Editor"),
        ("Nation News", "Reporter"),
        ("Voice of Barbados", "Studio"),
    ]


def test_a_mobile_beside_an_empty_mobile_cell_gets_texts_and_keeps_them():
    for _again in range(2):
        load(f"{PEOPLE}E,Network,Desk,255-0410,")
        assert ways("phone", "mobile") == [("+12462550410", "+12462550410")]


def test_a_mobile_that_has_left_the_file_is_pointed_out():
    load("attachment,organisation,phone\nD,Radio,255-0399")
    plan = plan_import(b"attachment,organisation,phone\nD,Radio,435-0398")
    assert any("Texts still go to +1 246-255-0399" in warning for warning in plan.warnings)


def test_an_exchange_address_and_a_dialling_pause_stop_nothing():
    load('attachment,organisation,phone,email\nD,Radio,"555-0174,,22",/o=Labs/ou=Group (FYD)/cn=desk')
    assert ways("phone", "extension", "other_numbers", "email") == [("+12465550174", "22", [], "")]
