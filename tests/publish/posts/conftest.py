import logging
from io import StringIO

import pytest

from publish.models import HandPosting
from publish.posts import addresses
from tests.support.post_services import Mastodon, Ntfy, Telegram


@pytest.fixture
def telegram(monkeypatch):
    addresses.is_usable(Telegram.address)  # which loads Apprise's clients, and contacts nobody
    with Telegram() as server:
        yield server.used_here(monkeypatch)


@pytest.fixture
def mastodon():
    with Mastodon() as server:
        yield server


@pytest.fixture
def ntfy():
    with Ntfy() as server:
        yield server


@pytest.fixture(params=["telegram", "mastodon", "ntfy"])
def service(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def by_hand(country):
    return HandPosting.objects.create(is_on=True, places="Facebook <page>\nFishers' group")


@pytest.fixture
def server_log(caplog):
    """All that reaches the root logger at its most talkative. `caplog` also listens to loggers that pass nothing on."""
    caplog.set_level(logging.DEBUG)
    handler = logging.StreamHandler(StringIO())
    logging.getLogger().addHandler(handler)
    yield handler.stream
    logging.getLogger().removeHandler(handler)
