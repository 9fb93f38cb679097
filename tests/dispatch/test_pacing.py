"""The queue stays with us: the fake provider refuses whatever is over the account's rates."""

import pytest

from contacts.models import Contact
from dispatch.models import Asks
from dispatch.releasing.releases import withdraw
from dispatch.sending import claims
from tests.dispatch.conftest import TOPIC, crowd, on_board, row, send, statuses, warn


@pytest.fixture
def paced(twilio, settings, country, later):
    """paced(seconds) lets that time pass, in steps as small as a worker's."""
    settings.TWILIO_SMS_PER_SECOND, settings.TWILIO_CALLS_PER_SECOND = 5, 1
    twilio.rates = {"sms": 5, "voice": 1}

    def wait(seconds):
        for _ in range(round(seconds / 0.2)):
            later(0.2)

    return wait


def test_texts_and_calls_leave_at_the_accounts_rates_most_important_first(twilio, paced):
    partners = crowd(40)
    numbers = [partner.mobile for partner in partners]
    send(*partners)
    paced(4)
    assert {text.to for text in twilio.texts()} == set(numbers[:22])
    paced(4)
    assert len(twilio.texts()) == 40
    assert [call.to for call in twilio.calls()] == numbers[:9]
    assert not twilio.refusals


def test_over_the_rate_the_provider_refuses_and_everyone_still_gets_one_text(twilio, paced, settings, later):
    settings.TWILIO_SMS_PER_SECOND = 0
    made = send(*crowd(40), urgent=False)
    assert {code for _number, code in twilio.refusals} == {20429}
    for _ in range(20):
        later(1)
    assert len({text.to for text in twilio.texts()}) == len(twilio.texts()) == 40
    assert set(statuses(made)) == {"sent"}


def test_two_workers_share_one_pace(paced):
    warn(*crowd(5))
    assert len(claims.claim({"voice": 10})) == 1
    assert claims.claim({"voice": 10}) == []


def test_a_retraction_does_not_wait_behind_the_warning(twilio, paced):
    partners = crowd(30)
    send(*partners)
    paced(2)
    before = len(twilio.items)
    withdraw(TOPIC)
    warn(*partners, short="False alarm.", full="False alarm.")
    paced(1)
    assert {item.kind for item in twilio.items[before:]} == {"sms", "voice"}
    assert all(item.body.startswith("False alarm.") for item in twilio.items[before:])


def test_staff_come_first_then_the_newest_warning_then_routine_then_drills(twilio, paced, settings, officer, fire):
    settings.TWILIO_SMS_PER_SECOND = 1
    warn(officer, topic="a", short="Staff.")
    warn(fire, topic="b", short="Older.")
    warn(fire, topic="c", short="Newer.")
    warn(fire, topic="d", short="Routine.", urgent=False)
    warn(fire, topic="e", mode="drill")
    paced(5)
    assert [text.body.split(".")[0] for text in twilio.texts()] == ["Staff", "Newer", "Older", "Routine", "DRILL"]


def test_repeats_wait_for_everyones_first_message_but_the_leading_agencies_do_not(twilio, paced, later, police):
    stations = crowd(20)
    send(police, *stations)
    paced(2)
    later(58)
    paced(3)
    rung = [call.to for call in twilio.calls()]
    assert rung[:6] == [partner.mobile for partner in (police, *stations[:2], police, *stations[2:4])]


def test_a_partner_who_cannot_be_texted_is_rung_before_those_who_have_been(twilio, paced, police):
    bell = Contact.objects.create(attachment="C", organisation="Church bell", phone="+12465550153")
    send(police, *crowd(20), bell)
    paced(1)
    assert [call.to for call in twilio.calls()] == [police.mobile, bell.phone]


def test_a_call_still_waiting_its_turn_is_dropped_once_the_text_is_acknowledged(twilio, paced, police, fire, client):
    send(police, fire)
    client.post(twilio.texts(fire.mobile)[0].link)
    paced(3)
    assert [call.to for call in twilio.calls()] == [police.mobile]


def test_messages_leave_by_what_they_ask_whichever_is_newer(twilio, paced, settings, country):
    settings.TWILIO_SMS_PER_SECOND = 1
    for partner, asks in zip(crowd(3), Asks, strict=True):
        warn(partner, topic=asks.label, short=f"{asks.label}.", asks=asks)
    paced(3)
    assert [text.body.split(".")[0] for text in twilio.texts()] == ["action", "readiness", "nothing"]


def test_a_first_contact_goes_before_anyones_repeat_in_any_release(twilio, paced, later, police):
    bells = [Contact.objects.create(attachment="C", organisation="Bell", phone=f"+1246555015{n}") for n in range(6)]
    send(*bells, topic="older")
    send(police, topic="newer")
    paced(1)
    later(59)
    paced(6)
    rung = [call.to for call in twilio.calls()]
    assert rung[:8] == [bells[0].phone, police.mobile, *(bell.phone for bell in bells[1:]), police.mobile]


def test_a_partner_whose_text_has_failed_is_rung_before_those_who_have_one(twilio, paced, police, fire):
    twilio.errors[fire.mobile] = 21635
    send(police, *crowd(5), fire)
    while not twilio.refusals:
        paced(0.2)
    twilio.errors.clear()
    before = len(twilio.calls())
    paced(1)
    assert twilio.calls()[before].to == fire.mobile


def test_a_red_row_says_when_its_tries_have_not_left_our_queue(twilio, paced, later, settings):
    settings.TWILIO_CALLS_PER_SECOND = 0.01
    rung, waiting = crowd(2)
    made = send(rung, waiting)
    for seconds in (60, 1, 45):
        later(seconds)
    assert row(made, waiting).needs_officer
    assert "still wait their turn in our own queue" in on_board()
    settings.TWILIO_CALLS_PER_SECOND, twilio.rates = 0, {}
    later(1)
    assert row(made, waiting).needs_officer and "our own queue" not in on_board()


def test_a_pace_from_before_the_clock_stepped_back_holds_nothing_up(twilio, paced, later, fire, police):
    send(fire)
    later(-3600)
    send(police)
    assert [item.to for item in twilio.items[2:]] == [police.mobile] * 2
