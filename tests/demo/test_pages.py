import re
from datetime import UTC, datetime, timedelta

import pytest
from django.db import DatabaseError, transaction
from django.utils import timezone

from bulletins.samples import SAMPLES
from contacts.models import Contact, Role, Shift, Staff, VulnerableArea
from contacts.roster import duty_staff
from demo import country, phones, samples
from dispatch.models import Delivery, Status, WhatsAppSettings
from dispatch.sending.outbox import send_due
from dispatch.whatsapp import templates
from logbook.models import Entry
from reports.sample_data import create as make_sample_year
from sop.models import Bulletin, Event
from sop.tracking import events
from tests.dispatch.conftest import send
from tests.dispatch.fixtures import post_in_process


@pytest.fixture
def exchange(transactional_db, settings, time_machine, monkeypatch):
    monkeypatch.setattr("reports.sample_data.create", lambda: None)  # a year of drills takes seconds to make
    time_machine.move_to(datetime(2027, 3, 1, 7, 0, 5, tzinfo=UTC))
    settings.TWFP_DEMO, settings.ROOT_URLCONF = True, "tests.demo.urls"
    country.prepare()
    with phones.connected("http://localhost") as connected:
        connected.provider.callbacks = False
        yield connected


@pytest.fixture
def visitor(exchange, client):
    client.post("/demo/sign-in/", {"role": "officer"})
    return client


def test_without_the_demo_nobody_signs_in_by_one_click_and_nothing_can_be_wiped(client, officer):
    assert client.post("/demo/sign-in/", {"role": "officer"}).status_code == 404
    with pytest.raises(RuntimeError):
        country.start_afresh()


def test_the_country_has_every_attachment_and_only_fictional_numbers(exchange):
    assert set(Contact.objects.values_list("attachment", flat=True)) == set("ACDE")
    assert all(area.outline and area.devices.exists() for area in VulnerableArea.objects.all())
    rows = [*Contact.objects.values_list("mobile", "phone", "satellite", "deputy_phone")]
    numbers = [number for row in [*rows, *Staff.objects.values_list("mobile", "phone")] for number in row if number]
    assert all(re.fullmatch(r"\+124655501\d\d", number) for number in numbers)
    assert len({*numbers, exchange.provider.number}) == len(numbers) + 1


def test_a_later_run_keeps_the_country_and_fills_the_roster(exchange, time_machine):
    contacts = Contact.objects.count()
    time_machine.shift(timedelta(days=100))
    country.prepare()
    assert Contact.objects.count() == contacts
    assert Shift.objects.filter(starts__lte=timezone.now(), ends__gt=timezone.now()).count() == 1
    assert [person.username for person in duty_staff(timezone.now())] == ["officer"]


@pytest.mark.parametrize("role", Role.values)
def test_each_role_signs_in_with_one_click(exchange, client, role):
    assert f'value="{role}"' in client.get("/", follow=True).text
    assert client.post("/demo/sign-in/", {"role": role}, follow=True).wsgi_request.user.role == role


def test_the_password_shown_is_the_real_one(exchange, client):
    assert f"<code>{country.PASSWORD}</code>" in client.get("/", follow=True).text
    assert Staff.objects.get(username="director").check_password(country.PASSWORD)


def test_every_page_says_that_it_is_a_demo(visitor):
    seen, waiting = set(), {"/"}
    samples.send("threat")
    while waiting:
        seen.add(path := waiting.pop())
        response = visitor.get(path, follow=True) if not path.endswith(".pdf") else None
        if response and response["Content-Type"].startswith("text/html") and not path.startswith("/api/"):
            assert re.search("Demo. Nothing here is real|This is a demo", response.text), path
            waiting |= set(re.findall(r'<a [^>]*href="(/[^"?#]*)"', response.text)) - seen
    assert len(seen) > 10


