import sqlite3
import time
from contextlib import closing

import pytest

PLAN = """
from datetime import timedelta
from django.utils import timezone
from drills.models import Drill
now = timezone.now()
Drill.objects.create(title="Due", scheduled_at=now)
Drill.objects.create(title="Long past", scheduled_at=now - timedelta(hours=3))
"""


def query(installation, sql):
    with closing(sqlite3.connect(installation.home / "twfp.db", timeout=30)) as database, database:
        return database.execute(sql).fetchall()


def wait_for_the_sweep(installation):
    deadline = time.monotonic() + 60
    while query(installation, "select 1 from drills_drill where state = 'scheduled'"):
        assert time.monotonic() < deadline
        time.sleep(0.1)


@pytest.mark.slow
def test_a_real_server_starts_a_drill_once_across_a_crash(installation):
    installation.setup()
    installation.shell(PLAN)
    server = installation.serve()
    wait_for_the_sweep(installation)
    server.kill()
    # This one shows when the new server's sweep has run.
    query(installation, "update drills_drill set state = 'scheduled' where title = 'Long past'")
    installation.serve()
    wait_for_the_sweep(installation)
    states = dict(query(installation, "select title, state from drills_drill"))
    assert states == {"Due": "running", "Long past": "missed"}
    assert query(installation, "select mode from sop_event") == [("drill",)]
