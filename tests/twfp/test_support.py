"""The rules that every test runs under."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests
from django.core.signals import request_started
from django.db import connection

from tests.support.installation import ROOT
from tests.support.processes import wait_for


def run_pytest(tmp_path, body, **env):
    (tmp_path / "test_sample.py").write_text(f"import contextlib, sys, pytest\n\ndef test_sample():\n    {body}\n")
    command = [sys.executable, "-m", "pytest", "-p", "tests.support.plugin", "-p", "no:django", "-q"]
    env = os.environ | {"PYTHONPATH": str(ROOT), "CI": ""} | env
    return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)


def test_leaving_loopback_fails_a_test_even_if_the_error_is_swallowed(tmp_path):
    # Only Python's announcement of a connection is made here. There is no socket.
    body = "with contextlib.suppress(Exception): sys.audit('socket.connect', None, ('outside.invalid', 443))"
    done = run_pytest(tmp_path, body)
    assert done.returncode == 1
    assert "tried to reach ['outside.invalid']" in done.stdout


@pytest.mark.parametrize(
    ("ci", "reason", "status"),
    [("true", "Chromium is not installed", 1), ("true", "../shared is absent", 0), ("", "Redis is not installed", 0)],
)
def test_a_skip_for_a_missing_program_fails_only_in_ci(tmp_path, ci, reason, status):
    assert run_pytest(tmp_path, f"pytest.skip({reason!r})", CI=ci).returncode == status


def test_the_suite_runs_on_the_database_asked_for(db, pytestconfig):
    assert connection.vendor == ("postgresql" if pytestconfig.getoption("postgres") else "sqlite")


def test_a_browser_shares_the_tests_database(page_for, director):
    page = page_for(director)
    assert page.goto("/account/").ok
    assert page.url.endswith("/account/")


def test_a_test_ends_only_after_its_last_request_and_later_ones_are_refused(live_server, live_gate, country):
    arrived, may_go_on, order = threading.Event(), threading.Event(), []

    def hold(**_):
        arrived.set()
        may_go_on.wait(60)
        order.append("request")

    def end_the_test():
        with live_gate.opened():
            pass
        order.append("end")

    request_started.connect(hold)
    with ThreadPoolExecutor() as pool:
        early = pool.submit(requests.get, f"{live_server.url}/sign-in/", timeout=60)
        assert arrived.wait(60)
        request_started.disconnect(hold)
        pool.submit(end_the_test)
        wait_for(lambda: not live_gate.is_open)
        late = requests.get(f"{live_server.url}/sign-in/", timeout=60)
        may_go_on.set()
    assert (early.result().status_code, late.status_code, order) == (200, 503, ["request", "end"])
