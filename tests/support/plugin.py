"""The fixtures that give tests real parts, and the rules that every test runs under."""

import gc
import os
import re
import sys
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

from tests.support import loopback
from tests.support.browser import DESK, chromium
from tests.support.gate import Gate
from tests.support.installation import Installation
from tests.support.processes import MissingProgram
from tests.support.ready_made import run_folder
from tests.support.services import Postgres, Redis

# CI installs every program. It may lack the shared samples or IPv6, and a test may be for one database only.
SKIPS_ALLOWED_IN_CI = re.compile(r"shared|IPv6|(SQLite|PostgreSQL) only")


def pytest_addoption(parser):
    parser.addoption("--postgres", action="store_true", help="run the database's tests on a throwaway PostgreSQL")
    parser.addoption("--program", help="an installed `twfp` for the fixtures to run, in place of this checkout")


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config):
    """Runs before Django reads its settings. Workers of pytest-xdist inherit the server through the environment."""
    sys.addaudithook(loopback.audit)
    run_folder()
    os.environ["no_proxy"] = os.environ["NO_PROXY"] = "127.0.0.1,localhost,::1"
    if early_config.known_args_namespace.postgres and "TEST_DATABASE_URL" not in os.environ:
        stack = ExitStack()
        early_config.add_cleanup(stack.close)
        try:
            os.environ["TEST_DATABASE_URL"] = stack.enter_context(Postgres()).url()
        except MissingProgram as error:
            raise pytest.UsageError(str(error)) from error


def pytest_collection_finish():
    gc.freeze()  # or every full collection walks all that the tests imported
    gc.set_threshold(20_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.failed:
        for name, value in getattr(item, "funcargs", {}).items():
            if isinstance(value, Installation):
                report.sections.append((f"Logs of {name}", value.logs()[-10_000:]))
    return _refuse_skip_in_ci(report)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _refuse_skip_in_ci((yield))


def pytest_make_parametrize_id(val, argname):
    """A file's bytes can hold the time at which it was made, and every worker must arrive at the same ids."""
    return argname if isinstance(val, bytes) else None


def _refuse_skip_in_ci(report):
    if os.environ.get("CI") and report.skipped and not hasattr(report, "wasxfail"):
        reason = report.longrepr[2]
        if not SKIPS_ALLOWED_IN_CI.search(reason):
            report.outcome, report.longrepr = "failed", f"In CI this skip is a failure. {reason}"
    return report


@pytest.fixture(autouse=True)
def _stay_on_loopback(monkeypatch):
    # Asking for monkeypatch first of all makes every patch outlast the teardown of live_server's database.
    yield
    attempts, loopback.attempts[:] = loopback.attempts[:], []
    assert not attempts, f"The test tried to reach {attempts}"


@pytest.fixture(scope="session")
def live_gate(live_server):
    server = live_server.thread.httpd
    gate = Gate(server.get_app())
    server.set_app(gate)
    return gate


@pytest.fixture(autouse=True)
def _finish_requests_first(request, _stay_on_loopback):
    """A late poll or delivery report would deadlock with the emptying of the tables, or write after it."""
    with ExitStack() as stack:
        if "live_server" in request.fixturenames:
            request.getfixturevalue("transactional_db")  # asked for first, so that it is emptied last
            stack.enter_context(request.getfixturevalue("live_gate").opened())
        yield


def _or_skip(start):
    with ExitStack() as stack:
        try:
            started = stack.enter_context(start())
        except MissingProgram as error:
            pytest.skip(str(error))
        yield started


@pytest.fixture
def postgres():
    """A PostgreSQL server of the test's own, with `new_database()`, `crash()` and `start()`."""
    yield from _or_skip(Postgres)


@pytest.fixture
def redis_server():
    """A Redis server of the test's own, with `url`, `empty()`, `crash()` and `start()`."""
    yield from _or_skip(Redis)


@pytest.fixture
def installation(tmp_path, pytestconfig):
    """An empty embedded installation, with nothing running yet."""
    with Installation(tmp_path / "installation") as new:
        if program := pytestconfig.getoption("program"):
            new.program = [program]
        yield new


@pytest.fixture
def demo_server(tmp_path, pytestconfig):
    """A running `twfp demo`, at `url`."""
    with Installation(tmp_path / "demo") as new:
        if program := pytestconfig.getoption("program"):
            new.program = [program]
        new.demo()
        yield new


@pytest.fixture(scope="session")
def browser():
    """One for the run. Playwright keeps an event loop on this thread, and Django must be told not to mind."""
    from django.db import connections

    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
    connections.close_all()  # Django gives a thread with an event loop other ones
    for started in _or_skip(chromium):
        yield started
        connections.close_all()


@pytest.fixture
def new_page(browser):
    """new_page(**options) is a page with its own cookies. A script error or an outside request fails the test."""
    faults, contexts = [], []

    def note_outside(request):
        if request.url.startswith("http") and urlsplit(request.url).hostname not in ("127.0.0.1", "localhost"):
            faults.append(f"The page asked for {request.url}")

    def note_refusal(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    def open_page(**options):
        context = browser.new_context(**{"viewport": DESK} | options)
        contexts.append(context)
        context.set_default_timeout(60_000)
        context.on("request", note_outside)
        context.on("console", note_refusal)
        context.on("weberror", lambda error: faults.append(str(error.error)))
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture
def page_for(live_server, new_page, settings):
    """page_for(person, **options) is a page on `live_server` with that person's session: `page.goto("/")`."""
    from django.test import Client

    def open_page(person, **options):
        client = Client()
        client.force_login(person)
        page = new_page(base_url=live_server.url, **options)
        name = settings.SESSION_COOKIE_NAME
        page.context.add_cookies([{"name": name, "value": client.cookies[name].value, "url": live_server.url}])
        return page

    return open_page
