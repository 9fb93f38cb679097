from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone

from core import notices, workers
from core.models import WorkerRun

START = datetime(2027, 3, 1, 3, tzinfo=UTC)


@pytest.fixture
def beat(db, time_machine):
    """beat(seconds, *hearts) moves the clock to that long after START, and has those workers beat."""

    def beat_at(seconds, *hearts):
        time_machine.move_to(START + timedelta(seconds=seconds), tick=False)
        for heart in hearts:
            heart.beat()

    return beat_at


def test_healthz_needs_a_worker_within_the_last_minute(client, beat):
    assert client.get("/healthz").status_code == 503
    beat(0, workers.Heartbeat())
    beat(60)
    assert client.get("/healthz").status_code == 200
    beat(61)
    response = client.get("/healthz")
    assert (response.status_code, response.json()) == (503, {"database": True, "worker": False})


def test_a_monitor_may_ask_by_any_address(client, beat):
    beat(0, workers.Heartbeat())
    by_address = {"Host": "192.0.2.7:8000"}
    assert client.get("/healthz", headers=by_address).status_code == 200
    assert client.get("/sign-in/", headers=by_address).status_code == 400


def test_a_silent_worker_is_a_grave_notice(country, beat):
    def warned():
        return any(notice.grave and "No worker" in notice.text for notice in notices.current())

    beat(0, workers.Heartbeat())
    assert not warned()
    beat(16)
    assert warned()


def test_workers_that_overlap_make_one_stretch(beat):
    first, second = workers.Heartbeat(), workers.Heartbeat()
    assert workers.running_since() is None
    beat(0, first)
    beat(10, second)
    beat(12, first)
    beat(22, second)
    beat(32, second)
    assert workers.running_since() == START


def test_a_quick_restart_begins_a_new_stretch(beat):
    beat(0, workers.Heartbeat())
    beat(3, workers.Heartbeat())
    assert workers.running_since() == START + timedelta(seconds=3)


def test_a_worker_that_was_frozen_begins_a_new_stretch(beat):
    heart = workers.Heartbeat()
    beat(0, heart)
    beat(300)
    assert workers.running_since() == timezone.now()  # a job may wake before the heartbeat does
    beat(301, heart)
    beat(303, heart)
    assert workers.running_since() == START + timedelta(seconds=301)


def test_old_stretches_are_forgotten(beat):
    beat(0, workers.Heartbeat())
    beat(31 * 86400, workers.Heartbeat())
    assert WorkerRun.objects.count() == 1


def test_after_the_clock_steps_back_only_a_new_heartbeat_counts(beat):
    heart = workers.Heartbeat()
    beat(0, heart)
    beat(-3600)
    assert not workers.alive()
    beat(-3598, heart)
    assert workers.alive() and workers.running_since() == timezone.now()
    beat(0)
    assert not workers.alive()