@pytest.mark.parametrize("name", SAMPLES)
def test_each_sample_arrives_dated_to_now_and_opens_its_sop(visitor, name):
    assert f'value="{name}"' in visitor.get("/demo/").text
    assert visitor.post("/demo/send/", {"sample": name}, follow=True).status_code == 200
    bulletin = Bulletin.objects.get()
    assert (bulletin.old, bulletin.ahead, bulletin.trusted) == (False, False, True)
    if sop := SAMPLES[name].sop:
        assert bulletin.event.is_rehearsal if sop == "F" else bulletin.event.sop == sop


def test_one_earthquake_can_be_followed_from_statement_to_final(exchange, time_machine):
    for name in ("statement", "first", "threat", "final"):
        samples.send(name)
        time_machine.shift(timedelta(minutes=4))
    assert (Event.objects.get().sop, Event.objects.get().bulletins.count()) == ("D", 4)


def test_the_final_message_ends_whichever_threat_stands(exchange, time_machine):
    samples.send("distant")
    time_machine.shift(timedelta(minutes=1))
    samples.send("final")
    assert (Event.objects.get().sop, Event.objects.get().location) == ("D", "WEST OF GIBRALTAR")


def test_a_threat_after_closing_is_a_new_event_even_in_the_same_minute(exchange):
    for count in range(1, 7):
        event = samples.send("threat").bulletin.event
        assert (Event.objects.count(), event.threat) == (count, "threatened")
        assert event.first_arrival > timezone.now()
        events.close(event, by=None, reason="Trying again")


def test_the_tour_speaks_only_in_the_demo(visitor, settings):
    event = samples.send("threat").bulletin.event
    assert "Next in the demo" not in visitor.get(event.get_absolute_url()).text  # the console's own button leads
    events.close(event, by=None, reason="Seen enough")
    assert "Next in the demo" in visitor.get(event.get_absolute_url()).text
    settings.TWFP_DEMO = False
    assert "Next in the demo" not in visitor.get(event.get_absolute_url()).text


def test_a_second_click_is_a_copy_and_says_so(visitor):
    visitor.post("/demo/send/", {"sample": "threat"})
    assert "filed as a copy" in visitor.post("/demo/send/", {"sample": "threat"}, follow=True).text
    assert Event.objects.count() == 1


def test_a_call_that_nobody_answers_rings_out(visitor, exchange, time_machine):
    exchange.provider.post = lambda url, fields, headers: (visitor.post(url, fields, headers=headers).status_code, "")
    samples.send("threat")
    send_due()
    exchange.ring_out()
    assert "Ringing" in visitor.get("/demo/phones/").text
    time_machine.shift(timedelta(seconds=phones.RING_SECONDS + 1))
    exchange.ring_out()
    assert "Missed call" in visitor.get("/demo/phones/").text
    assert Delivery.objects.get(channel="voice").status == Status.UNANSWERED


def test_starting_afresh_wipes_everything_and_keeps_the_log_guarded(visitor, exchange, monkeypatch):
    monkeypatch.setattr("reports.sample_data.create", make_sample_year)
    contacts = Contact.objects.count()
    samples.send("threat")
    send_due()
    Contact.objects.create(attachment="D", organisation="Added by a visitor")
    assert exchange.phones()

    assert visitor.post("/demo/afresh/", follow=True).wsgi_request.user.username == "officer"

    assert set(Event.objects.values_list("drill__is_sample", flat=True)) == {True}
    assert (Contact.objects.count(), exchange.phones()) == (contacts, [])
    with pytest.raises(DatabaseError), transaction.atomic():
        Entry.objects.all()._raw_delete("default")


def test_whatsapp_reaches_a_simulated_phone_whose_button_acknowledges(visitor, exchange):
    exchange.provider.post = post_in_process
    partner = Contact.objects.exclude(mobile="").first()
    partner.whatsapp = partner.mobile
    partner.save()
    WhatsAppSettings.objects.create(is_on=True, sender=exchange.provider.number)
    templates.make(templates.slots()[0], Staff.objects.get(username="director"))
    made = send(partner)
    [message] = exchange.provider.whatsapps()
    assert f"/demo/phones/calls/{message.sid}/" in visitor.get("/demo/phones/").text
    visitor.post(f"/demo/phones/calls/{message.sid}/")
    assert made.notifications.get().acknowledged_via == "whatsapp"
