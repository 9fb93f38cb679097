"""deploy/Caddyfile as it ships, in front of an installation."""

import shutil

from tests.support.installation import ROOT
from tests.support.processes import MissingProgram, Process

# Caddy's own certificates, on loopback, trusted by nothing but the test.
_LOCAL = """{
admin off
default_bind 127.0.0.1
local_certs
skip_install_trust
auto_https disable_redirects
"""


def start_caddy(installation, url, ports):
    """It answers at `url`, and ends with the installation's other processes."""
    if not shutil.which("caddy"):
        raise MissingProgram("Caddy is not installed")
    folder = installation.folder
    (folder / "Caddyfile").write_text(_LOCAL + (ROOT / "deploy/Caddyfile").read_text().removeprefix("{"))
    env = installation.env | dict.fromkeys(["HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"], str(folder))
    env |= {
        "TWFP_PUBLIC_URL": url,
        "TWFP_PUBLIC_DIR": str(installation.home / "public"),
        "TWFP_WEB": " ".join(f"127.0.0.1:{port}" for port in ports),
    }
    command = ["nice", "-n", "5", "caddy", "run"]  # a third of the usual share of a busy processor, as it is deployed
    installation.processes.append(caddy := Process(command, folder / "caddy.log", env=env, cwd=folder))
    return caddy.wait_to_say("certificate obtained successfully" if url.startswith("https") else "serving initial")
