"""The second route for texts, and replies by either route."""

import pytest

from dispatch import config
from dispatch.console import health
from tests.dispatch.conftest import SHORT, enter, on_board, row, send, statuses
from tests.dispatch.fixtures import PUBLIC_URL


def test_the_gateway_is_idle_while_twilio_works(twilio, gateway, fire):
    send(fire)
    assert len(twilio.texts()) == 1
    assert not gateway.received


@pytest.mark.parametrize("fault", ["down", 401, 429, 500, 21408])
def test_the_gateway_takes_over_at_once(twilio, gateway, fire, fault):
    if fault == "down":
        twilio.go_down()
    elif fault == 21408:
        twilio.errors[fire.mobile] = fault
    else:
        twilio.refusing = fault
    made = send(fire, urgent=False)
    (request,) = gateway.received
    text = f"{SHORT} {PUBLIC_URL}{row(made, fire).path}"
    assert request.fields == {"password": "pass & word", "to": fire.mobile, "text": text}
    assert statuses(made) == ["sent"]
    assert row(made, fire).delivered_at is None


def test_a_failing_twilio_is_rested_and_then_tried_again(twilio, gateway, fire, later):
    twilio.refusing = 503
    send(fire, urgent=False)
    assert "Twilio (texts and calls) is failing" in next(health.notices()).text
    twilio.refusing = 0
    later(5)
    send(fire, urgent=False)
    assert (len(gateway.received), len(twilio.texts())) == (2, 0)
    later(30)
    send(fire, urgent=False)
    assert (len(gateway.received), len(twilio.texts())) == (2, 1)


def test_a_text_that_twilio_took_and_then_lost_goes_by_the_gateway(twilio, gateway, fire, later):
    made = send(fire, urgent=False)
    for _ in range(2):
        twilio.report(twilio.texts()[0], "undelivered", 30007)
        later(1)
    assert len(gateway.received) == 1
    assert statuses(made) == ["sent"]


def test_someone_who_sent_stop_is_not_texted_by_the_other_route(twilio, gateway, fire):
    twilio.errors[fire.mobile] = 21610
    send(fire, urgent=False)
    assert not gateway.received


def test_with_both_routes_down_both_are_named_and_the_first_back_sends(twilio, gateway, fire, later):
    twilio.refusing = gateway.status = 503
    made = send(fire, urgent=False)
    assert len(list(health.notices())) == 2
    twilio.errors[fire.mobile], twilio.refusing = 21408, 0
    later(2)
    assert statuses(made) == ["queued"]
    gateway.status = 202
    later(4)
    assert statuses(made) == ["sent"]


def test_a_gateway_alone_sends_texts_as_a_form_and_its_password_is_never_shown(gateway, fire, later, caplog):
    enter(gateway_url=gateway.url + "/send?key={password}&msisdn={digits}&message={text}", gateway_post=True)
    gateway.status = 403
    made = send(fire, short="Go {password} & stay=1")
    (request,) = gateway.received
    assert (request.method, request.path) == ("POST", "/send")
    assert request.fields == {"key": "pass & word", "msisdn": "12465550111", "message": "Go {password} & stay=1"}
    assert statuses(made) == ["queued", "unsent"]
    assert "gateway answered with error 403" in on_board()
    assert "pass" not in on_board() + caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "1",
        "OK",
        " ok. ",
        "Sí",
        "Bien reçu",
        "yes!",
        "si",
        "Si, ",
        "👍",
        "👍🏾",
        "Ok 👍",
        "Copy that",
        "Si recibido",
        "Liked “Evacuate all coasts now.”",
        "\u200b👍\u200b to “Evacuate”",
    ],
)
def test_a_plain_yes_acknowledges(twilio, fire, text):
    made = send(fire)
    assert twilio.reply(PUBLIC_URL, fire.mobile, text) == 200
    assert (row(made, fire).acknowledged_via, row(made, fire).note) == ("reply", "")


@pytest.mark.parametrize("text", ["OK, siren 3 has failed", "ok on our way", "Si, vamos", "Sí vamos", "1. Which road?"])
def test_words_after_the_yes_are_a_note(twilio, fire, text):
    made = send(fire)
    twilio.reply(PUBLIC_URL, fire.mobile, text)
    assert (row(made, fire).acknowledged_via, row(made, fire).note) == ("reply", text)


@pytest.mark.parametrize(
    "text",
    [
        "I'm driving, and will see this later.",
        "Siren 3 has failed",
        "10 minutes",
        "Si es urgente, llámeme",
        "Si c\u2019est urgent, appelez-moi",
        "1 minute",
        "1.5 m here",
        "Roger is out",
        "Received nothing",
        "Yes?",
        "👎",
    ],
)
def test_any_other_reply_is_shown_and_acknowledges_nothing(twilio, fire, text):
    made = send(fire)
    twilio.reply(PUBLIC_URL, fire.mobile, text)
    assert row(made, fire).acknowledged_at is None
    assert text in on_board()


def test_a_reply_from_an_unknown_number_changes_nothing(twilio, fire):
    made = send(fire)
    assert twilio.reply(PUBLIC_URL, "+12465550155", "OK") == 200
    assert row(made, fire).acknowledged_at is None


def test_a_reply_is_not_taken_for_a_text_that_may_not_have_arrived(twilio, fire):
    heads_up, evacuation = send(fire), send(fire)
    twilio.reply(PUBLIC_URL, fire.mobile, "OK")
    assert row(heads_up, fire).acknowledged_at
    assert row(evacuation, fire).acknowledged_at is None


def test_a_reply_is_taken_for_the_newest_text_once_that_is_delivered(twilio, fire):
    heads_up, evacuation = send(fire), send(fire)
    twilio.report(twilio.texts()[1], "delivered")
    twilio.reply(PUBLIC_URL, fire.mobile, "OK")
    assert row(heads_up, fire).acknowledged_at is None
    assert row(evacuation, fire).acknowledged_at


@pytest.mark.parametrize(
    "sender", ["+12465550111", "12465550111", "0012465550111", "2465550111", "555-0111", " 12465550111"]
)
def test_the_gateway_passes_replies_to_its_secret_address(gateway, fire, client, sender):
    made = send(fire)
    reply = {"from": sender, "text": "OK"}
    assert client.get("/gateway/reply/wrong", reply).status_code == 403
    assert row(made, fire).acknowledged_at is None
    answer = client.get(f"/gateway/reply/{config.gateway_secret()}", reply)
    assert (answer.status_code, answer.content) == (200, b"")
    assert row(made, fire).acknowledged_via == "reply"


@pytest.mark.parametrize(
    ("number", "sender"),
    [("+525555550111", "+5215555550111"), ("+5215555550111", "+525555550111"), ("+590690550111", "0690550111")],
)
def test_a_sender_in_another_form_is_matched(twilio, fire, number, sender):
    fire.mobile = number
    made = send(fire)
    twilio.reply(PUBLIC_URL, sender, "OK")
    assert row(made, fire).acknowledged_at


@pytest.mark.parametrize("sender", ["5550111", "0111", "", "+442465550111", "TSUNAMI"])
def test_a_sender_who_could_be_two_partners_or_none_acknowledges_nothing(twilio, fire, police, sender):
    police.mobile = "+17585550111"
    made = send(fire, police)
    twilio.reply(PUBLIC_URL, sender, "OK")
    assert not made.notifications.exclude(acknowledged_at=None)
