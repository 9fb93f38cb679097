"""`twfp serve`, `twfp worker` and failures, as real processes."""

import re
import signal
import socket
import sys

import pytest
import requests

from tests.support.processes import free_port, wait_for
from twfp import __version__

pytestmark = pytest.mark.slow


def health(url):
    return requests.get(f"{url}/healthz", timeout=60).status_code


def refusal(installation, *arguments, **settings):
    done = installation.run(*arguments, check=False, **settings)
    assert done.returncode == 1
    assert len(done.stderr.splitlines()) == 1, done.stderr
    return done.stderr


def test_serve_migrates_works_offers_the_first_run_page_and_stops_cleanly(installation):
    server = installation.serve().wait_to_say("first-run")
    assert health(installation.url) == 200
    assert requests.get(re.search(r"http\S+first-run\S+", server.output)[0], timeout=60).status_code == 200
    assert server.stop(signal.SIGINT) == 0

    installation.setup()
    again = installation.serve()
    assert requests.get(f"{installation.url}/static/core/twfp.css", timeout=60).status_code == 200
    assert again.stop() == 0
    assert again.output == f"TWFP is serving at {installation.url}/\n"


def test_the_embedded_worker_runs_tasks_on_its_own_threads(installation):
    result = installation.shell(
        "import queue, threading, celery\n"
        "from twfp.worker import Consumer\n"
        "ran = queue.Queue()\n"
        "@celery.shared_task(name='probe')\n"
        "def task(): ran.put(threading.current_thread().name)\n"
        "Consumer().start()\n"
        "for _ in range(50): task.delay()\n"
        "result = [ran.get(timeout=60) for _ in range(50)]"
    )
    assert all(name.startswith("ThreadPoolExecutor") for name in result)


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_processes_that_start_together_all_come_up(installation, redis_server, request, database):
    installation.env["REDIS_URL"] = redis_server.url
    if database == "postgresql":
        installation.env["DATABASE_URL"] = request.getfixturevalue("postgres").new_database()
    web = installation.start("serve", "--port", installation.port)
    workers = [installation.start("worker") for _ in range(2)]
    web.wait_to_say("is serving at")
    for worker in workers:
        worker.wait_to_say("worker is running")
    assert health(installation.url) == 200
    assert [process.stop() for process in (web, *workers)] == [0, 0, 0]
    assert "Traceback" not in installation.logs()


def test_with_a_broker_the_web_process_does_no_work_and_a_worker_starts_without_it(installation, redis_server):
    installation.env["REDIS_URL"] = redis_server.url
    redis_server.crash()
    installation.migrated().serve()
    assert health(installation.url) == 503
    worker = installation.worker()
    wait_for(lambda: health(installation.url) == 200)
    assert worker.stop() == 0


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("TWFP_PUBLIC_URL", "twfp.example.org"),
        ("TWFP_PUBLIC_URL", "https://localhost:port"),
        ("DATABASE_URL", "mysql://user:secret@localhost/twfp"),
        ("REDIS_URL", "localhost:6379"),
        ("TWILIO_SMS_PER_SECOND", "fast"),
        ("TWILIO_CALLS_PER_SECOND", "-1"),
        ("TWFP_HOME", "/dev/null/twfp"),
    ],
)
def test_a_bad_setting_is_named_in_one_line(installation, name, value):
    line = refusal(installation, "serve", "--port", installation.port, **{name: value})
    assert name in line
    assert "secret" not in line


def test_a_port_in_use_is_one_line(installation):
    with socket.create_server(("127.0.0.1", installation.port)):
        assert f"Port {installation.port} is in use" in refusal(installation, "serve", "--port", installation.port)


def test_a_database_that_does_not_answer_is_one_line(installation):
    nobody = f"postgres://twfp:secret@127.0.0.1:{free_port()}/twfp"
    line = refusal(installation, "serve", "--port", installation.port, DATABASE_URL=nobody)
    assert "The database cannot be used" in line
    assert "secret" not in line


def test_a_database_that_is_not_set_up_is_one_line(installation):
    assert "Run `twfp setup`" in refusal(installation, "clearsessions")


def test_a_worker_needs_a_broker(installation):
    assert "REDIS_URL is not set" in refusal(installation, "worker")


def test_a_mistyped_command_is_one_line(installation):
    assert "Did you mean serve?" in refusal(installation, "serv")


@pytest.mark.parametrize(
    ("arguments", "named"),
    [("assess -", "--country"), ("serve --port many", "many"), ("token one --colour", "--colour")],
)
def test_a_mistyped_option_is_one_line(installation, arguments, named):
    done = installation.run(*arguments.split(), check=False)
    [line] = done.stderr.splitlines()
    assert (done.returncode, done.stdout) == (2, "")
    assert named in line


@pytest.mark.parametrize(
    ("arguments", "said"), [("", "serve"), ("help setup", "--hold-off"), ("setup -h", "--hold-off")]
)
def test_help_leaves_nothing_behind(installation, arguments, said):
    assert said in installation.run(*arguments.split()).stdout
    assert not installation.home.exists()


def test_the_version_is_twfps_own(installation):
    assert installation.run("--version").stdout.startswith(f"TWFP {__version__} (Django ")


def test_another_wsgi_server_can_serve_it(installation):
    installation.setup()
    installation.program = [sys.executable, "-m"]
    installation.start("waitress", f"--listen=127.0.0.1:{installation.port}", "twfp.wsgi:application")
    wait_for(lambda: _listens(installation.port), "the server")
    for address in ("/sign-in/", "/static/core/twfp.css", "/status/"):
        assert requests.get(installation.url + address, timeout=60).status_code == 200


def _listens(port):
    with socket.socket() as caller:
        return caller.connect_ex(("127.0.0.1", port)) == 0
