import subprocess
import sys

import pytest

from tests.dispatch.fixtures import twilio  # noqa: F401
from tests.sop.helpers import clock  # noqa: F401
from tests.support.installation import ROOT, Installation
from tests.support.ready_made import ready_made


@pytest.fixture(scope="session")
def fresh_backup():
    """What the release's fixture would be if it were made today."""
    command = [sys.executable, "-m", "tools.make_release_fixture"]
    return ready_made("fresh.twfp", lambda path: subprocess.run([*command, path], cwd=ROOT, check=True))


@pytest.fixture
def another(tmp_path):
    """another(name, **settings) is a further empty installation."""
    made = []

    def make(name, **settings):
        made.append(Installation(tmp_path / name, **settings))
        return made[-1]

    yield make
    for installation in made:
        installation.__exit__()
