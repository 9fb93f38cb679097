"""The rules that hold across the bulletins of one event."""

import itertools
from datetime import timedelta

import pytest
from django.db import transaction
from django_fsm import TransitionNotAllowed

from bulletins.writer import Outlook
from sop.console.next_action import is_overdue
from sop.locking import Refused
from sop.models import Event
from sop.tracking import events, regrouping
from sop.tracking.first_signs import start_without_bulletin
from tests.sop.helpers import NOW, arrive, confirm, duty_alarms, post, releases, steps
from tests.sop.messages import (
    GIBRALTAR,
    ORIGIN,
    at,
    bare_cancellation,
    final,
    moved,
    safe,
    send,
    silent,
    statement,
    threat,
)

pytestmark = pytest.mark.usefixtures("desk")


@pytest.mark.parametrize(
    ("number", "quake", "same"),
    [
        (1, moved(origin=ORIGIN + timedelta(minutes=2), latitude=17.5), True),
        (1, moved(origin=ORIGIN + timedelta(minutes=3)), False),
        (1, moved(latitude=18.0), False),
        (2, moved(longitude=60.5), True),
        (2, moved(origin=ORIGIN + timedelta(minutes=9)), False),
    ],
)
def test_bulletins_are_one_event_by_origin_time_and_epicentre(number, quake, same):
    assert (send(threat()) == send(threat(number, quake=quake))) is same


def test_an_exercise_never_joins_a_real_event():
    real, exercise = send(threat()), send(threat(2, exercise=True))
    assert (real.mode, exercise.mode) == ("live", "exercise")
    assert real != exercise


def test_a_cancellation_with_no_earthquake_joins_the_only_open_event():
    event = send(threat())
    assert send(bare_cancellation()) == event


def test_a_cancellation_that_could_end_either_event_goes_to_the_officer():
    both = [send(threat()), send(threat(quake=moved(origin=at(8))))]
    cancellation = send(bare_cancellation())
    assert cancellation not in both
    assert cancellation.alarm_at
    assert Event.objects.standing().count() == 2


def test_a_statement_becomes_a_threat_and_then_a_final_message(clock, officer):
    event = send(statement(Outlook.NO_THREAT))
    confirm(event, "no_threat", officer)
    clock.shift(120)
    event = send(threat())
    assert (event.sop, event.state, event.needs_decision) == ("A", "assessing", True)
    assert event.bulletins.last().changes["threat"] == ["not_threatened", "threatened"]
    clock.shift(3600)
    assert send(final()).threat == "passed"
    assert [checklist.sop for checklist in event.checklists.all()] == ["C", "A", "D"]


@pytest.mark.parametrize(
    ("later", "cause"),
    [
        ({"level": "1-3m"}, "rise"),
        ({"level": "possible", "arrival": 25}, "earlier"),
        ({"level": "possible"}, None),
        ({"level": "possible", "arrival": 40}, None),
        ({"level": "0.3-1m"}, "fall"),
    ],
)
def test_a_rise_or_an_earlier_arrival_alarms_again_and_a_repeat_does_not(officer, later, cause):
    confirm(send(threat(1, "possible")), "evacuate_all", officer)
    event = send(threat(2, **later))
    assert (event.alarm_cause if event.alarm_at else None) == cause
    assert len(duty_alarms(event)) == (2 if cause else 1)


def test_a_threat_after_a_final_message_opens_a_closed_event_again(clock, officer):
    event = send(final(2))
    confirm(event, "report_final", officer)
    events.close(event, by=officer)
    clock.shift(600)
    again = send(threat(3))
    assert (again, again.state, again.sop, again.alarm_urgent) == (event, "assessing", "A", True)


def test_silence_never_lowers_a_threat():
    send(threat())
    event = send(silent(2))
    assert (event.threat, event.level, event.first_arrival) == ("threatened", ">3m", at(31))


@pytest.mark.parametrize(
    ("message", "verdict"),
    [
        (lambda: threat(2, "0.3-1m"), ("threatened", "0.3-1m")),
        (lambda: safe(2), ("not_threatened", "")),
        (final, ("passed", "")),
    ],
)
def test_only_the_centres_trusted_word_lowers_a_threat_and_it_ends_no_alert(officer, message, verdict):
    confirm(send(threat()), "evacuate_all", officer)
    event = send(message(), trusted=False)
    assert (event.threat, event.level) == ("threatened", ">3m")
    event = send(message())
    assert (event.threat, event.level, event.state) == (*verdict, "alerting")


def test_a_threat_is_lowered_only_in_the_series_that_raised_it(country):
    country.code = "PR"
    country.save()
    send(threat(to="PR"))
    event = send(final().replace("WECA41", "WECA40"))
    assert (event.bulletins.count(), event.threat) == (2, "threatened")


