"""deploy/Caddyfile gives each public file the headers that TWFP gives it."""

import os
from types import SimpleNamespace

import pytest
import requests

from publish import folder, optional_files, site
from publish.models import SiteSettings
from publish.pages import archive
from publish.statements.recording import record_new
from tests.publish.helpers import warned
from tests.support.caddy import start_caddy
from tests.support.processes import MissingProgram, free_port

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("partners", "areas")]
HEADERS = ["Content-Type", "Cache-Control", "Content-Security-Policy", "Permissions-Policy"]


@pytest.fixture
def proxy(live_server, settings, tmp_path):
    settings.TWFP_PUBLIC_DIR, url = tmp_path / "public", f"http://localhost:{free_port()}"
    installation = SimpleNamespace(folder=tmp_path, home=tmp_path, env={"PATH": os.environ["PATH"]}, processes=[])
    try:
        start_caddy(installation, url, [live_server.thread.port])
        yield url
    except MissingProgram as error:
        pytest.skip(str(error))
    finally:
        for process in installation.processes:
            process.stop()


def test_caddy_serves_the_folder_as_twfp_would_and_passes_on_the_rest(proxy, officer, client):
    SiteSettings.objects.create(shows_zones=True)
    warned(officer)
    record_new()
    for writer in (site.Writer(), optional_files.Writer(), archive.Writer()):
        writer.keep_current()
    for address in folder.addresses():
        answer, own = requests.get(proxy + address, timeout=30), client.get(address)
        assert "Last-Modified" in answer.headers, address  # so it came from the folder
        assert [answer.headers[name] for name in HEADERS] == [own[name] for name in HEADERS], address

    assert requests.get(f"{proxy}/status/en/past", timeout=30).url == f"{proxy}/status/en/past/"
    folder.remove(["/status/banner/"])
    assert "leave all coasts now" in requests.get(f"{proxy}/status/banner/", timeout=30).text
    for address in ("/status/", "/status/push/"):
        assert (
            requests.post(proxy + address, json={}, timeout=30).status_code
            == client.post(address, {}, "application/json").status_code
        )
