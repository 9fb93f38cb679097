"""Who counts as a crowd, and which readers may share a copy."""

from types import SimpleNamespace

import pytest
from django.urls import reverse

from publish import urls
from publish.usher import crowd
from publish.usher.copies import question_in


def question(head, peer="127.0.0.1"):
    found = question_in(head.replace("\n", "\r\n").encode() + b"\r\n\r\n", peer)
    return found and found[0]


@pytest.mark.parametrize("route", urls.urlpatterns, ids=lambda route: route.name)
def test_the_usher_knows_every_public_route(route):
    values = dict.fromkeys(route.pattern.regex.groupindex, "es")
    assert question(f"GET {reverse(f'publish:{route.name}', kwargs=values)} HTTP/1.1\nHost: a")


@pytest.mark.parametrize(
    "head",
    [
        "GET / HTTP/1.1\nHost: a",
        "GET /a/token HTTP/1.1\nHost: a",
        "GET /status/../contacts/ HTTP/1.1\nHost: a",
        "GET /status/%2e%2e/ HTTP/1.1\nHost: a",
        "GET /statuses/ HTTP/1.1\nHost: a",
        "POST /status/ HTTP/1.1\nHost: a",
        "GET /status/ HTTP/1.1\nHost: a\nhost: b",
        "GET /status/ HTTP/1.1\nHost: a\n b",
        "GET /status/ HTTP/1.1\nHost: a\nContent-Length: 5",
        "GET /status/ HTTP/1.1\nHost: a\nTransfer-Encoding: chunked",
        "GET /status/ HTTP/1.1\nHost: a\n\nGET / HTTP/1.1\nHost: a",
    ],
)
def test_anything_else_is_left_to_the_web_process(head):
    assert question(head) is None


def test_browsers_share_a_copy_and_nothing_of_theirs_is_passed_on():
    first = question("GET /status/?fbclid=1 HTTP/1.1\nHost: a\nAccept-Encoding: gzip, br\nCookie: secret", "10.0.0.1")
    second = question('GET /status/ HTTP/1.1\naccept-encoding: br,gzip\nHOST:a\nIf-None-Match: W/"1"', "10.0.0.2")
    assert first == second and b"secret" not in first.request
    assert question("GET /status/ HTTP/1.1\nHost: a\nUser-Agent: Zoë\nAccept-Encoding: gzip") == first


def test_the_odd_reader_is_no_crowd(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(crowd, "time", SimpleNamespace(monotonic=lambda: clock.now))
    readers = crowd.Crowd()
    for gap, count, is_crowd in ((0, 19, False), (1, 1, False), (0.1, 100, False), (0.04, 20, True)):
        for _ in range(count):
            clock.now += gap
            readers.count_reader()
        assert readers.seen_within(1) == is_crowd
    clock.now += 2
    assert readers.seen_within(3) and not readers.seen_within(1)
