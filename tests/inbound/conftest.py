from datetime import timedelta

import pytest
from django.utils import timezone

from tests.inbound.helpers import mailbox_settings, switched_on
from tests.inbound.imap_server import ImapServer
from tests.inbound.web_server import WebServer
from tests.support.token_server import TokenServer


@pytest.fixture
def desk(director, signed_in):
    return signed_in(director)


@pytest.fixture
def imap():
    with ImapServer() as server:
        yield server


@pytest.fixture
def tokens(monkeypatch):
    with TokenServer().used_here(monkeypatch) as server:
        yield server


@pytest.fixture
def site():
    with WebServer() as server:
        yield server


@pytest.fixture
def mailbox(country, imap):
    return switched_on("mailbox", "127.0.0.1", **mailbox_settings(imap))


@pytest.fixture
def drop(tmp_path):
    (tmp_path / "drop").mkdir()
    return tmp_path / "drop"


@pytest.fixture
def folder(country, drop):
    return switched_on("folder", drop)


@pytest.fixture
def feed(country, site):
    return switched_on("tsunami_gov", site.url)


@pytest.fixture
def api(country, site):
    return switched_on("weather_gov", site.url)


@pytest.fixture
def later(time_machine):
    """later(minutes=5) moves the clock on from the real time, which files carry."""

    time_machine.move_to(timezone.now(), tick=False)
    return lambda **span: time_machine.shift(timedelta(**span))
