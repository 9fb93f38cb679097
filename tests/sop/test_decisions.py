"""What is recommended, who is told in what words, and what the checklist records."""

from dataclasses import replace

import pytest

from contacts.models import Contact, Country, ScriptVersion
from dispatch.models import Release
from dispatch.sending.outbox import send_due
from logbook.models import Entry
from sop.deciding.decisions import NeedsReason, Overtaken, decide
from sop.deciding.recommendation import choices, recommend
from sop.locking import Refused
from sop.protocol import checklists, procedures
from sop.tracking import events
from sop.tracking.first_signs import start_without_bulletin
from tests.sop.helpers import AUTHORITIES, EVERYONE, NOW, arrive, confirm, releases, steps, told, words
from tests.sop.messages import GIBRALTAR, safe, send, threat

pytestmark = pytest.mark.usefixtures("desk")


def recommended(event):
    event.refresh_from_db()
    return recommend(event, Country.current())


@pytest.mark.parametrize(
    ("level", "action"),
    [(level, "evacuate_all") for level in (">3m", "1-3m", "possible", "watch", "warning")]
    + [(level, "clear_beaches") for level in ("0.3-1m", "advisory")],
)
def test_the_recommendation_for_each_level(level, action):
    assert recommended(send(threat(level=level))) == action


@pytest.mark.parametrize(
    ("sample", "action", "partners_told"),
    [
        ("threat", "evacuate_all", EVERYONE),
        ("minor", "clear_beaches", [name for name in EVERYONE if name != "Harbour siren"]),
        ("statement", "stand_by", AUTHORITIES),
        ("distant", "watch", [name for name in EVERYONE if name != "Harbour siren"]),
        ("no_threat", "no_threat", AUTHORITIES),
        ("final", "report_final", ["Emergency Management"]),
        ("test", "report_test", AUTHORITIES),
    ],
)
def test_one_confirmation_tells_the_right_partners_in_the_protocols_order(officer, sample, action, partners_told):
    event = arrive(sample)
    assert recommended(event) == action
    decision = confirm(event, action, officer)
    assert told(decision.release) == partners_told
    assert releases(event) == [decision.release]
    assert (event.needs_decision, event.alarm_at, event.chase_at) == (False, None, None)


def test_each_partner_gets_the_script_for_its_part(officer):
    release = confirm(send(threat()), "evacuate_all", officer).release
    assert words(release, "Police Force").short.startswith("EVACUATE all coasts now.")
    assert "03:23 local time (07:23 UTC)" in words(release, "Police Force").full
    assert words(release, "Harbour siren").short.startswith("SOUND")
    assert words(release, "National radio").full.startswith("This is an urgent tsunami warning")
    assert words(release, "Mobile network").full.startswith("Send one of these to your subscribers.")
    assert words(release, "Coast Guard").full.startswith("All vessels")
    assert not any("{" in row.short + row.full for row in release.notifications.all())


@pytest.mark.parametrize(("sample", "action"), [("no_threat", "no_threat"), ("test", "report_test")])
def test_routine_notices_ring_nobody(twilio, officer, sample, action):
    confirm(arrive(sample), action, officer)
    send_due()
    assert (len(twilio.texts()), twilio.calls()) == (len(AUTHORITIES), [])


def test_the_listed_areas_are_recommended_only_when_the_list_is_complete(areas):
    event = send(threat())
    assert recommended(event) == "evacuate_areas"
    Country.objects.update(areas_complete=False)
    assert recommended(event) == "evacuate_all"


def test_evacuating_some_areas_names_them_and_sounds_their_devices(officer, areas):
    event = send(threat())
    with pytest.raises(Refused, match="at least one area"):
        confirm(event, "evacuate_areas", officer, area_ids=[])
    release = confirm(event, "evacuate_areas", officer, area_ids=[areas[0].pk]).release
    assert told(release) == EVERYONE
    assert "Leave Harbour now" in words(release, "National radio").full


def test_the_officer_can_add_the_devices_to_clearing_the_beaches(officer):
    assert told(confirm(arrive("minor"), "clear_beaches", officer, with_devices=True).release) == EVERYONE


def test_going_against_the_recommendation_asks_for_a_reason_and_logs_it(officer):
    event = send(threat())
    with pytest.raises(NeedsReason):
        confirm(event, "stand_by", officer, reason="  ")
    assert not releases(event)
    decision = confirm(event, "stand_by", officer, reason="PTWC is on the line")
    entry = Entry.objects.get(action="event.decided")
    assert (decision.recommended, entry.actor) == ("evacuate_all", "Duty officer")
    assert "PTWC is on the line" in entry.summary


def test_an_observer_decides_nothing(observer):
    with pytest.raises(Refused, match="role"):
        confirm(send(threat()), "evacuate_all", observer)


@pytest.mark.parametrize("sample", ["test", "no_threat", "final"])
def test_no_alert_can_come_of_an_sop_that_has_none(officer, sample):
    with pytest.raises(Refused, match="not open"):
        confirm(arrive(sample), "evacuate_all", officer, reason="To be safe")


def test_a_double_click_sends_once(officer):
    event = send(threat())
    seen = event.revision
    first, second = (decide(event, "evacuate_all", by=officer, revision=seen) for _ in range(2))
    assert first == second
    assert len(releases(event)) == 1


