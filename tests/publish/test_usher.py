"""A real usher, in front of a real web server."""

import itertools
import os
import resource
import select
import signal
import socket
import struct
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from publish import memory, replies, status
from publish.callers import Caller
from publish.models import CapMessage
from publish.usher import crowd, line, post, readers
from tests.publish.helpers import EXERCISE_FEED, FEED, decided, warned
from tests.publish.site import serving
from tests.sop.helpers import arrive
from tests.support.processes import open_files, wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the usher needs Linux")

CALM, ALERT = "No tsunami alert is in force", "leave all coasts now"


@pytest.fixture
def site(transactional_db, country, monkeypatch):
    # A busy test machine is not a stuck usher, and must not need twenty readers a second to make a crowd.
    for name, seconds in {"SILENT": 600, "STUCK": 600, "BETWEEN_CALLS": 0}.items():
        monkeypatch.setattr(post, name, seconds)
    monkeypatch.setattr(crowd, "READERS", 2)
    monkeypatch.setattr(replies, "KEPT_SECONDS", 0)  # so that every request that gets past the usher is seen
    proxy = {"trusted_proxy": "127.0.0.1", "trusted_proxy_headers": {"x-forwarded-proto"}}
    with serving(asyncore_use_poll=True, **proxy) as site:
        wait_for(lambda: site.post.usher, "an usher to wait ready", pause=0.01)
        yield site


def gather(site):
    """Read until an usher is at work, and return its process."""
    wait_for(lambda: site.get("/status/") and site.post.usher and site.post.usher.is_at_work(), "an usher", pause=0.01)
    with frozen(site):  # a turn of the loop, after which it no longer listens
        return site.post.usher.child


@contextmanager
def frozen(site):
    """The web server's loop stands still."""
    stopped, go = threading.Event(), threading.Event()
    site.server.trigger.pull_trigger(lambda: (stopped.set(), go.wait(60)))
    assert stopped.wait(60)
    try:
        yield
    finally:
        go.set()


def whole(connection):
    response = connection.getresponse()
    varies = ("Date", "Connection", "Transfer-Encoding", "Content-Length")
    headers = {name: value for name, value in response.getheaders() if name not in varies}
    return response.status, headers, response.read()


def test_the_usher_gives_each_reader_what_the_web_process_would(site, officer, monkeypatch):
    warned(officer)
    monkeypatch.setattr("publish.edition.stamp", lambda: 0)  # or the page would change with the minute
    monkeypatch.setattr(memory, "stamp", lambda: 0)
    message = CapMessage.objects.get().get_absolute_url()
    paths = ["/status/", "/status/?fbclid=1", "/status", "/status/en/", "/status/zz/", "/status/style.css?1"]
    paths += [FEED, EXERCISE_FEED, message, "/cap/messages/none.xml"]
    with monkeypatch.context() as patch:
        patch.setattr(site.post, "notice", lambda caller: None)
        etags = ", ".join(whole(site.ask(path))[1]["Etag"] for path in ("/status/", FEED))
        sent = [{}, {"Accept-Encoding": "br, gzip"}, {"Host": "localhost"}, {"Cookie": "sessionid=1"}]
        sent += [{"If-None-Match": etags}, {"If-None-Match": etags, "Accept-Encoding": "gzip"}, {"If-None-Match": "x"}]
        sent += [{"X-Forwarded-Proto": "https", "source": source} for source in ("127.0.0.1", "127.0.0.2")]
        cases = list(itertools.product(paths, ("GET", "HEAD"), sent))
        # Only the redirect looks at a session, and the usher passes none on.
        cases = [case for case in cases if not (case[0] == "/status" and "Cookie" in case[2])]
        expected = [whole(site.ask(path, method, **headers)) for path, method, headers in cases]
    assert {code for code, _, _ in expected} == {200, 301, 304, 404}
    assert not any("Set-Cookie" in headers for _, headers, _ in expected)
    gather(site)
    for (path, method, headers), reply in zip(cases * 2, expected * 2, strict=True):
        assert whole(site.ask(path, method, **headers)) == reply, (path, method, headers)


def test_the_web_process_is_asked_by_the_second_and_not_by_the_reader(site):
    gather(site)
    asked, began = len(site.threads), time.monotonic()
    assert all(CALM in site.get(f"/status/?shared={number}") for number in range(500))
    assert len(site.threads) - asked <= 3 + (time.monotonic() - began) / readers.ASK_AGAIN


def test_the_next_reader_after_a_decision_sees_it(site, officer):
    gather(site)
    event = arrive("threat")
    time.sleep(readers.FRESH)  # so that the copies made next last through the decision
    assert CALM in site.get("/status/") and "<entry>" not in site.get(FEED)
    decided(event, "evacuate_all", officer)
    assert ALERT in site.get("/status/") and "<entry>" in site.get(FEED)


