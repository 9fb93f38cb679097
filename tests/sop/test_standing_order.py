"""A public alert needs a person, or the Director's standing order. Meanwhile the officer is chased."""

from datetime import timedelta

import pytest

from contacts.models import Country, Role, Shift
from core.workers import Heartbeat
from sop import signals
from sop.deciding import standing_order
from sop.models import Event
from sop.receiving import intake
from sop.tracking import events
from sop.tracking.first_signs import start_without_bulletin
from tests.conftest import make_staff
from tests.sop.helpers import AUTHORITIES, EVERYONE, NOW, confirm, duty_alarms, releases, text, told, wait, words
from tests.sop.messages import GIBRALTAR, final, safe, send, silent, statement, threat

pytestmark = pytest.mark.usefixtures("desk")


def order(kind):
    Country.objects.update(standing_order=kind, hold_off=30, chase_officer_after=60)


def purposes(event):
    return [release.purpose for release in releases(event)]


def test_with_no_standing_order_nothing_reaches_a_partner(clock):
    event = send(threat())
    wait(clock, 300)
    assert purposes(event) == []


def test_authorities_tells_them_at_once_and_releases_no_alert(clock):
    order("authorities")
    event = send(threat())
    (heads_up,) = releases(event)
    assert told(heads_up) == AUTHORITIES
    assert "waves over 3 m" in words(heads_up, "Police Force").short
    wait(clock, 60)
    assert purposes(event) == ["heads_up"]


def test_a_repeat_tells_nobody_and_a_rise_tells_them_again():
    order("authorities")
    for message in (threat(1, "possible"), threat(1, "possible"), threat(2, "possible")):
        event = send(message)
    assert purposes(event) == ["heads_up"]
    assert purposes(send(threat(3))) == ["heads_up", "heads_up"]


@pytest.mark.parametrize(
    "arrival",
    [
        lambda officer: send(threat(), trusted=False),
        lambda officer: send(threat(), by=officer),
        lambda officer: send(threat(exercise=True)),
        lambda officer: send(statement()),
        lambda officer: send(text("threat", now=NOW - timedelta(hours=7))),
        lambda officer: send(text("threat", now=NOW + timedelta(minutes=15))),
        lambda officer: start_without_bulletin("felt", by=officer),
    ],
    ids=["unverified", "pasted", "exercise", "undetermined", "old", "ahead", "felt"],
)
def test_only_a_current_live_trusted_unattended_threat_fires_it(clock, officer, arrival):
    order("all")
    event = arrival(officer)
    wait(clock, 60)
    assert purposes(event) == []


def test_a_trusted_copy_of_an_unverified_threat_fires_it():
    order("authorities")
    send(threat(), trusted=False)
    assert purposes(send(threat())) == ["heads_up"]


def test_all_releases_the_recommendation_after_the_hold_off_and_still_wakes_the_officer(clock):
    order("all")
    event = send(threat())
    wait(clock, 29)
    assert purposes(event) == ["heads_up"]
    wait(clock, 1)
    event.refresh_from_db()
    decision = event.decisions.get()
    assert (decision.action, decision.by, told(decision.release)) == ("evacuate_all", None, EVERYONE)
    assert (event.state, event.alarm_at) == ("alerting", NOW)
    wait(clock, 120)
    assert purposes(event) == ["heads_up", "evacuate_all"]


def test_taking_the_event_is_no_decision(clock, officer):
    order("all")
    event = send(threat())
    events.take(event, officer)
    wait(clock, 30)
    assert purposes(event) == ["heads_up", "evacuate_all"]


@pytest.mark.parametrize(
    "stop",
    [
        lambda event, officer: standing_order.stop(event, officer),
        lambda event, officer: confirm(event, "stand_by", officer, reason="PTWC is on the line"),
        lambda event, officer: send(final()),
        lambda event, officer: send(safe(2)),
        lambda event, officer: order("authorities"),
    ],
    ids=["button", "decision", "final", "lowered", "order withdrawn"],
)
def test_the_countdown_can_be_stopped(clock, officer, stop):
    order("all")
    event = send(threat())
    stop(event, officer)
    wait(clock, 60)
    assert "evacuate_all" not in purposes(event)


