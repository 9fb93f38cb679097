import re
import threading

from django.conf import settings
from django.db import connection

from core import timers, workers
from core.models import WorkerRun
from core.timers import Runner, Timer
from dispatch.sending import outbox
from tests.support.installation import ROOT
from tests.support.processes import wait_for
from twfp.worker import periodic_jobs


def run_until(condition, *timers):
    runner = Runner(timers)
    runner.start()
    try:
        wait_for(condition)
    finally:
        runner.stop()
        runner.join(patience=60)


def test_a_failing_job_runs_again_and_is_logged_once(transactional_db, caplog):
    runs = []

    def fail():
        runs.append(1)
        raise ValueError("broken")

    run_until(lambda: len(runs) >= 3, Timer("failing", 0.01, fail))
    assert [record.getMessage() for record in caplog.records] == ["failing failed, and will be tried again"]


def test_a_stuck_job_holds_up_no_other(transactional_db):
    free, order = threading.Event(), []

    def stuck():
        free.wait(60)
        order.append("stuck")

    def quick():
        order.append("quick")
        if len(order) == 3:
            free.set()

    run_until(lambda: "stuck" in order, Timer("stuck", 0.01, stuck), Timer("quick", 0.01, quick))
    assert order[:3] == ["quick"] * 3


def test_a_rare_job_gives_its_connection_back_between_runs(transactional_db):
    used, open_while_waiting = [], []

    def job():
        WorkerRun.objects.count()
        used.append(connection.cursor().db)

    def has_closed():
        open_while_waiting[:] = [each for each in used if each.connection]
        return used and not open_while_waiting

    run_until(has_closed, Timer("rare", 3600, job))
    assert len(used) == 1


def test_a_job_that_fails_or_hangs_counts_as_stopped_until_it_succeeds(transactional_db):
    mended = threading.Event()

    def failing():
        assert mended.is_set()

    jobs = [Timer("failing", 0.01, failing, 1), Timer("hung", 0.01, mended.wait, 1), Timer("rare", 3600, list, 1)]
    runner = Runner(jobs)
    runner.start()
    try:
        wait_for(lambda: runner.stopped_jobs() == ["failing", "hung"])
        mended.set()
        wait_for(lambda: not runner.stopped_jobs())
    finally:
        runner.stop()
        runner.join(patience=60)


def test_every_periodic_job_is_in_the_schedule():
    registering = re.compile(r"\bevery\(")
    apps = [ROOT / app for app in settings.INSTALLED_APPS]
    found = {file for app in apps for file in app.rglob("*.py") if registering.search(file.read_text())}
    own = ["twfp/schedule.py", "core/timers.py", "twfp/management/commands/demo.py"]  # the demo rings its own phones
    assert found == {ROOT / name for name in own}


def test_a_workers_heartbeat_names_its_stopped_jobs(transactional_db, monkeypatch):
    monkeypatch.setattr(timers, "TIMERS", {"failing": Timer("failing", 0.01, lambda: 1 / 0, 0)})
    monkeypatch.setattr(workers, "BEAT_SECONDS", 0.05)
    with periodic_jobs():
        assert wait_for(workers.stopped_jobs) == ["failing"]
    outbox.begin()