def test_the_second_of_two_different_decisions_is_refused_and_says_so(officer, director):
    event = send(threat())
    seen = event.revision
    decide(event, "evacuate_all", by=officer, revision=seen)
    with pytest.raises(Overtaken, match="another decision"):
        decide(event, "no_threat", by=director, revision=seen, reason="I doubt it")


def test_a_confirmation_is_refused_if_the_threat_rose_while_it_was_open(officer):
    event = send(safe(1))
    send(threat(2))
    with pytest.raises(Overtaken, match="changed"):
        decide(event, "no_threat", by=officer, revision=event.revision)
    assert not releases(event)


def test_a_decision_and_its_messages_are_one_transaction(officer, monkeypatch):
    event = send(threat())
    monkeypatch.setattr(checklists, "record_decision", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        confirm(event, "evacuate_all", officer)
    assert not event.decisions.exists()
    assert not Release.objects.filter(to_staff=False).exists()


def test_the_checklist_records_who_released_each_step_and_when(officer):
    event = send(threat())
    release = confirm(event, "evacuate_all", officer).release
    released = event.checklists.get().steps.filter(outcome="released")
    assert [step.key for step in released] == ["authorities", "devices", "media", "cell", "coast_guard"]
    assert {(step.done_by, step.done_at, step.release) for step in released} == {(officer, NOW, release)}
    assert (steps(event)["review"], steps(event)["report"]) == ("done", "")


def test_a_step_with_nobody_to_notify_fails_and_can_be_ticked_by_hand(officer, partners):
    partners["radio"].delete()
    event = send(threat())
    confirm(event, "evacuate_all", officer)
    assert steps(event)["media"] == "failed"
    checklists.tick(event.checklists.get().steps.get(key="media"), officer)
    assert steps(event)["media"] == "done"


def test_the_first_tick_stands(clock, officer, director):
    step = send(threat()).checklists.get().steps.get(key="report")
    checklists.tick(step, officer)
    clock.shift(60)
    checklists.tick(step, director, skip=True)
    assert (step.outcome, step.done_by, step.done_at) == ("done", officer, NOW)


@pytest.mark.parametrize("skip", [False, True])
def test_sop_b_stands_by_for_its_call_and_then_evacuates(at_once, officer, skip):
    event = send(threat(quake=GIBRALTAR, arrival=440))
    confirm(event, "stand_by", officer)
    assert (event.remind_at - NOW).seconds == 20 * 60
    checklists.tick(event.checklists.get().steps.get(key="call_ptwc"), officer, skip=skip)
    assert recommended(event) == "evacuate_all"
    assert told(confirm(event, "evacuate_all", officer).release) == EVERYONE


def test_a_felt_earthquake_is_evacuated_with_no_forecast_made_up(officer):
    event = start_without_bulletin("felt", by=officer)
    police = words(confirm(event, "evacuate_all", officer).release, "Police Force")
    assert "A strong earthquake has been felt" in police.full
    assert "Forecast" not in police.full


@pytest.mark.parametrize(("sample", "action"), [("no_threat", "no_threat"), ("test", "report_test")])
def test_a_calming_notice_says_first_that_another_threat_still_stands(twilio, officer, partners, sample, action):
    send(threat())
    release = confirm(arrive(sample), action, officer).release
    send_due()
    assert twilio.texts(partners["police"].mobile)[0].body.startswith("Other tsunami threat STILL STANDS.")
    assert words(release, "Police Force").full.startswith("A separate tsunami threat still stands")


def test_a_running_event_keeps_the_steps_scripts_and_contacts_that_it_used(officer, director):
    event = send(threat())
    reworded = [replace(step, text="Reworded") for step in procedures.current().steps["D"]]
    procedures.revise(by=director, steps={"D": reworded}, recommendations={">3m": "stand_by"})
    ScriptVersion.objects.create(key="F", language="en", short="Edited", full="Edited")
    release = confirm(event, "evacuate_all", officer).release
    Contact.objects.update(organisation="Renamed")
    assert told(release) == EVERYONE
    assert words(release, "National radio").short.startswith("BROADCAST NOW")
    assert "Reworded" not in [step.text for step in procedures.of(event).steps["D"]]
    assert recommended(send(threat(quake=replace(GIBRALTAR, latitude=12, longitude=-70)))) == "stand_by"


def test_an_exercise_sends_only_drill_scripts_that_begin_with_the_word(officer):
    event = send(threat(exercise=True))
    rows = confirm(event, "evacuate_all", officer).release.notifications.all()
    assert len(rows) == len(EVERYONE)
    for row in rows:
        assert row.short.startswith("EXERCISE")
        assert row.full.startswith("EXERCISE")
        assert "There is no tsunami" in row.full


@pytest.mark.parametrize("real", ["statement", "minor"])
def test_no_exercise_sends_while_a_real_event_stands(twilio, officer, partners, real):
    begun, waiting = send(threat(exercise=True)), arrive("exercise")
    confirm(begun, "evacuate_all", officer)
    live = arrive(real)
    send_due()
    assert twilio.texts(partners["police"].mobile) == []
    with pytest.raises(Refused, match="real event"):
        confirm(waiting, "evacuate_all", officer)
    events.close(live, by=officer, reason="Settled by telephone")
    assert "evacuate_all" in choices(waiting)
    assert confirm(waiting, "evacuate_all", officer).release