def test_news_from_another_process_shows_too(site, officer, monkeypatch):
    gather(site)
    monkeypatch.setattr(memory.Memory, "forget", lambda self: None)
    warned(officer)
    wait_for(lambda: ALERT in site.get("/status/"), "the alert")


def test_a_feed_that_cannot_be_vouched_for_is_not_served_from_a_copy(site, monkeypatch):
    gather(site)
    assert site.ask(FEED).getresponse().status == 200
    monkeypatch.setattr(memory, "STALE_AFTER", -1)
    wait_for(lambda: site.ask(FEED).getresponse().status == 503, "the feed to be refused")
    wait_for(lambda: "cannot be brought up to date" in site.get("/status/"), "the page to be marked as old")


def test_everyone_else_reaches_the_web_process_whole_and_by_their_own_address(site):
    gather(site)
    for body in (b"", b"GET /status/ HTTP/1.1\r\n\r\n", bytes(range(256)) * 4000):
        connection = site.ask("/echo", "POST", body, source="127.0.0.2")
        address = "{} {} ".format(*connection.sock.getsockname()).encode()
        assert connection.getresponse().read() == address + body
    assert site.ask("/status/", "POST").getresponse().status == 405
    assert site.ask("/status/", Cookie="x" * 12_000).getresponse().status == 200


def test_readers_are_answered_while_every_thread_is_busy(site):
    gather(site)
    site.ask("/healthz")
    assert site.busy.wait(60)
    time.sleep(readers.FRESH)  # so that the usher's next request is the one sent to ask the database
    assert CALM in site.get("/status/") and "<feed" in site.get(FEED)
    assert not site.free.is_set() and site.threads[-1] == "loop"


def test_readers_of_messages_who_wait_for_a_thread_leave_the_status_page_going(site):
    gather(site)
    site.ask("/healthz")
    assert site.busy.wait(60)
    waiting = [site.ask(f"/cap/messages/none-{number}.xml") for number in range(readers.MOST_ASKED + 20)]
    time.sleep(readers.USABLE)
    assert CALM in site.get("/status/")
    assert select.select([each.sock for each in waiting], [], [], 0)[0] == []
    site.free.set()
    assert {each.getresponse().status for each in waiting} == {404}


def test_an_usher_short_of_files_leaves_nobody_without_an_answer(site, monkeypatch, capfd):
    monkeypatch.setattr(post, "COMMAND", ["sh", "-c", 'ulimit -n 256; exec "$@"', "sh", *post.COMMAND])
    site.post.usher.child.kill()
    gather(site)
    site.ask("/healthz")
    assert site.busy.wait(60)
    waiting = [site.ask("/cap/messages/none.xml") for _ in range(60)]
    refused = waiting.pop().getresponse()
    assert (refused.status, refused.getheader("Retry-After")) == (503, "5")
    assert site.ask("/status/style.css").getresponse().status == 200  # the proxy's check of this process
    site.free.set()
    assert {each.getresponse().status for each in waiting} == {404, 503}
    assert capfd.readouterr().err.count("told to try again") == 1


def test_a_caller_stays_on_the_line_until_there_is_a_descriptor_for_it():
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    (ushers, ours), (partner, accepted) = line.new_line(), socket.socketpair()
    with ushers, ours, partner:
        line.hand_over(ushers, Caller(accepted.detach(), "127.0.0.1", b"POST", 1))
        resource.setrlimit(resource.RLIMIT_NOFILE, (3, limits[1]))
        try:
            assert line.take(ours) is None
        finally:
            resource.setrlimit(resource.RLIMIT_NOFILE, limits)
        caller = line.take(ours)
        caller.send(caller.request)
        caller.hang_up()
        partner.settimeout(60)
        assert partner.makefile("rb").read() == b"POST"
        with pytest.raises(BlockingIOError):
            line.take(ours)


def test_an_old_copy_is_not_passed_off_when_the_web_process_stands_still(site):
    gather(site)
    with frozen(site):
        time.sleep(readers.USABLE)
        waiting = [site.ask("/status/") for _ in range(50)]
        assert select.select([each.sock for each in waiting], [], [], 1)[0] == []
    assert all(CALM in each.getresponse().read().decode() for each in waiting)


def test_more_callers_than_the_line_holds_wait_their_turn(site):
    gather(site)
    with frozen(site):
        waiting = [site.ask("/echo", "POST", b"%d" % number + b" " * 4000, Connection="close") for number in range(350)]
    assert [int(each.getresponse().read().split()[2]) for each in waiting] == list(range(350))


