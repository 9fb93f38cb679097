from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from contacts import changes, urls
from contacts.models import Contact, Country, Role, Staff, VulnerableArea
from logbook.models import Entry
from tests.conftest import PASSWORD, make_staff

READ_BY_ALL = {"groups", "directory", "partner", "history", "areas", "scripts", "staff", "roster"}
READ_BY_ALL |= {"places", "zone_places", "export_places"}


def submit(client, url, **changed):
    """Send a page's form back as a browser would, with some fields changed."""
    form = client.get(url).context["form"]
    shown = {field.name: field.value() for field in form if field.value() not in (None, False)}
    return client.post(url, {name: value for name, value in (shown | changed).items() if value is not False})


@pytest.fixture
def client(director, signed_in):
    return signed_in(director)


def test_all_staff_read_and_only_the_director_changes(officer, observer, partners, signed_in):
    VulnerableArea.objects.create(pk=partners["police"].pk, name="Harbour")
    for person in (officer, observer):
        client = signed_in(person)
        for route in urls.urlpatterns:
            values = {"pk": partners["police"].pk, "kind": "csv"}
            url = reverse(f"contacts:{route.name}", kwargs={name: values[name] for name in route.pattern.converters})
            expected = 200 if route.name in READ_BY_ALL else 403
            assert (route.name, client.get(url).status_code) == (route.name, expected)


def test_adding_and_changing_a_partner_is_logged_with_who_before_and_after(client):
    fields = {"organisation": " Police  Force", "role": "police", "phone": "555-0100 x12", "deputy_phone": "555 0109"}
    submit(client, reverse("contacts:add_partner") + "?attachment=A", **fields)
    police = Contact.objects.get(organisation="Police Force")
    assert (police.phone, police.extension, police.deputy_phone) == ("+12465550100", "12", "+12465550109")
    assert "already listed" in submit(client, reverse("contacts:add_partner"), attachment="A", **fields).text

    edit = reverse("contacts:edit_partner", args=[police.pk])
    submit(client, edit)
    submit(client, edit, phone="(246) 555-0150")
    changed, added = changes.history(police)
    assert (added.action, changed.actor) == ("contact.added", "Director")
    assert changed.detail["changes"] == {"phone": ["+12465550100", "+12465550150"]}
    assert "<del>+1 246-555-0100</del> → <ins>+1 246-555-0150</ins>" in client.get(reverse("contacts:history")).text


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({}, "at least one way"),
        ({"mobile": "55"}, "too few"),
        ({"mobile": "555-0100 x2"}, "cannot have an extension"),
        ({"mobile": "555-0100", "role": "police"}, "Only partners in Attachment A"),
        ({"webhook_url": "ftp://siren.example/"}, "begins with https://"),
    ],
)
def test_a_bad_partner_is_refused(client, fields, message):
    assert (
        message in submit(client, reverse("contacts:add_partner"), attachment="C", organisation="Siren", **fields).text
    )
    assert not Contact.objects.exists()


def test_a_webhook_secret_is_generated_and_shown_to_the_director_alone(client, officer, signed_in):
    submit(
        client,
        reverse("contacts:add_partner"),
        attachment="C",
        organisation="Siren",
        webhook_url="https://s.example/k3y",
    )
    siren = Contact.objects.get()
    page = reverse("contacts:partner", args=[siren.pk])
    assert len(siren.webhook_secret) == 64
    assert siren.webhook_secret in client.get(page).text
    for seen in (signed_in(officer).get(page).text, str(list(Entry.objects.values()))):
        assert siren.webhook_secret not in seen
        assert "k3y" not in seen
    client.post(reverse("contacts:act_on_partner", args=[siren.pk]), {"action": "new-secret"})
    assert Contact.objects.get().webhook_secret not in ("", siren.webhook_secret)


def test_a_failure_shows_until_that_number_is_changed(client, partners):
    police = Contact.objects.filter(role="police")
    police.update(failure="Not in service", failed_address=partners["police"].mobile)
    edit = reverse("contacts:edit_partner", args=[partners["police"].pk])
    submit(client, edit, name="Dispatch")
    assert "Not in service" in client.get(reverse("contacts:directory")).text
    submit(client, edit, mobile="555-0150")
    assert list(police.values_list("failure", "failed_address")) == [("", "")]


