import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from django.core.management import get_commands

from tests.support.installation import ROOT


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
@pytest.mark.parametrize("name", ["twfp.service", "twfp-web@.service", "twfp-worker@.service"])
def test_systemd_accepts_the_unit(tmp_path, name):
    # systemd wants the program to exist.
    text = (ROOT / "deploy/systemd" / name).read_text().replace("/opt/twfp/bin/twfp", str(Path(sys.executable)))
    (tmp_path / name).write_text(text)
    done = subprocess.run(["systemd-analyze", "verify", tmp_path / name], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "twfp" not in done.stderr  # it only warns of a setting that it does not know


def test_the_compose_file_agrees_with_itself_and_with_the_program():
    services = yaml.safe_load((ROOT / "deploy/compose.yaml").read_text())["services"]
    ours = {name: service for name, service in services.items() if "build" in service}
    webs = {f"{name}:8000" for name, service in ours.items() if "command" not in service}
    assert set(services["proxy"]["environment"]["TWFP_WEB"].split()) == webs
    assert services["worker"]["command"] in get_commands()
    for service in ours.values():
        assert (ROOT / "deploy" / service["build"]["context"] / service["build"]["dockerfile"]).is_file()
        assert set(service["depends_on"]) <= set(services)
        assert "public:/var/www/twfp" in service["volumes"]
        assert "ports" not in service  # it trusts whoever reaches it to be the proxy
    assert "public:/var/www/twfp:ro" in services["proxy"]["volumes"]


def test_every_shipped_layout_writes_the_public_site_where_caddy_reads_it():
    assert "{$TWFP_PUBLIC_DIR:/var/www/twfp}" in (ROOT / "deploy/Caddyfile").read_text()
    for path in [ROOT / "deploy/Dockerfile", *(ROOT / "deploy/systemd").iterdir()]:
        assert "TWFP_PUBLIC_DIR=/var/www/twfp" in path.read_text(), path.name
