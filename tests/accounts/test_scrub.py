import io
import logging

import pytest

from accounts.scrub import scrub

SECRET = "Zq8xT3vLm0Pa7KyD"


@pytest.fixture
def stderr():
    """What the configured handler writes."""
    handler = logging._handlers["stderr"]
    before = handler.setStream(stream := io.StringIO())
    yield stream
    handler.setStream(before)


@pytest.mark.parametrize(
    "line",
    [
        f"Not Found: /a/{SECRET}",
        f"Body=Evacuate+https%3A%2F%2Fexample.org%2Fa%2F{SECRET}&To=1",
        f"Gone: /c/{SECRET}",
        f"Forbidden: /gateway/reply/{SECRET}",
        f"Forbidden: /first-run/0.1abc.{SECRET}/",
        f"Authorization: Bearer {SECRET}",
        f"token was twfp_{SECRET * 3}",
        f"cannot reach redis://:{SECRET}@127.0.0.1:6379/0",
        f"postgres://twfp:a@{SECRET}@db/twfp",
        f"GET /ping?token={SECRET}",
        f"{{'twilio_auth_token': '{SECRET}'}}",
    ],
)
def test_a_secret_is_hidden(line):
    assert SECRET not in scrub(line)


def test_ordinary_lines_are_untouched():
    line = "Not Found: /events/12/ for +12465550100 at http://127.0.0.1:8000/data/bulletin.txt"
    assert scrub(line) == line


def test_a_traceback_is_scrubbed_of_links_and_of_the_settings_secrets(stderr, settings, monkeypatch):
    monkeypatch.setenv("TWILIO_AUTH_TOKEN", "0123456789abcdef")
    try:
        raise ValueError(f"/a/{SECRET} 0123456789abcdef {settings.SECRET_KEY}")
    except ValueError:
        logging.getLogger("some.library").exception("failed")
    assert stderr.getvalue().endswith("ValueError: /a/[hidden] [hidden] [hidden]\n")


def test_a_request_for_a_link_is_logged_without_it(stderr, client, country):
    client.get(f"/a/{SECRET}")
    assert "/a/[hidden]" in stderr.getvalue()


def test_the_twilio_sdk_stays_quiet_however_much_else_is_logged(caplog):
    caplog.set_level(logging.DEBUG)
    assert not logging.getLogger("twilio.http_client").isEnabledFor(logging.INFO)


def test_a_refusal_is_logged_in_one_line_and_a_fault_with_its_traceback(stderr, officer, signed_in, monkeypatch):
    client = signed_in(officer)
    assert client.get("/tokens/").status_code == 403
    assert len(stderr.getvalue().splitlines()) == 1 and "Forbidden" in stderr.getvalue()

    monkeypatch.setattr("adaptation.manual.staleness", lambda: 1 / 0)
    client.raise_request_exception = False
    assert client.get("/manual/").status_code == 500
    assert "Traceback" in stderr.getvalue()