def test_a_large_page_reaches_a_slow_reader_and_holds_up_nobody(site, monkeypatch):
    page = os.urandom(4_000_000).hex()
    gather(site)
    monkeypatch.setattr(status, "page", lambda *_, **__: page)
    memory.held.forget()
    slow = site.ask("/status/").getresponse()
    assert "<feed" in site.get(FEED)
    assert slow.read().decode() == page


def test_readers_who_vanish_leave_the_usher_at_work_with_nothing_open(site):
    child = gather(site)
    files = Path(f"/proc/{child.pid}/fd")
    before, request = len(list(files.iterdir())), b"GET /cap/messages/none.xml HTTP/1.1\r\nHost: localhost\r\n\r\n"
    for sent in (request, request[:20], b"\0\xff nonsense\r\n\r\n") * 25:
        with socket.create_connection(("127.0.0.1", site.port), timeout=60) as reader:
            reader.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))  # close with a reset
            reader.sendall(sent)
    assert CALM in site.get("/status/") and child.poll() is None
    wait_for(lambda: len(list(files.iterdir())) <= before, "the usher to close what it held")


def test_when_the_usher_dies_those_it_handed_over_are_served_and_another_comes(site, caplog):
    child = gather(site)
    with frozen(site):
        waiting = [site.ask("/echo", "POST", b"partner", Connection="close") for _ in range(140)]
        wait_for(lambda: not select.select([site.server.socket], [], [], 0)[0], "the usher to accept them")
        accepted = time.monotonic()
        wait_for(lambda: site.post.usher._slate.last_beat > accepted, "the usher to hand them over")
        child.kill()
        os.waitid(os.P_PID, child.pid, os.WEXITED | os.WNOWAIT)
    assert all(each.getresponse().read().endswith(b"partner") for each in waiting)
    assert CALM in site.get("/status/")
    wait_for(lambda: "The usher ended with status -9" in caplog.text, "the warning")
    assert gather(site).pid != child.pid


def test_a_stuck_usher_is_passed_by_and_then_ended(site, monkeypatch):
    child = gather(site)
    child.send_signal(signal.SIGSTOP)
    monkeypatch.setattr(post, "SILENT", 0.5)
    assert site.ask("/echo", "POST", b"partner").getresponse().read().endswith(b"partner")
    assert CALM in site.get("/status/") and child.poll() is None
    monkeypatch.setattr(post, "STUCK", 1)
    wait_for(lambda: site.post.usher is None, "the usher to be ended")
    assert child.returncode == -signal.SIGKILL


def test_the_usher_waits_ready_without_the_port_for_as_long_as_there_is_no_crowd(site, monkeypatch):
    child, listener = site.post.usher.child, os.readlink(f"/proc/self/fd/{site.server.socket.fileno()}")

    def has_the_port():
        return listener in open_files(child.pid)

    with monkeypatch.context() as patch:
        patch.setattr(post, "STUCK", 0)
        assert all(site.get("/echo") for _ in range(30)) and CALM in site.get("/status/")
    assert child.poll() is None and not has_the_port()
    assert gather(site) is child and has_the_port()


def test_a_waiting_usher_is_not_taken_to_be_at_work_just_after_boot(site, monkeypatch):
    monkeypatch.setattr(post, "SILENT", time.monotonic() + 600)  # longer than the machine has been up
    assert not site.post.usher.is_at_work()


def test_an_usher_that_died_waiting_is_replaced_when_a_crowd_comes(site):
    child = site.post.usher.child
    child.kill()
    assert gather(site) is not child and child.returncode == -signal.SIGKILL


def test_the_usher_leaves_after_the_crowd_and_another_waits_ready(site, monkeypatch, caplog):
    monkeypatch.setattr(post, "LINGER", 2)
    first = site.post.usher
    wait_for(lambda: site.get("/status/") and first.called_at, "the call", pause=0.01)
    wait_for(lambda: site.post.usher not in (first, None), "the next usher")
    assert first.child.returncode == 0 and "ended with" not in caplog.text
    assert CALM in site.get("/status/") and not site.post.usher.called_at


@pytest.mark.parametrize(
    "command, said", [(["/no/such/python"], "could not start"), ([sys.executable, "-c", "1 / 0"], "with status 1")]
)
def test_without_an_usher_the_crowd_is_still_answered(site, monkeypatch, caplog, command, said):
    monkeypatch.setattr(post, "COMMAND", command)
    monkeypatch.setattr(post, "BETWEEN_CALLS", 600)
    site.post.usher.child.kill()
    wait_for(lambda: site.post.usher is None, "the usher to be missed")
    wait_for(lambda: CALM in site.get("/status/") and said in caplog.text, "the warning", pause=0.01)
    assert all(CALM in site.get("/status/") for _ in range(10))
    assert caplog.text.count(said) == 1
