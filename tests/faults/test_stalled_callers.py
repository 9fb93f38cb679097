"""Callers who send half a request and stop."""

import socket
from contextlib import ExitStack

import pytest
import requests

from tests.support.caddy import start_caddy
from tests.support.processes import MissingProgram, free_port, wait_for

START = b"POST /api/v1/bulletins HTTP/1.1\r\nHost: 127.0.0.1\r\n"
HALVES = {
    "headers": START,
    "small body": START + b"Content-Length: 500\r\n\r\nZCZC",
    "large body": START + b"Content-Length: 5000000\r\n\r\nZCZC",
    "chunks": START + b"Transfer-Encoding: chunked\r\n\r\n4\r\nZCZC\r\n",
}


def stall(stack, port, half, count):
    callers = [stack.enter_context(socket.create_connection(("127.0.0.1", port), timeout=30)) for _ in range(count)]
    for caller in callers:
        caller.sendall(half)
    return callers


def test_behind_caddy_they_keep_out_no_bulletin_and_no_acknowledgement(deploy):
    trial, port = deploy("embedded", partners=len(HALVES)), free_port()
    try:
        start_caddy(trial, f"http://127.0.0.1:{port}", trial.ports)
    except MissingProgram as error:
        pytest.skip(str(error))
    for number, half in enumerate(HALVES.values()):
        with ExitStack() as stack:
            stall(stack, port, half, 510)
            assert requests.get(f"http://127.0.0.1:{port}/healthz", timeout=60).ok  # by now Caddy has met them all
            trial.post_threat(port)
            trial.expect_all_sent()
            assert trial.acknowledge(trial.provider.texts()[number], port).ok
    assert len(trial.acknowledged()) == len(HALVES)
    assert "connection limit" not in trial.webs[0].output


def test_with_no_proxy_they_are_dropped_and_the_bulletin_gets_in(deploy):
    trial = deploy("embedded", partners=1)
    with ExitStack() as stack:
        first = [caller for half in HALVES.values() for caller in stall(stack, trial.port, half, 1)]
        stall(stack, trial.port, START, 510)
        wait_for(lambda: "connection limit" in trial.webs[0].output, "the server to be full")
        assert [caller.recv(1) for caller in first] == [b""] * len(HALVES)
        trial.post_threat()
    trial.expect_all_sent()
