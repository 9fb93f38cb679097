import threading
from datetime import timedelta

import pytest
from django.utils import timezone

from core.models import WorkerRun
from inbound import fetching, polling
from inbound.models import Route


@pytest.fixture
def stuck(monkeypatch):
    """Every look hangs, as on a network folder whose server has gone."""
    freed = threading.Event()
    monkeypatch.setattr(fetching, "look", lambda route: freed.wait())
    yield
    freed.set()


def test_a_long_look_keeps_its_claim_from_other_workers(folder, stuck, later):
    ours, theirs = polling.Poller(), polling.Poller()
    for _ in range(10):
        ours.sweep(), theirs.sweep()
        later(seconds=3)
    assert (len(ours.looks), len(theirs.looks)) == (1, 0)


def test_a_look_that_never_ends_is_given_up_and_threads_do_not_pile_up(folder, stuck, later, monkeypatch):
    monkeypatch.setattr(polling, "GIVE_UP_SECONDS", -1)
    poller = polling.Poller()
    for _ in range(12):
        poller.sweep()
        later(seconds=20)
    assert len(poller.looks) == polling.MAX_STUCK and Route.objects.get().error == "No answer came in time."


def test_a_restart_cuts_a_back_off_short(folder, stuck, later):
    Route.objects.update(tried_at=timezone.now(), due_at=timezone.now() + timedelta(minutes=2))
    poller = polling.Poller()
    poller.sweep()
    assert poller.looks == []
    later(seconds=1)
    WorkerRun.objects.create(name="worker", started_at=timezone.now(), seen_at=timezone.now())
    poller.sweep()
    assert len(poller.looks) == 1