def test_an_earlier_message_that_comes_late_is_filed_in_order_and_changes_nothing(officer):
    event = send(threat(2, "0.3-1m"))
    confirm(event, "clear_beaches", officer)
    event = send(threat(1, ">3m", arrival=20, issued=at(5)))
    assert (event.level, event.first_arrival, event.alarm_at) == ("0.3-1m", at(31), None)


def test_a_late_message_still_warns_when_the_later_ones_were_silent_about_us():
    assert send(silent(2)).threat == "undetermined"
    event = send(threat(1, issued=at(5)))
    assert (event.threat, event.alarm_cause) == ("threatened", "rise")


def test_the_verdict_is_the_same_in_whatever_order_the_messages_come():
    sequence = [
        statement(issued=at(3)),
        threat(1, "possible", issued=at(5)),
        threat(2, "1-3m", arrival=29, issued=at(9)),
        silent(3, issued=at(11)),
    ]
    for order in itertools.permutations(sequence):
        with transaction.atomic():
            for message in order:
                post(message)
            event = Event.objects.get()
            assert (event.sop, event.threat, event.level, event.first_arrival) == ("A", "threatened", "1-3m", at(29))
            transaction.set_rollback(True)


def test_the_promised_next_message_becomes_overdue(clock):
    event = send(threat())
    clock.shift(59 * 60)
    assert not is_overdue(event)
    clock.shift(120)
    assert is_overdue(event)
    assert not is_overdue(send(threat(2)))


def test_an_events_mode_cannot_be_changed():
    event = send(threat(exercise=True))
    event.mode = "live"
    with pytest.raises(ValueError, match="fixed"):
        event.save()


@pytest.mark.parametrize("transition", ["close", "stand_by", "notify", "reassess"])
def test_only_an_all_clear_or_a_retraction_leads_out_of_an_alert(officer, transition):
    event = send(threat())
    confirm(event, "evacuate_all", officer)
    with pytest.raises(TransitionNotAllowed):
        getattr(event, transition)()


def test_closing_an_unsettled_event_asks_for_a_reason(officer):
    event = send(threat())
    with pytest.raises(Refused, match="reason"):
        events.close(event, by=officer)
    events.close(event, by=officer, reason="A hoax")
    assert (event.state, event.closed_at, steps(event)["end"], event.chase_at) == ("closed", NOW, "done", None)


def test_an_event_is_not_closed_on_a_verdict_that_has_since_changed(officer):
    seen = send(statement(Outlook.NO_THREAT))
    send(threat())
    with pytest.raises(Refused, match="changed"):
        events.close(seen, by=officer, reason="Nothing in it", revision=seen.revision)


def test_changing_the_sop_asks_for_a_reason(officer):
    event = send(threat(quake=GIBRALTAR, arrival=440))
    with pytest.raises(Refused, match="reason"):
        events.change_sop(event, "A", by=officer, reason=" ")
    events.change_sop(event, "A", by=officer, reason="PTWC cannot be reached")
    assert send(threat(2, quake=GIBRALTAR, arrival=440)).sop == "A"


def test_a_test_cannot_be_moved_to_a_threats_sop(officer):
    with pytest.raises(Refused):
        events.change_sop(arrive("test"), "A", by=officer, reason="It looks real")


@pytest.mark.parametrize(("source", "sop", "verdict"), [("felt", "A", "threatened"), ("volcano", "B", "undetermined")])
def test_an_event_can_start_with_no_bulletin_and_a_second_press_makes_no_other(officer, source, sop, verdict):
    event = start_without_bulletin(source, by=officer)
    assert start_without_bulletin(source, by=officer) == event
    assert (event.mode, event.sop, event.threat, releases(event)) == ("live", sop, verdict, [])


def test_a_bulletin_joins_a_felt_earthquake_whose_alert_lives_on(clock, officer):
    clock.move_to(at(45))  # too late for the filing to take them for the same
    felt = start_without_bulletin("felt", by=officer)
    confirm(felt, "evacuate_all", officer)
    reported = send(threat())
    joined = regrouping.merge(reported, felt, by=officer)
    assert (joined, joined.state, joined.level, joined.first_arrival) == (felt, "alerting", ">3m", at(31))
    assert (reported.state, reported.merged_into) == ("closed", felt)
    assert regrouping.merge(reported, felt, by=officer) == felt
    assert send(final()) == felt


def test_a_drill_and_a_real_event_cannot_be_joined(officer):
    with pytest.raises(Refused):
        regrouping.merge(send(threat(exercise=True)), send(threat()), by=officer)


def test_splitting_gives_each_event_the_verdict_of_its_own_bulletins(officer):
    event = send(threat(1, "0.3-1m"))
    aftershock = post(threat(2, quake=moved(origin=at(1)))).bulletin
    new = regrouping.split(event, [aftershock.pk], by=officer)
    assert (event.level, new.level, new.sop) == ("0.3-1m", ">3m", "A")
    with pytest.raises(Refused, match="at least one"):
        regrouping.split(new, [aftershock.pk], by=officer)
