from datetime import timedelta

import pytest
from django.core import mail
from django.test import Client

from dispatch.models import Delivery, Notification, Release
from dispatch.sending.outbox import send_due
from drills import health, running, suspension
from drills.models import Drill
from drills.sweep import sweep
from sop.locking import Refused
from sop.models import Event
from sop.protocol import checklists
from sop.tracking import alarms, events
from tests.drills.helpers import begin, fresh, logged, numbers, plan, wait
from tests.sop.helpers import arrive, confirm, told


@pytest.fixture
def drill(director, officer, partners, twilio):
    return begin(director)


def sent(drill, officer):
    decision = confirm(drill.event, "drill", officer)
    send_due()
    return decision.release


def test_all_nine_steps_go_through_the_real_outbox_and_acknowledgements(drill, officer, partners, twilio):
    send_due()
    assert twilio.calls(officer.mobile)
    (announcement,) = drill.event.bulletins.all()
    assert announcement.text.startswith("DRILL. From the Director")
    assert timedelta() <= announcement.received_at - drill.started_at < timedelta(minutes=1)
    release = sent(drill, officer)
    assert len(told(release)) == len(partners)
    assert all(item.body.startswith("DRILL") for item in twilio.texts() + twilio.calls())
    full = {row.organisation: row.full for row in release.notifications.all()}
    assert "which coasts to leave" in full["National radio"]
    assert full["Mobile network"].endswith(full["National radio"].removeprefix("DRILL. "))
    assert "All vessels" in full["Coast Guard"]
    assert not any("evacuate" in script.lower() for script in full.values())

    Client().post(twilio.texts(partners["police"].mobile)[0].link)
    assert [row.organisation for row in release.notifications.exclude(acknowledged_at=None)] == ["Police Force"]
    steps = checklists.current(drill.event).steps
    for step in steps.filter(key__in=["report", "summary_report"]):
        checklists.tick(step, officer)
    events.close(drill.event, by=officer)
    assert {step.number[0] for step in steps.all()} == set("123456789")
    assert not steps.filter(outcome="")
    assert (fresh(drill).state, health.last_drill()) == ("ended", drill)


def test_starting_and_ending_twice_do_each_once(drill, director, signed_in):
    for action in ("start", "end", "end", "start"):
        signed_in(director).post(f"{drill.get_absolute_url()}{action}/")
    assert (len(logged("drill.started")), len(logged("drill.ended")), Event.objects.get().state) == (1, 1, "closed")


@pytest.mark.parametrize("sounds", [False, True])
def test_devices_are_triggered_only_if_the_director_chose_it(director, officer, partners, sounds):
    partners["siren"].webhook_url = "http://127.0.0.1:9/siren"
    partners["siren"].save()
    confirm(begin(director, sounds_devices=sounds).event, "drill", officer)
    assert Delivery.objects.filter(channel="webhook").count() == sounds


def test_a_real_threat_suspends_the_drill_and_tells_the_participants_once(drill, director, officer, partners, twilio):
    sent(drill, officer)
    arrive("threat")
    assert fresh(drill).state == "suspended"
    assert not Release.objects.filter(purpose=suspension.PURPOSE), "the real bulletin must not wait for the notice"
    sweep(), sweep(), send_due()
    notice = Release.objects.get(purpose=suspension.PURPOSE)
    assert {row.contact or row.staff for row in notice.notifications.all()} == {director, *partners.values()}
    body = twilio.texts(partners["radio"].mobile)[-1].body
    assert body.startswith("The tsunami drill is STOPPED. Messages that do not begin with DRILL are REAL: act on them.")
    assert set(Delivery.objects.filter(notification__release=notice).values_list("channel", flat=True)) == {"sms"}


