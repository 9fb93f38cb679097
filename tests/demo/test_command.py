"""`twfp demo` beside a real installation."""

import select
import socket
import subprocess
import sys
from datetime import UTC, datetime

import pytest
import requests
from pypdf import PdfReader

from bulletins.samples import sample
from demo.provider import FakeTwilio
from tests.support.installation import ROOT
from tests.support.processes import free_port, wait_for

# Stored directly, since the demo's pages already refuse most of these.
ENTER_EVERYTHING = """
from django.core.management import call_command
from django.utils import timezone
from contacts.models import Contact, Country
from dispatch.models import ChannelSettings
from inbound.models import Route
from operations.models import Monitor
call_command("prepare_demo")
url = "http://127.0.0.1:{port}"
Country.objects.update(standing_order="authorities")
Contact.objects.update(webhook_url=url, email="desk@example.org")
Monitor.objects.create(url=url)
ChannelSettings.objects.create(
    public_url=url, gateway_url=url, smtp_host="127.0.0.1", smtp_port={port}, smtp_from="twfp@example.org"
)
addresses = dict(mailbox="127.0.0.1", folder={folder!r}, tsunami_gov=url, weather_gov=url)
for kind, address in addresses.items():
    Route.objects.create(kind=kind, name=kind, address=address, port={port}, switched_on_at=timezone.now())
"""


def post(session, url, **fields):
    return session.post(url, fields, headers={"X-CSRFToken": session.cookies["twfp_demo_csrf"]}, timeout=60)


@pytest.mark.slow
def test_the_demo_ignores_a_real_installations_settings_data_and_cookies(installation):
    with FakeTwilio() as real_provider, requests.Session() as session:
        installation.env |= real_provider.environment | {
            "DATABASE_URL": f"postgres://twfp@127.0.0.1:{free_port()}/twfp",
            "REDIS_URL": f"redis://127.0.0.1:{free_port()}",
            "TWFP_PUBLIC_URL": f"https://localhost:{free_port()}",
        }
        demo, url = installation.demo(), installation.url
        session.get(url, timeout=60)
        post(session, f"{url}/demo/sign-in/", role="officer")
        post(session, f"{url}/demo/send/", sample="threat")
        wait_for(lambda: "Ringing" in session.get(f"{url}/demo/phones/", timeout=60).text, "the officer's phone")

        assert not real_provider.items
        assert [path.name for path in installation.home.iterdir()] == ["demo"]
        assert all(name.startswith("twfp_demo_") for name in session.cookies.get_dict())
        assert "already running" in installation.run("demo", "--port", free_port(), check=False).stderr
        assert demo.stop() == 0
        assert "Traceback" not in demo.output


@pytest.mark.slow
def test_the_demo_uses_no_gateway_mailbox_feed_webhook_or_monitor_even_on_this_computer(installation, tmp_path):
    (folder := tmp_path / "drop").mkdir()
    (folder / "WECA41.TXT").write_text(sample("distant", datetime.now(UTC)))
    with socket.create_server(("127.0.0.1", 0)) as outside, requests.Session() as session:
        port = outside.getsockname()[1]
        installation.env |= {"TWFP_DEMO": "1", "TWFP_HEARTBEAT_URL": f"http://127.0.0.1:{port}"}
        installation.shell(ENTER_EVERYTHING.format(port=port, folder=str(folder)))
        demo, url = installation.demo(), installation.url
        session.get(url, timeout=60)
        post(session, f"{url}/demo/sign-in/", role="director")
        post(session, f"{url}/demo/send/", sample="threat")
        wait_for(lambda: "Police Service" in session.get(f"{url}/demo/phones/", timeout=60).text, "the heads-up")
        assert demo.stop() == 0

        assert select.select([outside], [], [], 0)[0] == []
    looked = "from inbound.models import Route; result = Route.objects.exclude(tried_at=None).count()"
    assert installation.shell(looked) == 0
    assert "Traceback" not in demo.output


@pytest.mark.slow
def test_a_sample_report_needs_no_earlier_run_of_the_demo(installation):
    installation.run("drill_report", "latest", "--demo", "-o", "report.pdf")
    assert "Barbados" in PdfReader(installation.folder / "report.pdf").pages[0].extract_text()
    assert [path.name for path in installation.home.iterdir()] == ["demo"]


def test_the_demo_refuses_what_is_not_loopback():
    # These are only Python's announcements of a connection. There is no socket.
    code = (
        "import sys; from demo import loopback; loopback.put_up();"
        "sys.audit('socket.connect', None, ('127.0.0.1', 80)); print('allowed');"
        "sys.audit('socket.getaddrinfo', 'feed.invalid', 443, 0, 0, 0)"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "allowed\n"
    assert "PermissionError: The demo does not contact feed.invalid" in done.stderr
