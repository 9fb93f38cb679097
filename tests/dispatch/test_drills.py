"""A drill cannot become real."""

import json

import pytest

from dispatch.models import Notification, Release
from dispatch.releasing.holds import hold_rehearsals, lift_hold
from dispatch.wording.marking import marked
from tests.dispatch.conftest import on_board, row, send, statuses, warn, words


@pytest.mark.parametrize(
    ("mode", "language", "word"),
    [
        ("drill", "en", "DRILL"),
        ("exercise", "en", "EXERCISE"),
        ("drill", "es", "SIMULACRO"),
        ("drill", "fr", "EXERCICE"),
    ],
)
def test_every_channel_begins_with_the_word_even_if_the_row_has_lost_it(
    twilio, mail, web, siren, later, client, mode, language, word
):
    siren.mobile, siren.email = "+12465550130", "siren@example.org"
    warn(siren, mode=mode, language=language, devices=True)
    Notification.objects.update(headline="Evacuate", short="Evacuate.", full="Evacuate now.")
    later(0)

    hook = json.loads(web.received[0].body)
    texts = [twilio.texts()[0].body, twilio.calls()[0].body, twilio.answer(twilio.calls()[0], "1")]
    texts += [mail.messages[0]["Subject"], mail.messages[0].get_content()]
    texts += [hook["headline"], hook["short"], hook["full"]]
    assert [text.split(".")[0] for text in texts] == [word] * 8
    assert hook["mode"] == mode
    page = client.get(twilio.texts()[0].link)
    assert f"<h1>{word}. Evacuate</h1>" in page.text
    assert "partner rehearsal" in page.text


@pytest.mark.parametrize(
    ("text", "sent"),
    [("EXERCISE. Go", "EXERCISE. Go"), ("Exercise: go", "EXERCISE: go"), ("Exercise care", "EXERCISE. Exercise care")],
)
def test_the_word_is_there_once(text, sent):
    assert marked(text, "exercise", "en") == sent


@pytest.mark.parametrize("mode", ["drill", "exercise", "test"])
def test_a_device_fires_only_if_the_director_chose_that(web, siren, mode):
    send(siren, mode=mode)
    assert not web.received
    send(siren, mode=mode, devices=True)
    assert len(web.received) == 1


def test_the_choice_of_devices_is_checked_again_at_sending(web, siren, later):
    made = warn(siren, mode="drill", devices=True)
    Release.objects.update(devices=False)
    later(0)
    assert not web.received
    assert statuses(made) == ["withdrawn"]


def test_a_live_threat_stops_a_drills_queue_and_ladder_for_good(twilio, police, fire, later, client):
    chased = send(police, mode="drill", topic="event:7")
    queued = warn(fire, mode="exercise", topic="event:8")
    hold_rehearsals("event:1")
    assert "suspended" in words(client.get(row(chased, police).path))
    lift_hold("event:1")
    later(60)
    assert len(twilio.items) == 2
    assert statuses(queued) == ["withdrawn", "withdrawn"]


def test_a_drill_released_under_a_hold_sends_nothing_while_the_warning_goes(twilio, police, fire, later):
    hold_rehearsals("event:1")
    hold_rehearsals("event:2")
    lift_hold("event:2")
    warn(fire, mode="drill", topic="event:7")
    send(police)
    later(60)
    assert {item.to for item in twilio.items} == {police.mobile}
    assert "Held back, because a live event is open." in on_board("event:7")


def test_practice_sends_nothing_on_any_channel(twilio, mail, web, siren, later):
    siren.mobile, siren.email = "+12465550130", "siren@example.org"
    send(siren, mode="practice", devices=True)
    later(60)
    assert not (twilio.items or mail.messages or web.received)
    assert "This is practice, so nothing was sent" in on_board()


def test_an_unknown_mode_is_refused(fire):
    with pytest.raises(ValueError, match="Drill"):
        warn(fire, mode="Drill")
