import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import requests
import yaml
from django.core.management import get_commands

from inbound.forms import FolderForm
from tests.support.installation import PASSWORD, ROOT

UNITS = ["twfp.service", "twfp-web@.service", "twfp-worker@.service"]
SERVICES = yaml.safe_load((ROOT / "deploy/compose.yaml").read_text())["services"]
OURS = {name: service for name, service in SERVICES.items() if "build" in service}


class FromAnotherAddress(requests.adapters.HTTPAdapter):
    def init_poolmanager(self, *arguments, **options):
        super().init_poolmanager(*arguments, **options, source_address=("127.0.0.2", 0))


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
@pytest.mark.parametrize("name", UNITS)
def test_systemd_accepts_the_unit(tmp_path, name):
    # systemd wants the program to exist.
    text = (ROOT / "deploy/systemd" / name).read_text().replace("/opt/twfp/bin/twfp", str(Path(sys.executable)))
    (tmp_path / name).write_text(text)
    done = subprocess.run(["systemd-analyze", "verify", tmp_path / name], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "twfp" not in done.stderr  # it only warns of a setting that it does not know


@pytest.mark.parametrize("name", UNITS)
def test_a_unit_can_read_a_drop_folder_under_home_or_tmp_and_cannot_write_there(name):
    lines = re.findall(r"^(\w+)=(.*)", (ROOT / "deploy/systemd" / name).read_text(), re.MULTILINE)
    settings = dict(lines)
    assert not {"PrivateTmp", "DynamicUser", "InaccessiblePaths", "TemporaryFileSystem"} & settings.keys()
    assert settings["ProtectHome"] == "read-only" and "/tmp" in settings["ReadOnlyPaths"].split()
    assert ("Environment", f"TMPDIR=/var/cache/{settings['CacheDirectory']}") in lines  # for large uploads


def test_every_container_reads_the_drop_folder_at_the_path_that_the_form_suggests():
    for service in OURS.values():
        [path] = re.findall(r"\$\{TWFP_DROP_FOLDER:-[^}]+\}:(\S+):ro", " ".join(service["volumes"]))
        assert f"{path}." in str(FolderForm.Meta.help_texts["address"])


def test_each_web_container_has_a_port_on_loopback_and_no_other():
    """It trusts whoever reaches it to be the proxy."""
    ports = {name: service.get("ports") for name, service in OURS.items()}
    assert ports == {"web1": ["127.0.0.1:8001:8000"], "web2": ["127.0.0.1:8002:8000"], "worker": None}


def test_signing_in_through_a_containers_port_needs_no_proxy(installation, redis_server):
    """Docker passes the request on unchanged, to another port and from an address that is not 127.0.0.1."""
    host = "localhost:8001"
    installation.env |= {
        "TWFP_PUBLIC_URL": "https://twfp.localhost",
        "TWFP_TRUSTED_PROXY": OURS["web1"]["environment"]["TWFP_TRUSTED_PROXY"],
        "REDIS_URL": redis_server.url,  # so that no worker runs, and tries the public address
    }
    installation.setup()
    installation.serve()
    with requests.Session() as browser:
        browser.mount("http://", FromAnotherAddress())
        browser.headers.update({"Host": host, "Origin": f"http://{host}"})
        page = browser.get(f"{installation.url}/sign-in/", allow_redirects=False)
        form = {"username": "director", "password": PASSWORD, "csrfmiddlewaretoken": page.cookies["csrftoken"]}
        signed_in = browser.post(f"{installation.url}/sign-in/", form, allow_redirects=False)
        assert signed_in.status_code == 302 and signed_in.headers["Location"].startswith("/")
        assert browser.get(f"{installation.url}/account/", allow_redirects=False).status_code == 200
    assert (
        installation.shell("from logbook.models import Entry; result = Entry.objects.last().detail")["address"]
        == "127.0.0.2"
    )
    from_the_bridge = f"""
from django.test import Client
client = Client(HTTP_HOST={host!r}, REMOTE_ADDR="172.18.0.1")
client.post("/sign-in/", {{"username": "director", "password": {PASSWORD!r}}})
result = [client.get("/account/").status_code, bool(client.cookies["sessionid"]["secure"])]
"""
    assert installation.shell(from_the_bridge) == [200, False]


def test_the_compose_file_agrees_with_itself_and_with_the_program():
    webs = {f"{name}:8000" for name, service in OURS.items() if "command" not in service}
    assert set(SERVICES["proxy"]["environment"]["TWFP_WEB"].split()) == webs
    assert SERVICES["worker"]["command"] in get_commands()
    for service in OURS.values():
        assert (ROOT / "deploy" / service["build"]["context"] / service["build"]["dockerfile"]).is_file()
        assert set(service["depends_on"]) <= set(SERVICES)
        assert "public:/var/www/twfp" in service["volumes"]
    assert "public:/var/www/twfp:ro" in SERVICES["proxy"]["volumes"]


def test_every_shipped_layout_writes_the_public_site_where_caddy_reads_it():
    assert "{$TWFP_PUBLIC_DIR:/var/www/twfp}" in (ROOT / "deploy/Caddyfile").read_text()
    for path in [ROOT / "deploy/Dockerfile", *(ROOT / "deploy/systemd").iterdir()]:
        assert "TWFP_PUBLIC_DIR=/var/www/twfp" in path.read_text(), path.name