def test_a_rise_arms_it_again(clock, officer):
    order("all")
    confirm(send(threat(1, "0.3-1m")), "clear_beaches", officer)
    event = send(threat(2))
    wait(clock, 30)
    assert purposes(event) == ["heads_up", "clear_beaches", "heads_up_under_alert", "evacuate_all"]


def test_all_releases_nothing_for_sop_b(clock):
    order("all")
    event = send(threat(quake=GIBRALTAR, arrival=440))
    wait(clock, 60)
    assert purposes(event) == ["heads_up"]


def test_an_unverified_rise_does_not_widen_what_the_order_releases(clock):
    order("all")
    send(threat(1, "0.3-1m"))
    event = send(threat(2, arrival=15), trusted=False)
    wait(clock, 30)
    assert purposes(event) == ["heads_up", "clear_beaches"]
    assert "03:23" in words(releases(event)[-1], "Police Force").short


def test_after_an_outage_the_waiting_bulletins_are_read_first():
    order("all")
    for message in (threat(), final()):
        intake.store(message.encode(), route="mailbox", trusted=True)
    intake.read_waiting()
    assert purposes(Event.objects.get()) == []


def test_the_order_waits_a_moment_for_a_route_that_is_catching_up(clock):
    def behind(**_):
        return True

    order("authorities")
    Heartbeat().beat()
    signals.catching_up.connect(behind)
    try:
        event = send(threat())
        assert purposes(event) == []
        wait(clock, 11)
    finally:
        signals.catching_up.disconnect(behind)
    assert purposes(event) == ["heads_up"]


def test_a_hold_off_that_ran_out_in_an_outage_starts_anew(clock):
    order("all")
    event = send(threat())
    clock.shift(600)
    wait(clock, 0)
    wait(clock, 29)
    assert purposes(event) == ["heads_up"]
    wait(clock, 1)
    assert purposes(event) == ["heads_up", "evacuate_all"]


@pytest.fixture
def rung(officer):
    """rung(event) lists who has been told, in turn, on a roster with an alternate."""
    order("none")
    alternate = make_staff("alternate", Role.OFFICER, mobile="+12465550192")
    Shift.objects.create(starts=NOW, ends=NOW + timedelta(hours=8), primary=officer, alternate=alternate)
    return lambda event: [row.staff.username for alarm in duty_alarms(event) for row in alarm.notifications.all()]


def test_with_no_decision_the_alternate_is_rung_and_then_the_director(clock, officer, rung):
    event = send(threat())
    events.take(event, officer)
    wait(clock, 59)
    assert rung(event) == ["officer"]
    wait(clock, 1)
    assert rung(event) == ["officer", "alternate"]
    wait(clock, 180)
    assert rung(event) == ["officer", "alternate", "director"]


def test_a_real_threat_that_nobody_decides_starts_the_chase_over(clock, officer, rung):
    event = send(threat())
    events.take(event, officer)
    wait(clock, 120)
    clock.shift(599)
    wait(clock, 0)
    assert Event.objects.get().alarm_at is None
    wait(clock, 1)
    assert Event.objects.get().alarm_cause == "undecided"
    assert rung(event) == ["officer", "alternate", "director", "officer"]


def test_a_decision_ends_the_chase(clock, officer, rung):
    event = send(threat())
    confirm(event, "evacuate_all", officer)
    wait(clock, 180)
    assert rung(event) == ["officer"]


def test_a_routine_bulletin_is_not_chased(clock, rung):
    event = send(text("no_threat"))
    wait(clock, 180)
    assert rung(event) == ["officer"]


def test_standing_by_alarms_again_after_15_minutes(clock, officer):
    event = send(statement())
    confirm(event, "stand_by", officer)
    clock.shift(14 * 60)
    wait(clock, 59)
    assert Event.objects.get().alarm_at is None
    wait(clock, 1)
    assert Event.objects.get().alarm_cause == "reminder"


def test_standing_by_alarms_again_at_the_next_bulletin(officer):
    confirm(send(statement()), "stand_by", officer)
    event = send(silent(1))
    assert (event.threat, event.alarm_cause, event.needs_decision) == ("undetermined", "next_bulletin", True)
