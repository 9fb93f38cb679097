"""Partners who share a number get one text and one call, and its answer counts for them all."""

import pytest

from contacts.models import Contact
from dispatch.chasing.acknowledgements import acknowledge
from dispatch.releasing.releases import Message, release
from dispatch.sending import claims
from dispatch.sending.outbox import send_due
from tests.dispatch.conftest import TOPIC, crowd, row, send, statuses, warn, words
from tests.dispatch.fixtures import PUBLIC_URL


@pytest.fixture
def keeper(fire):
    return Contact.objects.create(attachment="C", organisation="Harbour siren", mobile=fire.mobile)


def acknowledged(made):
    return [each.organisation for each in made.notifications.exclude(acknowledged_at=None)]


@pytest.mark.parametrize("via", ["link", "call", "reply"])
def test_one_text_and_one_call_are_answered_for_both(twilio, fire, keeper, police, client, later, via):
    made = send(fire, police, keeper)
    (text,), (call,) = twilio.texts(fire.mobile), twilio.calls(fire.mobile)
    twilio.report(text, "delivered")
    assert row(made, keeper).sent_at and row(made, keeper).delivered_at == row(made, fire).delivered_at
    answers = {
        "link": lambda: client.post(text.link),
        "call": lambda: twilio.answer(call, "1"),
        "reply": lambda: twilio.reply(PUBLIC_URL, fire.mobile, "OK"),
    }
    answers[via]()
    assert acknowledged(made) == ["Fire Service", "Harbour siren"]
    assert row(made, keeper).acknowledged_via == via


def test_the_call_and_the_link_give_each_partners_own_script(twilio, fire, keeper, client):
    messages = [Message(fire, "Go.", "Clear the coast.", "en"), Message(keeper, "Sound.", "Sound the siren.", "en")]
    release(key="k", topic=TOPIC, mode="live", purpose="evacuate", title="Evacuate", messages=messages)
    send_due()
    assert "Clear the coast. And for Harbour siren: Sound the siren." in twilio.calls()[0].body
    page = words(client.get(twilio.texts()[0].link))
    assert "also for Harbour siren" in page and "Sound the siren." in page


def test_they_share_repeats_and_a_turn_in_the_queue_however_far_apart(twilio, fire, keeper, later, settings):
    settings.TWILIO_SMS_PER_SECOND = 5
    send(fire, *crowd(20), keeper)
    for _ in range(20):
        later(0.2)
    assert len(twilio.texts()) == 21
    later(56)
    for _ in range(30):
        later(0.2)
    assert (len(twilio.texts(fire.mobile)), len(twilio.calls(fire.mobile))) == (2, 2)


def test_a_failure_is_theirs_together_and_a_retry_is_still_one(twilio, fire, keeper, later):
    twilio.refusing = 503
    made = send(fire, keeper, urgent=False)
    assert statuses(made) == ["queued", "queued"] and row(made, keeper).needs_officer
    twilio.refusing = 0
    later(15)
    twilio.report(*twilio.texts(), "undelivered", 30006)
    assert statuses(made) == ["failed", "failed"]


def test_one_who_is_reached_by_radio_or_told_something_new_takes_nothing_from_the_other(twilio, fire, keeper, police):
    made = warn(fire, keeper)
    acknowledge(row(made, fire), "radio")
    warn(fire, short="Newer.", urgent=False)
    send_due()
    assert statuses(made) == ["withdrawn", "withdrawn", "sent", "sent"]
    assert acknowledged(made) == ["Fire Service"]


def test_a_dead_workers_claim_still_goes_once_for_both(twilio, fire, keeper, later):
    made = warn(fire, keeper, chase=False)
    assert len(claims.claim({"sms": 9, "voice": 9})) == 2
    later(15)
    assert statuses(made) == ["sent"] * 4 and len(twilio.items) == 2


def test_extensions_of_one_switchboard_are_each_rung(twilio, country):
    desks = [
        Contact.objects.create(attachment="A", organisation=name, phone="+12465550140", extension=extension)
        for name, extension in (("Health", "11"), ("Works", "12"), ("Roads", "12"))
    ]
    send(*desks)
    assert sorted(call.fields["SendDigits"] for call in twilio.calls()) == ["wwww11", "wwww12"]
