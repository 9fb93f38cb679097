"""What must follow when the Director changes the territory, a password or whether someone may sign in."""

import pytest
from django.urls import reverse

from contacts.models import Country, Role, Staff
from dispatch.forms import e164
from tests.conftest import PASSWORD, make_staff
from tests.sop.pressing import shown
from tests.support.forms import OpenForm

NEW = "three unrelated words"


@pytest.fixture
def staff_page(director, signed_in):
    client = signed_in(director)
    return lambda person: OpenForm(client, reverse("contacts:edit_staff", args=[person.pk]))


@pytest.mark.parametrize(
    ("typed", "name", "zone"),
    [
        ({}, "República Dominicana", "America/Santo_Domingo"),
        ({"name": "RD"}, "RD", "America/Santo_Domingo"),
        ({"time_zone": "America/Jamaica"}, "República Dominicana", "America/Jamaica"),
    ],
)
def test_the_name_and_the_time_zone_follow_the_territory_unless_typed(director, signed_in, typed, name, zone):
    form = OpenForm(signed_in(director), reverse("contacts:country"))
    page = form.client.get(form.save(code="DO", **typed).url)
    assert (Country.current().name, Country.current().time_zone) == (name, zone)
    assert f"Messages now say “{name}”, and the time zone is {zone}." in shown(page)


@pytest.mark.parametrize("whose", ["their own", "another's"])
def test_a_directors_password_is_set_only_with_the_present_one(director, staff_page, whose):
    person = director if whose == "their own" else make_staff("deputy", Role.DIRECTOR)
    form = staff_page(person)
    for given in ({}, {"own_password": "a guess"}, {"role": Role.OFFICER}):
        assert "own_password" in form.refused(new_password=NEW, **given).errors
    assert Staff.objects.get(pk=person.pk).check_password(PASSWORD)
    form.save(new_password=NEW, own_password=PASSWORD)
    assert Staff.objects.get(pk=person.pk).check_password(NEW)
    assert form.client.get("/").status_code == 200


def test_guesses_at_the_present_password_are_limited(director, staff_page):
    form = staff_page(director)
    for guess in range(12):
        form.refused(new_password=NEW, own_password=f"guess {guess}")
    assert "too many failed tries" in form.refused(new_password=NEW, own_password=PASSWORD).errors["own_password"][0]


def test_an_account_switched_off_and_on_has_to_sign_in_again(officer, observer, signed_in, staff_page):
    old, bystander = signed_in(officer), signed_in(observer)
    staff_page(officer).save(is_active=None)
    staff_page(officer).save(is_active="on")
    assert old.get("/").status_code == 302
    assert bystander.get("/").status_code == signed_in(officer).get("/").status_code == 200


def test_sessions_left_by_an_account_that_is_off_already_end_too(officer, signed_in, staff_page):
    old = signed_in(officer)
    Staff.objects.filter(pk=officer.pk).update(is_active=False)
    staff_page(officer).save(is_active="on")
    assert old.get("/").status_code == 302


@pytest.mark.parametrize("page", ["accounts:account", "contacts:edit_staff"])
def test_forms_read_a_number_as_an_import_does_and_point_out_a_foreign_one(director, signed_in, page):
    form = OpenForm(signed_in(director), reverse(page, args=[director.pk] if "edit" in page else []))
    assert "could be" in form.refused(mobile="+4735550114").errors["mobile"][0]
    assert "outside the country (Grenada)" in shown(form.client.get(form.save(mobile="+473 555 0114").url))
    assert Staff.objects.get().mobile == "+14735550114"


def test_a_test_phone_is_read_the_same_way(country):
    assert e164("+(246) 555-0113") == "+12465550113"
