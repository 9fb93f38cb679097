from datetime import UTC, datetime, timedelta
from urllib.parse import urlsplit

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from adaptation import checks
from adaptation.models import DetailsRequest
from contacts import changes
from contacts.models import Contact, Country
from dispatch.sending import outbox
from dispatch.wording import sms
from operations.backup.restoring import never_resend
from tests.sop.helpers import arrive

NOON = datetime(2027, 3, 4, 16, tzinfo=UTC)  # in Barbados
PAGE = "/directory/checks/"


@pytest.fixture
def police(country, twilio, clock):
    """A partner whose check is overdue, at midday, with the periodic text switched on."""
    clock.move_to(NOON - timedelta(days=91))
    contact = Contact.objects.create(attachment="A", organisation="Police Force", mobile="+12465550101")
    Country.objects.update(ask_to_confirm=True)
    clock.move_to(NOON)
    return contact


@pytest.fixture
def client(police, director, signed_in):
    return signed_in(director)


def sweep():
    asked = checks.ask_those_due()
    outbox.send_due()
    return asked


@pytest.fixture
def link(police, twilio):
    sweep()
    return urlsplit(twilio.texts()[-1].body.split()[-1]).path


def phone():
    return Client(enforce_csrf_checks=True)


def test_one_text_asks_and_only_the_button_confirms(link, police, twilio, client):
    (text,) = twilio.texts(police.mobile)
    assert text.body.startswith("Not an alert.") and sms.length(text.body) <= sms.SEGMENT and not twilio.calls()
    assert "555-0101" in phone().get(link).text
    assert "No answer to the link of 4 Mar" in client.get(PAGE).text
    assert "We have your answer" in phone().post(link, {"confirm": ""}, follow=True).text
    police.refresh_from_db()
    assert police.confirmed_at == NOON
    assert "Nobody is overdue" in client.get(PAGE).text
    assert "555-0101" not in phone().get(link).text


def test_one_reminder_follows_and_then_silence_until_the_next_period(police, clock):
    asked_on = []
    for day in range(93):
        clock.move_to(NOON + timedelta(days=day))
        asked_on += [day] * (checks.ask_those_due() + checks.ask_those_due())
    assert asked_on == [0, 7, 90]


def test_a_partner_who_confirms_is_asked_again_a_period_later(link, clock):
    phone().post(link, {"confirm": ""})
    clock.shift(timedelta(days=89))
    assert sweep() == 0
    clock.shift(timedelta(days=2))
    assert sweep() == 1


@pytest.mark.parametrize("cause", ["night", "switched off", "no address", "threat", "retired", "no mobile", "restored"])
def test_when_nobody_is_asked(police, clock, settings, cause):
    {
        "night": lambda: clock.shift(timedelta(hours=6)),
        "switched off": lambda: Country.objects.update(ask_to_confirm=False),
        "no address": lambda: setattr(settings, "TWFP_PUBLIC_URL", ""),
        "threat": lambda: arrive("threat"),
        "retired": lambda: Contact.objects.update(retired_at=NOON),
        "no mobile": lambda: Contact.objects.update(mobile="", radio="VHF 12"),
        "restored": never_resend,
    }[cause]()
    assert checks.ask_those_due() == 0
    assert not DetailsRequest.objects.exists()


@pytest.mark.parametrize(("button", "mobile"), [("accept", "+12465550155"), ("decline", "+12465550101")])
def test_a_correction_diverts_nothing_until_the_director_accepts_it(link, police, client, button, mobile):
    assert "old details" in phone().post(link, {"correct": "", "mobile": "555-0155"}, follow=True).text
    assert Contact.objects.get().mobile == "+12465550101"
    assert "555-0155" in client.get(PAGE).text and "corrections wait for you" in client.get("/set-up/").text
    client.post(reverse("adaptation:settle_corrections", args=[DetailsRequest.objects.get().pk]), {button: ""})
    police.refresh_from_db()
    assert (police.mobile, bool(police.confirmed_at)) == (mobile, button == "accept")
    assert "wait for the Director" not in client.get(PAGE).text
    assert changes.history(police).filter(action="contact.corrected").exists()


def test_a_correction_never_overwrites_a_later_change(link, client):
    phone().post(link, {"correct": "", "mobile": "555-0155"})
    Contact.objects.update(mobile="+12465550166")
    address = reverse("adaptation:settle_corrections", args=[DetailsRequest.objects.get().pk])
    assert "has been changed since" in client.post(address, {"accept": ""}, follow=True).text
    assert Contact.objects.get().mobile == "+12465550166"
    assert DetailsRequest.objects.get().awaits_director


@pytest.mark.parametrize("mobile", ["", "12"])
def test_a_bad_correction_is_refused_and_the_link_stays_open(link, mobile):
    assert "There is a problem" in phone().post(link, {"correct": "", "mobile": mobile}).text
    assert checks.is_open(DetailsRequest.objects.get())


@pytest.mark.parametrize("cause", ["old", "new mobile", "retired"])
def test_a_closed_link_shows_and_confirms_nothing(link, clock, cause):
    {
        "old": lambda: clock.shift(timedelta(days=31)),
        "new mobile": lambda: Contact.objects.update(mobile="+12465550166"),
        "retired": lambda: Contact.objects.update(retired_at=NOON),
    }[cause]()
    response = phone().post(link, {"confirm": ""})
    assert response.status_code == 410 and "555-01" not in response.text
    assert Contact.objects.get().confirmed_at is None
    assert phone().get("/c/unknown").status_code == 404


def test_a_number_that_the_text_cannot_reach_shows_as_failed(link, twilio, client):
    assert not client.get(PAGE).context["failed"]
    twilio.report(twilio.texts()[0], "undelivered", 30006)
    assert [str(contact) for contact in client.get(PAGE).context["failed"]] == ["Police Force"]


def test_the_director_asks_at_once_and_a_double_click_sends_one(police, client, twilio):
    address = reverse("adaptation:ask_partner", args=[police.pk])
    client.post(address)
    client.post(address)
    outbox.send_due()
    assert len(twilio.texts()) == 1
    Contact.objects.update(mobile="", radio="VHF 12")
    page = client.post(address, follow=True).text
    assert "Ring them instead" in page and "Check by telephone or radio" in page


def test_a_large_directory_is_asked_in_batches_and_listed_with_no_more_queries(police, client):
    def queries():
        with CaptureQueriesContext(connection) as made:
            client.get(PAGE)
        return len(made)

    queries()
    few = queries()
    Contact.objects.bulk_create(
        Contact(attachment="D", organisation=f"S{n}", mobile=f"+124655501{n:02}") for n in range(30)
    )
    Contact.objects.update(created_at=police.created_at)
    assert queries() == few
    assert [checks.ask_those_due() for _ in range(3)] == [20, 11, 0]


def test_the_schedule(client):
    address = reverse("adaptation:check_schedule")
    assert "There is a problem" in client.post(address, {"confirm_every_days": 0}).text
    client.post(address, {"confirm_every_days": 30})
    assert Country.objects.values_list("confirm_every_days", "ask_to_confirm").get() == (30, False)


def test_a_link_sent_before_the_clock_was_set_back_is_no_double_click(police, director, clock):
    checks.ask_now(police, director)
    clock.shift(timedelta(hours=-1))
    checks.ask_now(police, director)
    assert DetailsRequest.objects.count() == 2
