"""Push to the public, on real processes."""

from collections import Counter

import pytest

from tests.faults.conftest import LEASE
from tests.support import push_country
from tests.support.processes import wait_for

pytestmark = pytest.mark.slow
SUBSCRIBERS = 1200  # more than a worker claims at once


def begin_and_stall(deploy, service, mode):
    trial = deploy(mode, 10, workers=1, settings=push_country.settings_for(service.url))
    push_country.add_subscribers(trial, service.url, 0, SUBSCRIBERS)
    service.answering.clear()
    push_country.Desk(trial).decide("evacuate_all")
    wait_for(lambda: service.requests, "the first push")
    assert set(trial.texts()) == set(trial.numbers)
    return trial


def copies_when_done(trial, service):
    wait_for(lambda: trial.sql("SELECT ending FROM publish_pushrun") == [("done",)], "the run to end", pause=0.5)
    copies = Counter(message.name for message in service.accepted)
    assert (set(copies), service.faults) == (set(map(str, range(SUBSCRIBERS))), [])
    return max(copies.values())


@pytest.mark.parametrize("mode", ["embedded", "production"])
def test_killing_the_worker_loses_no_subscriber(deploy, push_service, mode):
    trial = begin_and_stall(deploy, push_service, mode)
    trial.workers[0].kill()
    if mode == "production":
        trial.redis.crash()  # so no task comes either
    push_service.answering.set()
    trial.restart(after=LEASE)
    assert copies_when_done(trial, push_service) <= 2


def test_a_worker_that_is_stopped_repeats_nothing(deploy, push_service):
    trial = begin_and_stall(deploy, push_service, "embedded")
    push_service.delay = 0.3
    trial.workers[0].child.terminate()
    push_service.answering.set()
    trial.workers[0].child.wait(60)
    push_service.delay = 0
    trial.restart()
    assert copies_when_done(trial, push_service) == 1
