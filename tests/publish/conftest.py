import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from contacts.models import Contact, VulnerableArea
from publish import memory
from tests.dispatch.fixtures import twilio  # noqa: F401
from tests.sop.helpers import clock  # noqa: F401

HARBOUR = [[-59.63, 13.09], [-59.61, 13.09], [-59.61, 13.11], [-59.63, 13.09]]


@pytest.fixture
def seconds(monkeypatch):
    """The clock by which the copy in memory ages. It stands still until `seconds.now` is changed."""
    stopped = SimpleNamespace(now=0.0)
    monkeypatch.setattr(memory, "time", SimpleNamespace(monotonic=lambda: stopped.now))
    return stopped


@pytest.fixture
def areas(country):
    east = [[x + 0.15, y] for x, y in HARBOUR]
    outlines = {"Harbour": [HARBOUR], "East bay": [east], "Unmapped village": []}
    return {name: VulnerableArea.objects.create(name=name, outline=outline) for name, outline in outlines.items()}


class Hooks(ThreadingHTTPServer):
    status = 200

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Hook)
        self.received = []

    def taken(self):
        """What has come since it was last asked, by the partner's short name."""
        received, self.received = self.received, []
        assert len(received) == len(dict(received)), "a partner was sent two"
        return dict(received)


class Hook(BaseHTTPRequestHandler):
    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if self.server.status == 200:
            self.server.received.append((self.path[1:], body))
        self.send_response(self.server.status)
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def hooks(partners):
    """The siren, the radio station and the cell provider each have a webhook on this server."""
    with Hooks() as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        for name in ("siren", "radio", "cell"):
            url = f"http://127.0.0.1:{server.server_port}/{name}"
            Contact.objects.filter(pk=partners[name].pk).update(webhook_url=url)
        yield server
        server.shutdown()
