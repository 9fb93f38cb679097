import re
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from threading import Barrier

import icalendar
import pytest
from django.db import IntegrityError, connection, connections
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from accounts.tokens import issue
from dispatch.models import Release
from drills import health, planning, running
from drills.models import Drill, DrillState, Trigger
from drills.restore import never_resend
from drills.sweep import sweep
from sop.locking import Refused
from sop.models import Event
from sop.receiving.intake import store
from tests.accounts.routes import ROUTES
from tests.drills.helpers import begin, fresh, logged, numbers, plan, wait
from tests.sop.helpers import arrive, text

pytestmark = pytest.mark.usefixtures("clock")  # 03:04 on 4 March 2027 in Barbados
FORM = {"title": "Night drill", "scheduled_at": "2027-05-09T02:30", "minutes": 60, "trigger": "time", "type": "drill"}


def calendar_of(client, query=""):
    return icalendar.Calendar.from_ical(client.get(f"/drills/calendar.ics{query}").content).walk("VEVENT")


def test_accepting_a_year_schedules_what_is_still_ahead_in_local_time_once(director, signed_in):
    client = signed_in(director)
    client.post("/drills/accept/", {"year": 2027, "day": "2027-06-04"})
    assert Drill.objects.get().scheduled_at == datetime(2027, 6, 4, 17, tzinfo=UTC)
    for _twice in range(2):
        client.post("/drills/accept/", {"year": 2027})
    assert [drill.rotation_day.month for drill in Drill.objects.all()] == [4, 6, 8, 10, 12]


def test_a_moved_or_cancelled_drill_is_not_proposed_again(director, country, signed_in):
    client = signed_in(director)
    client.post("/drills/add/?rotation=2027-04-07", FORM)
    (june,) = planning.accept(2027, [datetime(2027, 6, 4, tzinfo=UTC).date()], by=director)
    client.post(f"{june.get_absolute_url()}cancel/", {"reason": "Hurricane"})
    assert [moment.month for moment in planning.proposals(2027, country)] == [8, 10, 12]
    assert Drill.objects.get(title="Night drill").scheduled_at == datetime(2027, 5, 9, 6, 30, tzinfo=UTC)
    assert (fresh(june).state, fresh(june).note) == ("cancelled", "Hurricane")


@pytest.mark.parametrize(
    ("moment", "cause"),
    [("2027-03-04T03:00", "has passed"), ("9999-12-31T23:59", "30 years"), ("0001-01-01T00:00", "has passed")],
)
def test_a_bad_time_is_named_and_schedules_nothing(director, signed_in, moment, cause):
    response = signed_in(director).post("/drills/add/", FORM | {"scheduled_at": moment})
    assert cause in response.text
    assert "Night drill" in response.text
    assert not Drill.objects.exists()


def test_the_export_keeps_a_drills_identity_as_it_is_moved_and_cancelled(director, signed_in):
    client, drill = signed_in(director), plan(director, title="Drill; north, south", objectives="One\nTwo")
    (first,) = calendar_of(client)
    client.post(f"{drill.get_absolute_url()}change/", FORM)
    (moved,) = calendar_of(client)
    planning.cancel(drill, by=director)
    (cancelled,) = calendar_of(client)
    assert (first["summary"], first["description"]) == ("Drill; north, south", "Drill\nOne\nTwo")
    assert first["uid"] == moved["uid"] == cancelled["uid"]
    assert [each["sequence"] for each in (first, moved, cancelled)] == [0, 1, 2]
    assert (moved.start, moved.duration) == (datetime(2027, 5, 9, 6, 30, tzinfo=UTC), timedelta(hours=1))
    assert (moved["status"], cancelled["status"]) == ("CONFIRMED", "CANCELLED")


def test_the_calendars_queries_do_not_grow(director, signed_in):
    client, counts = signed_in(director), []
    for _round in range(3):
        plan(director), begin(director)
        with CaptureQueriesContext(connection) as queries:
            assert client.get("/drills/calendar/").status_code == 200
        counts.append(len(queries))
    assert counts[1] == counts[2]


def test_a_drill_starts_by_itself_at_its_time_once(director, officer, clock):
    drill = plan(director, minutes=2)
    wait(clock, 1)
    assert not Event.objects.exists()
    wait(clock, 3)
    assert fresh(drill).started_at == drill.scheduled_at
    assert Event.objects.get() == fresh(drill).event
    assert Release.objects.get().purpose == "duty_alarm"


def test_workers_that_sweep_together_start_it_once(transactional_db, director, officer, clock):
    plan(director, minutes=1), plan(director, minutes=1, scenario="leeward")
    clock.shift(timedelta(minutes=1))
    together = Barrier(4)

    def worker(_number):
        together.wait()
        sweep()
        connections.close_all()

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(worker, range(4)))
    assert len(logged("drill.started")) == len(logged("drill.cancelled")) == Event.objects.count() == 1


@pytest.mark.parametrize(("down", "state"), [(9, "running"), (11, "missed"), (300, "missed")])
def test_after_an_outage_it_starts_only_if_little_time_has_passed(director, clock, down, state):
    drill = plan(director, minutes=1)
    clock.shift(timedelta(minutes=1 + down))
    sweep(), sweep()
    assert (fresh(drill).state, Event.objects.count()) == (state, state == "running")


