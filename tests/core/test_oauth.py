import base64
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace

import pytest

from core import oauth
from tests.support.processes import wait_for
from tests.support.token_server import CLIENT_ID, CLIENT_SECRET, TENANT, TokenServer

OURS = oauth.Credentials(TENANT, CLIENT_ID, CLIENT_SECRET)


@pytest.fixture
def server(monkeypatch):
    with TokenServer().used_here(monkeypatch) as server:
        yield server


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(seconds=0, monotonic=lambda: clock.seconds)
    monkeypatch.setattr(oauth, "time", clock)
    return clock


def failure(credentials=OURS):
    with pytest.raises(oauth.OAuthError) as raised:
        oauth.token(credentials)
    assert credentials.client_secret not in "".join(traceback.format_exception(raised.value)) + repr(credentials)
    return raised.value


def test_the_sasl_answer_has_microsofts_form():
    answer = oauth.xoauth2("a@b.example", "T0k").encode()
    assert base64.b64encode(answer) == b"dXNlcj1hQGIuZXhhbXBsZQFhdXRoPUJlYXJlciBUMGsBAQ=="


def test_a_token_is_kept_until_shortly_before_it_expires(server, clock):
    first = oauth.token(OURS)
    clock.seconds = 3200
    assert [oauth.token(OURS)] == [first] == server.tokens
    clock.seconds = 3400
    assert [first, oauth.token(OURS)] == server.tokens


def test_the_old_token_serves_to_its_end_while_the_service_is_down(server, clock):
    first = oauth.token(OURS)
    server.fault, clock.seconds = (503, b""), 3400
    assert oauth.token(OURS) == first
    clock.seconds = 3600
    assert "busy or down" in str(failure())
    server.fault = None
    assert oauth.token(OURS) != first


def test_a_token_is_not_given_for_another_secret_or_once_forgotten(server):
    first = oauth.token(OURS)
    failure(replace(OURS, client_secret="not-ours"))
    oauth.forget(OURS)
    assert oauth.token(OURS) != first


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"tenant": "other.example"}, "no such tenant"),
        ({"client_id": CLIENT_ID.replace("a", "b")}, "no application with this client ID"),
        ({"client_secret": "the-id-of-it"}, "the secret's value, not its ID"),
        ({}, "has expired"),
    ],
)
def test_a_refusal_names_its_cause(server, wrong, cause):
    server.secret_expired = True
    error = failure(replace(OURS, **wrong))
    assert cause in str(error) and not error.temporary


@pytest.mark.parametrize(
    ("fault", "cause", "temporary"),
    [
        ((400, {"error": "invalid_grant", "error_codes": [53003]}), "client secret. (AADSTS53003)", False),
        ((400, {"error": "invalid_client", "error_codes": [[]]}), "refused the sign-in", False),
        ((429, {"error": "temporarily_unavailable"}), "answered 429", True),
        ((200, b"<html>Sign in to this network</html>"), "gave no token", True),
        ((200, {"access_token": "a\r\nb", "expires_in": 3599}), "gave no token", True),
        ((200, {"access_token": "a", "expires_in": "soon"}), "gave no token", True),
        ((307, b""), "answered 307", True),
    ],
)
def test_any_other_answer_is_an_error_and_no_redirect_is_followed(server, fault, cause, temporary):
    server.fault = fault
    error = failure()
    assert cause in str(error) and error.temporary is temporary and len(server.requests) == 1


def test_a_service_that_is_silent_or_gone_is_named(server, monkeypatch):
    server.answering.clear()
    monkeypatch.setattr(oauth, "TIMEOUT", (60, 0.1))
    assert "did not answer in time" in str(failure())
    with TokenServer() as gone:
        monkeypatch.setenv("TWFP_OAUTH_URL", gone.url)
    error = failure()
    assert "could not be reached" in str(error) and error.temporary


def test_the_secret_goes_nowhere_unencrypted(server, monkeypatch):
    monkeypatch.setattr(oauth, "_LOOPBACK", ())
    assert "begins with https://" in str(failure()) and server.requests == []


def test_a_national_cloud_has_its_own_scope(server, monkeypatch):
    server.scope = "https://outlook.national.example/.default"
    assert "AADSTS70011" in str(failure())
    monkeypatch.setenv("TWFP_OAUTH_SCOPE", server.scope)
    assert [oauth.token(OURS)] == server.tokens


@pytest.mark.parametrize("fault", [None, (503, b"")])
def test_threads_that_ask_together_share_one_request(server, fault):
    waiting, lock = [], threading.Lock()

    def acquire(timeout):
        waiting.append(timeout)
        return lock.acquire(timeout=timeout)

    oauth._cached(OURS).lock = SimpleNamespace(acquire=acquire, release=lock.release)
    server.fault = fault
    server.answering.clear()
    with ThreadPoolExecutor(8) as pool:
        asked = [pool.submit(oauth.token, OURS) for _ in range(8)]
        wait_for(lambda: len(waiting) == 8)
        server.answering.set()
    [outcome] = {str(each.exception() or each.result()) for each in asked}
    assert len(server.requests) == 1 and ("answered 503" in outcome if fault else [outcome] == server.tokens)
