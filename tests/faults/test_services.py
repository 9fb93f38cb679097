"""Redis, PostgreSQL and the provider fail."""

import signal
import time

import pytest
import redis
import requests

from tests.faults.conftest import RESUMES_WITHIN
from tests.support.deployment import MODES
from tests.support.processes import wait_for


@pytest.mark.parametrize("fault", ["crash", "empty"])
def test_losing_redis_in_mid_fan_out_loses_and_repeats_nothing(deploy, fault):
    trial = deploy("production")
    trial.stall_mid_fan_out()
    getattr(trial.redis, fault)()
    trial.recover()

    first = trial.provider.texts()[0]
    assert trial.acknowledge(first).ok
    trial.expect_all_sent()
    trial.expect_resumed()
    assert trial.acknowledged() == {first.to}


def test_with_redis_down_a_release_goes_out_and_the_workers_come_back_to_it(deploy):
    trial = deploy("production")
    trial.redis.crash()
    trial.recover()
    trial.post_threat()
    trial.expect_all_sent()
    trial.expect_resumed()

    trial.redis.start()
    with redis.Redis.from_url(trial.redis.url) as client:
        wait_for(lambda: client.info("clients")["blocked_clients"] == len(trial.workers), "the workers to listen again")


def test_with_redis_frozen_a_release_goes_out(deploy):
    trial = deploy("production")
    trial.redis.process.child.send_signal(signal.SIGSTOP)
    trial.recover()
    trial.post_threat()
    trial.expect_all_sent()
    trial.expect_resumed()


def test_postgresql_restarts_in_mid_fan_out(deploy):
    trial = deploy("production")
    trial.stall_mid_fan_out()
    before, during = trial.provider.texts()[:2]
    assert trial.acknowledge(before).ok
    recorded = trial.numbers_with("sent")

    trial.postgres.crash()
    assert requests.get(f"{trial.url}/healthz", timeout=60).status_code == 503
    assert not trial.acknowledge(during).ok  # the partner is never told that it was stored when it was not
    wait_for(lambda: time.time() > trial.provider.items[-1].at + trial.provider.delay, "answers with nowhere to go")
    in_flight = set(trial.texts()) - recorded
    trial.skip(4)  # ten seconds in all
    trial.postgres.start()
    trial.recover()

    assert trial.acknowledge(during).ok
    trial.expect_all_sent(may_repeat=in_flight)
    trial.expect_resumed()
    assert trial.acknowledged() == {before.to, during.to}
    wait_for(lambda: requests.get(f"{trial.url}/healthz", timeout=60).ok, "/healthz to recover")


@pytest.mark.parametrize("mode", MODES)
def test_the_provider_is_slow_for_a_minute(deploy, mode):
    trial = deploy(mode, partners=150, workers=1)
    trial.provider.delay = 60
    trial.post_threat()
    first = wait_for(trial.provider.texts, "a text whose answer is late")[0]
    assert trial.acknowledge(first).ok

    wait_for(lambda: trial.sql("SELECT 1 FROM dispatch_delivery WHERE error <> ''"), "the wait for an answer to end")
    trial.skip(50)
    trial.recover()

    trial.expect_all_sent(may_repeat=set(trial.texts()))
    trial.expect_resumed()
    assert trial.acknowledged() == {first.to}


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("fault", ["refusing", "down"])
def test_the_provider_is_refusing_or_down_for_a_minute(deploy, mode, fault):
    def all_wait_after(tries):
        return trial.sql(f"SELECT count(*) FROM dispatch_delivery WHERE attempts >= {tries} AND status = 'queued'")

    trial = deploy(mode, partners=150, workers=1)
    trial.provider.refusing = 503
    if fault == "down":
        trial.provider.go_down()
    trial.post_threat()
    for tries in range(1, 7):  # enough for the wait between tries to reach its longest
        trial.skip(0 if tries == 1 else 15)
        wait_for(lambda tries=tries: all_wait_after(tries) == [(150,)], f"try {tries}", timeout=RESUMES_WITHIN)
    assert bool(trial.provider.refusals) == (fault == "refusing")
    assert not trial.texts()

    trial.provider.refusing = 0
    if fault == "down":
        trial.provider.come_up()
    trial.recover()
    trial.skip(15)
    trial.expect_all_sent()
    trial.expect_resumed()
