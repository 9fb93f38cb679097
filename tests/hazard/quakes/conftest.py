import pytest

from tests.hazard.quakes.services import Services
from tests.inbound.web_server import WebServer
from tests.sop.helpers import clock  # noqa: F401


@pytest.fixture
def feeds(clock, officer, director, partners, caplog):  # noqa: F811
    """Both feeds, switched on and pointed at a local site. No failure may have been contained meanwhile."""
    with WebServer() as server:
        yield Services(server)
    assert not [row.message for row in caplog.get_records("call") if row.exc_info and "on purpose" not in row.exc_text]


@pytest.fixture
def desk(feeds, signed_in, officer):
    return signed_in(officer)
