"""Two zones on Barbados, and the public folder on a plain web server that can be choked or stopped."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from accounts.transport import POLICY
from contacts.models import Country, SafePlace, VulnerableArea
from publish import memory, optional_files, site
from publish.models import SiteSettings
from tests.support.browser import PHONE


def square(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def write():
    memory.held.forget()
    site.Writer().keep_current()
    optional_files.Writer().keep_current()


@pytest.fixture
def zones(country, settings, tmp_path, monkeypatch):
    monkeypatch.setattr(optional_files, "_kept", {})
    settings.TWFP_PUBLIC_DIR = tmp_path
    SiteSettings.objects.create(shows_zones=True)
    Country.objects.update(areas_complete=True, languages=["en", "es"])
    town = VulnerableArea.objects.create(name="Town <b>", outline=[square(-59.63, 13.08, -59.60, 13.11)])
    bay = VulnerableArea.objects.create(name="East bay", outline=[square(-59.54, 13.20, -59.51, 13.23)])
    add = partial(SafePlace.objects.create, zone=town)
    add(kind="assembly", name="Far field", directions="Past the mill.", points=[[-59.58, 13.10]])
    add(kind="shelter", name="Unplaced hall")
    add(
        kind="refuge",
        name="Tower <img src=x>",
        directions="Climb to the <i>fourth</i> floor.",
        translations={"es": "Suba al cuarto piso."},
        points=[[-59.61, 13.1045]],
    )
    add(kind="route", name="Hill road", points=[[-59.62, 13.09], [-59.59, 13.09]])
    return {"town": town, "bay": bay}


class Files(SimpleHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.server.flowing.wait(60)
        if any(part in self.path for part in self.server.failing):
            self.send_error(503)
        else:
            super().do_GET()

    def end_headers(self):
        self.send_header("Cache-Control", "no-store")  # so whatever works offline is the service worker's doing
        self.send_header("Content-Security-Policy", POLICY)
        super().end_headers()

    def log_message(self, *_):
        pass


class Server(ThreadingHTTPServer):
    request_queue_size = 64

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), partial(Files, directory=folder))
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.asked, self.failing, self.flowing = [], [], threading.Event()
        self.flowing.set()
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def handle_error(self, *_):
        """A browser hangs up on a choked request."""

    def stop(self):
        self.flowing.set()
        self.shutdown()
        self.server_close()


@pytest.fixture
def server(zones, tmp_path):
    started = Server(tmp_path)
    yield started
    started.stop()


@pytest.fixture
def phone(server, new_page):
    return new_page(base_url=server.url, viewport=PHONE, permissions=["geolocation"], reduced_motion="reduce")
