"""Whatever stops the work, every console shows it, /healthz fails and the heartbeat stops."""

# ruff: noqa: F811

import pytest

from contacts.models import Contact
from core import notices, timers, workers
from dispatch.chasing.acknowledgements import add_note
from dispatch.checking.reach import cut_off
from dispatch.releasing import own_phone
from dispatch.releasing.releases import withdraw
from operations import probes
from operations.readiness import report
from tests.dispatch.conftest import (  # noqa: F401
    TOPIC,
    crowd,
    enter,
    fire,
    gateway,
    later,
    mail,
    police,
    row,
    send,
    siren,
    warn,
    web,
    words,
)
from tests.dispatch.fixtures import twilio  # noqa: F401
from tests.dispatch.servers import Web

pytestmark = pytest.mark.usefixtures("twilio", "later")


@pytest.fixture
def shown(officer, signed_in, client):
    """shown(*stopped_jobs) has a worker beat. It gives the console's words if the stall shows everywhere, or ""."""
    heart = workers.Heartbeat()
    with Web() as monitor:
        probes.set_monitor(monitor.url, by=None)

        def look(*stopped_jobs):
            heart.beat(stopped_jobs)
            monitor.received.clear()
            probes.send_heartbeat()
            console = words(signed_in(officer).get("/"))
            signs = {
                "are not leaving" in console or "has stopped working" in console,
                client.get("/healthz").status_code == 503,
                not monitor.received,
                any(check.key in ("worker", "sending") and check.state == "fault" for check in report.checks()),
            }
            assert len(signs) == 1, "they all agree"
            return console if signs.pop() else ""

        yield look


def test_an_urgent_message_that_nobody_sends_shows_after_30_seconds_with_the_call_list(
    shown, police, fire, time_machine, later, client
):
    made = warn(police, fire)
    time_machine.shift(29)
    assert not shown()
    time_machine.shift(1)
    console = shown()
    assert "Urgent texts are not leaving. Urgent calls are not leaving." in console
    assert (
        "See all 2 partners Work the call list Police Force +1 246" in console
        and "Radio VHF 12 Fire Service" in console
    )
    assert client.get("/healthz").json()["stalled"] == ["sms", "voice"]
    client.post(made.notifications.first().path)
    assert "Police Force" not in shown()
    later(0)
    assert not shown()


def test_retries_do_not_hide_it_and_withdrawing_the_message_ends_it(shown, twilio, fire, later):
    twilio.refusing = 503
    send(fire)
    for _ in range(10):
        later(3)
    assert shown()
    withdraw(TOPIC)
    assert not shown()


def test_a_new_decision_does_not_start_the_count_again(shown, twilio, fire, later):
    twilio.go_down()
    send(fire, title="Heads-up")
    later(31)
    send(fire)
    assert "Call list for “Evacuate”" in shown()


def test_the_call_list_leads_with_those_who_have_had_nothing_and_moves_on(shown, twilio, gateway, mail, fire, later):
    twilio.refusing = 503
    enter(smtp_password="wrong")
    desk = Contact.objects.create(attachment="A", organisation="Police desk", email="police@example.org")
    made = send(fire, desk)
    later(31)
    console = shown()
    assert "Urgent e-mails are not leaving" in console and "call list Police desk Fire Service" in console
    assert cut_off() == [desk]
    add_note(row(made, desk), "No answer")
    assert "Police desk Has a note" in shown() and "call list Fire Service" in shown()


def test_twenty_seconds_of_429_shows(shown, twilio, fire, later):
    twilio.refusing = 429
    send(fire)
    for _ in range(19):
        later(1)
    assert not shown()
    later(1)
    assert "not leaving. Twilio keeps refusing messages as over the account's rate" in shown()
    twilio.refusing = 0
    later(4)
    assert not shown()
    later(20)
    assert not any("keeps refusing" in notice.text for notice in notices.current())


def test_429_shows_even_while_some_texts_get_through(shown, twilio, country, later):
    twilio.rates = {"sms": 1}
    send(*crowd(60), urgent=False)
    for _ in range(20):
        later(1)
    assert not shown()
    assert any("keeps refusing messages" in notice.text for notice in notices.current())


def test_a_long_queue_that_moves_a_routine_notice_and_one_dead_siren_are_no_stall(
    shown, twilio, siren, web, fire, later, settings
):
    settings.TWILIO_CALLS_PER_SECOND, web.status, twilio.errors[fire.mobile] = 1, 503, 20503
    send(siren, *crowd(60))
    send(fire, topic="event:2", urgent=False)
    for _ in range(8):
        later(5)
    assert not shown()


def test_a_job_has_stopped_only_if_no_worker_gets_it_done(shown, time_machine):
    assert "Part of TWFP has stopped working (sop.tracking.alarms.chase)" in shown("sop.tracking.alarms.chase")
    assert "Open the call list" in shown("sop.tracking.alarms.chase")
    workers.Heartbeat().beat()
    assert not shown("sop.tracking.alarms.chase")
    time_machine.shift(16)
    assert shown("sop.tracking.alarms.chase")


def test_a_stopped_job_that_warnings_do_without_is_no_stall(db):
    ours = [name for name in timers.TIMERS if name.startswith("hazard.")]
    workers.Heartbeat().beat(ours)
    (notice,) = workers.notices()
    assert workers.stopped_jobs() == [] and workers.stopped_jobs(vital=False) == sorted(ours)
    assert not notice.grave and "Warnings are not affected" in notice.text


def test_a_failing_source_of_notices_hides_no_other_and_breaks_no_page(officer, signed_in, monkeypatch):
    monkeypatch.setattr(notices, "_sources", [lambda: 1 / 0, *notices._sources])
    console = words(signed_in(officer).get("/"))
    assert "A check of the system failed" in console and "No worker is running" in console


def test_a_stalled_test_to_ones_own_phone_makes_no_call_list(shown, officer, time_machine):
    own_phone.send_test(officer, mobile="+12465550199", email="", ring=True)
    time_machine.shift(31)
    assert "are not leaving" in shown() and "Call list for" not in shown()