def test_an_overdue_partner_shows_until_confirmed(client, partners):
    Contact.objects.filter(role="fire").update(created_at=timezone.now() - timedelta(days=91))
    assert client.get(reverse("contacts:directory")).text.count("Check overdue") == 1
    client.post(reverse("contacts:act_on_partner", args=[partners["fire"].pk]), {"action": "confirm"})
    assert "Check overdue" not in client.get(reverse("contacts:directory")).text


def test_retiring_and_bringing_back(client, partners):
    act = reverse("contacts:act_on_partner", args=[partners["siren"].pk])
    assert "Nobody is left" in client.post(act, {"action": "retire"}, follow=True).text
    assert "Harbour siren" not in client.get(reverse("contacts:directory")).text
    assert "Harbour siren" in client.get(reverse("contacts:directory") + "?retired").text
    client.post(act, {"action": "restore"})
    assert partners["siren"] in Contact.objects.active()


def test_a_large_directory_is_searched_and_paged_with_no_more_queries(client, partners):
    url = reverse("contacts:directory")
    client.get(url)
    with CaptureQueriesContext(connection) as few:
        client.get(url)
    on_contacts = sum("contacts_contact" in query["sql"] for query in few)
    Contact.objects.bulk_create(Contact(attachment="D", organisation=f"Émetteur {n}", radio="VHF") for n in range(150))
    with CaptureQueriesContext(connection) as many:
        assert "?attachment=D&amp;page=2" in client.get(url).text
    assert sum("contacts_contact" in query["sql"] for query in many) == on_contacts
    assert "Émetteur 149" in client.get(url, {"page": 2, "attachment": "D"}).text
    assert client.get(url, {"q": "emetteur 149"}).text.count("Émetteur") == 1


def test_the_country_and_standing_order(client):
    url = reverse("contacts:country")
    assert "unverified" in client.get(url).text
    assert "greater than or equal to 0" in submit(client, url, hold_off=-1).text
    submit(client, url, dmo_name="DEM", standing_order="all", language="fr", other_languages=["en", "fr"])
    country = Country.current()
    assert (country.dmo_name, country.standing_order, country.languages) == ("DEM", "all", ["fr", "en"])
    assert country.reviewed_at
    assert changes.history(country)[0].detail["changes"]["standing_order"] == ["none", "all"]


def test_a_new_officer_can_sign_in_and_the_password_is_not_logged(client):
    url = reverse("contacts:add_staff")
    assert "too short" in submit(client, url, username="night", new_password="abc").text
    assert "already has" in submit(client, url, username="DIRECTOR", new_password=PASSWORD).text
    submit(client, url, username="night", mobile="555-0192", new_password=PASSWORD)
    night = Staff.objects.get(username="night")
    assert (night.role, night.mobile, night.check_password(PASSWORD)) == (Role.OFFICER, "+12465550192", True)
    assert "password" not in str(changes.history(night)[0].detail)


def test_the_director_stays_signed_in_after_setting_their_own_password(client, director):
    submit(
        client,
        reverse("contacts:edit_staff", args=[director.pk]),
        new_password="another long password",
        own_password=PASSWORD,
    )
    assert Staff.objects.get().check_password("another long password")
    assert client.get(reverse("contacts:staff")).status_code == 200


@pytest.mark.parametrize("change", [{"role": "officer"}, {"is_active": False}])
def test_the_last_director_cannot_be_removed_or_demoted(client, director, change):
    url = reverse("contacts:edit_staff", args=[director.pk])
    make_staff("former", Role.DIRECTOR, is_active=False)
    assert "only Director" in submit(client, url, **change).text
    assert Staff.objects.filter(role=Role.DIRECTOR, is_active=True).get() == director
    second = make_staff("second", Role.DIRECTOR)
    submit(client, url, **change)
    assert Staff.objects.filter(role=Role.DIRECTOR, is_active=True).get() == second
