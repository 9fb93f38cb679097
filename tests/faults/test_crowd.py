"""`twfp serve` itself, with a crowd on its status page."""

import os
import re
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from threading import Event

import pytest
import requests

from tests.support.processes import open_files, wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the usher needs Linux")


@contextmanager
def crowded(trial):
    """Gives the usher's process id. Each reader must get the page."""
    over = Event()

    def read():
        while not over.wait(0.02):
            assert "Tsunami status for Barbados" in requests.get(f"{trial.url}/status/", timeout=60).text

    with ThreadPoolExecutor(4) as pool:
        readers = [pool.submit(read) for _ in range(4)]
        try:
            pid = int(wait_for(lambda: re.search(r"The usher is process (\d+)", trial.webs[0].output), "an usher")[1])
            wait_for(lambda: "anon_inode:[eventpoll]" in open_files(pid), "the usher to start")
            yield pid
        finally:
            over.set()
    for reader in readers:
        reader.result()


def _is_free(port):
    with suppress(OSError), socket.create_server(("127.0.0.1", port)):
        return True


def test_a_warning_goes_out_and_is_acknowledged_in_a_crowd_and_the_usher_stops_with_the_server(deploy):
    trial = deploy("embedded", partners=20)
    with crowded(trial):
        trial.post_threat()
        trial.expect_all_sent()
        text = trial.provider.texts()[0]
        assert trial.acknowledge(text).ok and trial.acknowledged() == {text.to}
    assert trial.webs[0].stop() == 0
    wait_for(lambda: _is_free(trial.port), "the port")
    assert "Traceback" not in trial.logs()


def test_a_stuck_usher_does_not_keep_the_port_from_a_server_that_was_killed(deploy):
    trial = deploy("embedded", partners=1)
    with crowded(trial) as pid:
        pass
    os.kill(pid, signal.SIGSTOP)
    trial.webs[0].kill()
    wait_for(lambda: _is_free(trial.port), "the port")
    trial.start_workers()
    assert requests.get(f"{trial.url}/status/", timeout=60).ok