def test_a_missed_drill_is_reported_and_stays_missed_when_planned_again(director, clock, signed_in):
    drill = plan(director, minutes=1)
    clock.shift(timedelta(hours=5))
    sweep(), sweep()
    client = signed_in(director)
    assert "was missed.</a> The server was not running" in client.get("/drills/calendar/").text
    assert (len(logged("drill.missed")), health.missed_since_last(), health.last_drill()) == (1, [drill], None)
    with pytest.raises(Refused):
        running.start(drill, by=director)
    client.post(client.post(f"{drill.get_absolute_url()}again/").url + "start/")
    assert [each.state for each in Drill.objects.all()] == ["missed", "running"]
    assert (health.missed_since_last(), health.last_drill()) == ([], Drill.objects.last())


@pytest.mark.parametrize("still_unread", [False, True])
def test_a_real_threat_keeps_a_drill_from_starting(director, clock, still_unread):
    drill = plan(director, minutes=1)
    store(text("threat").encode(), route="folder", trusted=True) if still_unread else arrive("statement")
    wait(clock, 1)
    assert (fresh(drill).state, Event.objects.get().mode) == (DrillState.PREVENTED, "live")


def test_a_cancelled_drill_and_one_for_the_director_to_start_do_not_start(director, clock):
    planning.cancel(plan(director, minutes=1), by=director)
    by_hand = plan(director, minutes=1, trigger=Trigger.HAND)
    wait(clock, 15)
    assert (fresh(by_hand).state, Event.objects.count()) == ("scheduled", 0)


def test_a_drill_that_started_while_its_form_was_open_is_not_changed(director, clock, signed_in):
    drill = plan(director, minutes=1)
    wait(clock, 1)
    for action in ("change", "cancel"):
        assert "no longer scheduled" in signed_in(director).post(f"{drill.get_absolute_url()}{action}/", FORM).text
    assert (fresh(drill).state, fresh(drill).title) == ("running", drill.title)


def test_the_database_refuses_a_real_drill(country):
    with pytest.raises(IntegrityError):
        Drill.objects.create(title="Real", mode="live", scheduled_at=timezone.now())


def test_a_restore_starts_and_releases_nothing(director, clock):
    exercise, due, later = begin(director, scenario="leeward"), plan(director, minutes=5), plan(director, minutes=600)
    clock.shift(timedelta(minutes=8))
    never_resend()
    wait(clock, 5)
    assert (fresh(due).state, fresh(later).state) == ("missed", "scheduled")
    assert (fresh(exercise).is_paused, numbers(exercise)) == (True, [1])


def everything_seen_by(client, headers):
    pages = {}
    addresses = [route.address for route in ROUTES if route.name.partition(":")[0] != "demo"]
    for address in [*addresses, "/drills/calendar.ics?surprises=1", "/log/?q=Secret"]:
        if not re.search("readiness|hand-over/$", address):  # they probe the machine, and are searched below
            response = client.get(address, headers=headers)
            pages[address] = (response.status_code, re.sub(rb"[A-Za-z0-9]{64}", b"", response.getvalue()))
    return pages


@pytest.mark.slow
@pytest.mark.parametrize("role", ["officer", "observer"])
def test_a_surprise_changes_no_page_that_others_can_open(request, director, signed_in, pdfs_as_html, role):
    client, as_director = signed_in(request.getfixturevalue(role)), signed_in(director)
    headers = {"Authorization": f"Bearer {issue('monitor', by=director)}"}
    everything_seen_by(client, headers)
    before = everything_seen_by(client, headers)
    as_director.post("/drills/add/?rotation=2027-04-07", FORM | {"title": "Secret one", "surprise": "on"})
    exercise = plan(director, title="Secret two", scenario="panama", surprise=True)
    running.inject(exercise, "Secret inject", minutes=3, by=director)
    planning.set_press_release(exercise, "Secret words", by=director)
    planning.cancel(plan(director, title="Secret three", surprise=True), by=director)
    assert Drill.objects.count() == 3
    after = everything_seen_by(client, headers)
    assert [address for address in before if before[address] != after[address] and "two-factor" not in address] == []
    assert "Secret" not in client.get("/readiness/").text + client.get("/hand-over/").text
    for route in ROUTES:
        if route.name.startswith("drills:") and "0000" in route.address:
            own = re.sub(r"[0-9a-f-]{36}", str(exercise.uid), route.address)
            for send in (client.get, client.post):
                assert send(own).status_code == send(route.address).status_code != 200


def test_a_surprise_is_exported_only_on_request_and_is_known_once_it_starts(director, officer, signed_in, clock):
    drill = plan(director, minutes=1, surprise=True)
    assert calendar_of(signed_in(director)) == []
    assert [each["class"] for each in calendar_of(signed_in(director), "?surprises=1")] == ["CONFIDENTIAL"]
    wait(clock, 1)
    assert signed_in(officer).get(drill.get_absolute_url()).status_code == 200


def test_a_missed_surprise_stays_secret(director, clock):
    plan(director, minutes=1, surprise=True)
    clock.shift(timedelta(hours=1))
    sweep()
    assert (logged("drill.missed")[0].director_only, health.missed_since_last()) == (True, [])


def test_one_drills_fault_stops_no_other_and_fails_the_job(director, clock, monkeypatch):
    bad, good = plan(director, minutes=1), plan(director, minutes=1)
    start = running.start
    monkeypatch.setattr(running, "start", lambda drill, **options: 1 / 0 if drill == bad else start(drill, **options))
    with pytest.raises(ZeroDivisionError):
        wait(clock, 1)
    assert (fresh(bad).state, fresh(good).state) == ("scheduled", "running")
