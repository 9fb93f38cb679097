"""Our own processes are killed, stopped and set against each other."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from dispatch.channels import SENDERS
from tests.faults.conftest import LEASE
from tests.support.deployment import MODES
from tests.support.installation import PASSWORD
from tests.support.processes import wait_for


@pytest.mark.parametrize("mode", [pytest.param("embedded", marks=pytest.mark.smoke), "production"])
def test_kill_9_in_mid_fan_out_repeats_only_what_was_in_flight(deploy, mode):
    trial = deploy(mode)
    trial.stall_mid_fan_out()
    first = trial.provider.texts()[0]
    assert trial.acknowledge(first).ok

    for worker in trial.workers:
        worker.kill()
    in_flight = trial.numbers_with("sending")
    assert in_flight
    trial.restart(after=LEASE)

    assert max(trial.expect_all_sent(may_repeat=in_flight).values()) <= 2
    trial.expect_resumed()
    assert trial.acknowledged() == {first.to}


def test_the_survivors_finish_the_work_of_a_killed_worker_and_web_process(deploy):
    trial = deploy("production", webs=2)
    trial.stall_mid_fan_out()
    # A text that is claimed but has not left yet would not be repeated, so only those at the provider count.
    wait_for(lambda: len(trial.awaiting_answers()) > SENDERS["sms"].slots, "both workers to await answers")

    trial.workers[0].kill()
    trial.webs[0].kill()
    in_flight = trial.numbers_with("sending")
    trial.recover()
    trial.skip(LEASE)

    first = trial.provider.texts()[0]
    assert trial.acknowledge(first, port=trial.ports[1]).ok
    assert max(trial.expect_all_sent(may_repeat=in_flight).values()) == 2
    trial.expect_resumed()
    assert trial.acknowledged() == {first.to}


@pytest.mark.parametrize("mode", MODES)
def test_a_clean_stop_in_mid_fan_out_repeats_nothing(deploy, mode):
    trial = deploy(mode)
    trial.stall_mid_fan_out()
    with ThreadPoolExecutor() as pool:
        assert set(pool.map(lambda worker: worker.stop(), trial.workers)) == {0}
    assert not trial.numbers_with("sending")
    trial.restart()
    trial.expect_all_sent()
    trial.expect_resumed()


@pytest.mark.parametrize("mode", MODES)
def test_racing_workers_and_copies_of_the_bulletin_repeat_nothing(deploy, mode):
    trial = deploy(mode, webs=2, workers=3)
    with ThreadPoolExecutor() as pool:
        list(pool.map(trial.post_threat, trial.ports * 2))
    trial.expect_all_sent()
    assert trial.sql("SELECT count(*), max(attempts) FROM dispatch_delivery") == [(len(trial.numbers), 1)]
    assert "Traceback" not in trial.logs()


def test_a_dead_worker_shows_on_an_open_console_and_in_healthz(deploy, page):
    from playwright.sync_api import expect

    def health():
        return requests.get(f"{trial.url}/healthz", timeout=60).status_code

    trial = deploy("production", partners=1, workers=1)
    page.goto(trial.url)
    page.get_by_label("User name").fill("director")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    page.wait_for_url(f"{trial.url}/")
    warning = page.get_by_text("No worker is running").first
    expect(warning).to_be_hidden()
    assert health() == 200

    trial.workers[0].kill()
    trial.skip(16)
    expect(warning).to_be_visible()
    trial.skip(45)
    assert health() == 503

    trial.start_workers()
    assert health() == 200
    expect(warning).to_be_hidden()