def test_the_notice_waits_behind_the_real_warning_and_withdraws_none_of_it(drill, officer):
    sent(drill, officer)
    real = arrive("threat")
    order = confirm(real, "evacuate_all", officer).release
    sweep()
    queue = Delivery.objects.filter(status="queued").order_by("priority")
    releases = list(dict.fromkeys(queue.values_list("notification__release", flat=True)))
    assert releases == [order.pk, Release.objects.get(purpose=suspension.PURPOSE).pk]
    assert not order.notifications.exclude(withdrawn_at=None)


def test_partners_whom_the_drill_never_reached_hear_nothing_of_it(drill, officer, partners, twilio):
    confirm(drill.event, "drill", officer)
    arrive("threat")
    sweep(), send_due()
    assert not [item for partner in partners.values() for item in twilio.texts(partner.mobile)]


def test_an_exercise_that_nobody_planned_is_suspended_too(officer, partners, twilio):
    exercise = arrive("exercise")
    confirm(exercise, "evacuate_all", officer)
    send_due()
    arrive("threat")
    sweep(), send_due()
    assert Drill.objects.get(event=exercise).state == "suspended"
    assert "do not begin with EXERCISE are REAL" in twilio.texts(partners["police"].mobile)[-1].body


def test_a_suspended_drill_neither_sounds_nor_chases_nor_sends(drill, director, officer, clock):
    arrive("statement")
    wait(clock, 5)
    alarms.chase()
    assert fresh(drill).event.alarm_at is None
    assert Release.objects.filter(topic=drill.event.topic).count() == 1
    for attempt in (
        lambda: confirm(drill.event, "drill", officer),
        lambda: suspension.resume(drill, by=director),
        lambda: running.start(plan(director), by=director),
        lambda: running.start_practice("leeward", speed=1, by=officer),
    ):
        with pytest.raises(Refused, match="real event"):
            attempt()
    assert not Drill.objects.filter(mode="practice")


@pytest.mark.parametrize("name", ["no_threat", "test", "exercise"])
def test_a_harmless_bulletin_does_not_suspend_it(drill, name):
    arrive(name)
    sweep()
    assert fresh(drill).state == "running"


def test_it_stays_suspended_until_resumed_and_then_calls_the_officer_back(drill, director, officer):
    confirm(drill.event, "drill", officer)
    events.close(arrive("statement"), by=officer, reason="Nothing came of it")
    sweep()
    assert fresh(drill).state == "suspended"
    suspension.resume(drill, by=director)
    event = fresh(drill).event
    assert (drill.state, event.needs_decision, bool(event.alarm_at)) == ("running", True, True)
    assert not Delivery.objects.filter(notification__release__purpose=suspension.PURPOSE, status="queued")


def test_an_officer_who_sends_afterwards_has_resumed_it(drill, officer):
    events.close(arrive("statement"), by=officer, reason="Nothing came of it")
    confirm(drill.event, "drill", officer)
    assert (fresh(drill).state, logged("drill.resumed")[0].actor) == ("running", "Duty officer")


@pytest.mark.parametrize(("scenario", "action"), [("sop_f", "drill"), ("leeward", "evacuate_all")])
def test_an_officer_practises_alone_and_nothing_is_sent(officer, partners, twilio, signed_in, scenario, action):
    client = signed_in(officer)
    for _double_click in range(2):
        response = client.post("/drills/practice/", {"scenario": scenario, "speed": 0})
    practice = Drill.objects.get()
    assert response.url == practice.event.get_absolute_url()
    confirm(practice.event, action, officer)
    send_due()
    assert Notification.objects.count() == len(partners)
    assert (Delivery.objects.count(), twilio.texts(), twilio.calls(), mail.outbox) == (0, [], [], [])
    client.post(f"{practice.get_absolute_url()}end/")
    assert (fresh(practice).state, health.last_drill()) == ("ended", None)


def test_a_real_threat_suspends_a_practice_and_tells_nobody(director, officer, clock):
    practice = running.start_practice("leeward", speed=60, by=officer)
    arrive("threat")
    wait(clock, 2)
    assert (fresh(practice).state, numbers(practice)) == ("suspended", [1])
    assert not Release.objects.filter(purpose=suspension.PURPOSE)
