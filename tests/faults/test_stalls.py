"""A worker freezes, the clock steps, and Celery's own command is the worker."""

import signal
import sys
import time

import pytest
import requests

from tests.support.deployment import MODES
from tests.support.processes import Process, wait_for

DECIDE = """
from contacts.models import Staff
from sop.deciding.decisions import decide
from sop.models import Event
event = Event.objects.get()
decide(event, "evacuate_all", by=Staff.objects.get(), revision=event.revision)
"""
SLOW_WRITES = """
from django.db import connection
connection.cursor().execute('''
    CREATE FUNCTION slowly() RETURNS trigger AS 'BEGIN PERFORM pg_sleep(0.3); RETURN NULL; END' LANGUAGE plpgsql;
    CREATE TRIGGER slowly AFTER UPDATE ON dispatch_delivery EXECUTE FUNCTION slowly()''')
"""
HOLDER = "SELECT state FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE locktype = 'advisory' AND granted"


def ordered(trial):
    return {text.to for text in trial.provider.texts() if "EVACUATE" in text.body}


def test_a_worker_frozen_inside_a_write_holds_up_nothing_for_long(deploy):
    trial = deploy("production", partners=400, workers=1)
    (frozen,) = trial.workers
    trial.shell(SLOW_WRITES)  # so that it is caught in one
    trial.post_threat()
    first = wait_for(trial.provider.texts, "the first text")[0]

    def freeze():
        frozen.child.send_signal(signal.SIGSTOP)
        time.sleep(0.5)
        return trial.sql(HOLDER) == [("idle in transaction",)] or frozen.child.send_signal(signal.SIGCONT)

    other = trial.worker()
    other.child.send_signal(signal.SIGSTOP)
    wait_for(lambda: trial.sql(HOLDER) != [("idle in transaction",)], "the other's lock to go", pause=0.5)
    trial.shell(DECIDE)
    wait_for(freeze, "a freeze inside a write", pause=0.2)
    in_flight = trial.numbers_with("sending")
    trial.recover(within=20)
    other.child.send_signal(signal.SIGCONT)

    assert trial.acknowledge(first).ok
    wait_for(lambda: trial.provider.texts()[-1].at > trial.recovered_at, "the other worker to send")
    trial.expect_resumed()
    wait_for(lambda: ordered(trial) == set(trial.numbers), "every order", pause=0.5)

    frozen.child.send_signal(signal.SIGCONT)
    other.stop()
    trial.shell(DECIDE.replace('"evacuate_all"', '"retraction", reason="Wrong"'))
    wait_for(lambda: len([t for t in trial.provider.texts() if "FALSE" in t.body]) >= 400, "the thawed one to send")
    orders = [text.to for text in trial.provider.texts() if "EVACUATE" in text.body]
    assert {number for number in orders if orders.count(number) > 1} <= in_flight


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("step", [-3600, 3600])
def test_the_clock_steps_in_mid_fan_out_and_an_evacuation_follows(deploy, mode, step):
    trial = deploy(mode, partners=60, workers=1, settings={"TWILIO_SMS_PER_SECOND": "20"})
    trial.post_threat()
    wait_for(trial.provider.texts, "the first text")
    trial.skip(step)
    trial.expect_all_sent()
    trial.shell(DECIDE)
    wait_for(lambda: ordered(trial) == set(trial.numbers), "every order")
    assert requests.get(f"{trial.url}/healthz", timeout=60).ok


def test_celerys_own_command_is_a_whole_worker_that_shares_no_folder_and_outlives_redis(deploy):
    key = {"TWFP_SECRET_KEY": "one key for every machine, and long enough to be safe"}
    trial = deploy("production", partners=120, workers=0, settings=key)

    def celery(name):
        env = trial.env | {"TWFP_HOME": str(trial.folder / name)}
        command = [sys.executable, "-m", "celery", "-A", "twfp", "worker", "--loglevel=INFO"]
        trial.processes.append(Process(command, trial.folder / f"{name}.log", env=env, cwd=trial.folder))
        return trial.processes[-1].wait_to_say("worker is running")

    worker = celery("first").wait_to_say("ready.")
    trial.post_threat()
    trial.expect_all_sent()
    assert "Task dispatch.send_texts[" in worker.output
    assert requests.get(f"{trial.url}/healthz", timeout=60).ok
    # This request proves that the public address leads to an installation with the same key.
    elsewhere = trial.run("doctor", "--json", check=False, TWFP_HOME=str(trial.folder / "third")).stdout
    assert "answers, but only on this computer" in elsewhere
    assert not list(trial.folder.glob("*/secret-key"))
    assert worker.stop() == 0 and "Traceback" not in worker.output

    trial.redis.crash()
    celery("second")
    trial.shell(DECIDE)
    wait_for(lambda: ordered(trial) == set(trial.numbers), "every order")
