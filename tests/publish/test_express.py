"""A real web server with one thread, which the tests keep busy."""

import socket
import struct
import sys
import threading
import time
from types import SimpleNamespace

import pytest

from publish import express, memory, replies
from publish.usher import crowd
from tests.publish.helpers import FEED, warned
from tests.publish.site import serving


@pytest.fixture
def site(transactional_db, country, monkeypatch):
    monkeypatch.setattr(crowd, "READERS", 10_000)  # so no usher comes
    with serving() as site:
        site.now = 0.0
        monkeypatch.setattr(memory, "time", SimpleNamespace(monotonic=lambda: site.now))
        monkeypatch.setattr(replies, "time", memory.time)
        monkeypatch.setattr(replies, "KEPT_SECONDS", 0)
        yield site


def test_the_crowd_is_answered_while_every_thread_is_busy(site):
    page = site.get("/status/")
    held_up = site.ask("/healthz")
    assert site.busy.wait(60)
    assert site.get("/status/") == page and "<feed" in site.get(FEED) and "body" in site.get("/status/style.css")
    assert site.threads[2:] == ["loop"] * 3
    site.free.set()
    assert held_up.getresponse().status == 503


def test_only_a_thread_asks_the_database_and_a_change_still_shows(site, officer, monkeypatch):
    checked_on, check = [], memory.Memory._check
    monkeypatch.setattr(
        memory.Memory, "_check", lambda self: (checked_on.append(threading.current_thread().name), check(self))
    )
    for site.now in (0, 0.5, 1, 1.5, 60):
        assert "No tsunami alert is in force" in site.get("/status/")
    warned(officer)
    assert "leave all coasts now" in site.get("/status/")
    assert checked_on == ["waitress-0"] * 4
    assert site.threads.count("loop") == 2


def test_a_poll_with_no_news_keeps_its_connection_and_a_reader_does_not(site):
    connection = site.ask("/readiness/proof/any")
    response = connection.getresponse()
    assert (response.status, response.read(), response.will_close) == (204, b"", False)
    connection.request("GET", "/status/")
    response = connection.getresponse()
    assert (response.status, response.will_close) == (200, True)


@pytest.fixture
def keeping(site, monkeypatch):
    monkeypatch.setattr(replies, "KEPT_SECONDS", 5)
    site.get("/status/")  # the first reader's thread asks the database
    return site


def test_a_kept_reply_serves_like_readers_until_there_is_news_and_no_others(keeping, officer):
    site = keeping
    page = site.get("/status/")
    if sys.platform == "linux":
        asked = len(site.threads)
        assert [site.get("/status/") for _ in range(5)] == [page] * 5
        assert len(site.threads) == asked
    zipped = site.ask("/status/", **{"Accept-Encoding": "gzip"}).getresponse()
    assert zipped.getheader("Content-Encoding") == "gzip"
    assert site.ask("/status/", **{"If-None-Match": zipped.getheader("ETag")}).getresponse().status == 304
    assert site.get("/status/") == page
    warned(officer)
    assert "leave all coasts now" in site.get("/status/")


def test_the_tail_of_one_request_is_not_kept_as_the_reply_to_another(keeping):
    tail = f"GET {FEED} HTTP/1.1\r\nHost: 127.0.0.1:{keeping.port}\r\nAccept-Encoding: identity\r\n\r\n"
    with socket.create_connection(("127.0.0.1", keeping.port), timeout=60) as reader:
        reader.sendall(b"GET /status/ HTTP/1.1\r\nX-Note: ")
        time.sleep(0.3)  # so that the server reads the two parts apart
        reader.sendall(tail.encode())
        assert b"No tsunami alert" in reader.makefile("rb").read()
    assert "<feed" in keeping.get(FEED)


def test_a_kept_reply_does_not_outlast_the_check_for_another_process_s_news(keeping, officer, monkeypatch):
    monkeypatch.setattr(memory.Memory, "forget", lambda self: None)
    page = keeping.get("/status/")
    warned(officer)
    keeping.now = 0.9
    assert keeping.get("/status/") == page
    keeping.now = 1
    assert all("leave all coasts now" in keeping.get("/status/") for _ in range(3))


@pytest.mark.skipif(sys.platform != "linux", reason="replies are kept on Linux only")
def test_a_kept_reply_too_large_to_send_at_once_arrives_whole(keeping, monkeypatch):
    body = bytes(range(256)) * 40_000
    monkeypatch.setattr(replies.Replies, "get", lambda *_: b"HTTP/1.1 200 OK\r\n\r\n" + body)
    assert keeping.ask("/status/").getresponse().read() == body


def test_readers_who_vanish_or_break_the_server_leave_it_listening(keeping, monkeypatch):
    page = keeping.get("/status/")
    request = f"GET /status/ HTTP/1.1\r\nHost: 127.0.0.1:{keeping.port}\r\nAccept-Encoding: identity\r\n\r\n".encode()
    for sent in (request, request[:20], b"", b"\0\xff nonsense\r\n\r\n") * 25:
        with socket.create_connection(("127.0.0.1", keeping.port), timeout=60) as reader:
            reader.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))  # close with a reset
            reader.sendall(sent)
    with monkeypatch.context() as patch:
        patch.setattr(express, "_needs_no_database", lambda request: 1 / 0)
        with pytest.raises(ConnectionError):
            keeping.get("/a/token")
    assert keeping.get("/status/") == page


def test_a_request_longer_than_the_first_read_is_read_whole(keeping):
    assert keeping.ask("/status/", Cookie="x" * 12_000).getresponse().status == 200
