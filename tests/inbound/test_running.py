"""Real processes, reading real servers by themselves."""

import pytest

from tests.inbound.helpers import mail, mailbox_settings
from tests.inbound.web_server import WebServer, hangs
from tests.sop.helpers import text
from tests.support.installation import Installation
from tests.support.processes import wait_for

IMPORTS = "from inbound.models import Route; from django.utils import timezone\n"


def add_routes(installation, *routes):
    add = "Route.objects.create(name=each['kind'], switched_on_at=timezone.now(), every_seconds=1, **each)"
    installation.shell(f"{IMPORTS}for each in {routes!r}: {add}")


def wait_for_receipts(installation, expected):
    def receipts():
        joined = "sop_receipt JOIN sop_submission s ON s.id = submission_id JOIN sop_bulletin b ON b.id = bulletin_id"
        return sorted(map(list, installation.sql(f"SELECT s.route, b.number FROM {joined}")))

    wait_for(lambda: len(receipts()) >= len(expected), expected)
    assert receipts() == expected


@pytest.mark.slow
def test_routes_run_beside_one_that_hangs_and_resume_after_a_kill(installation, imap, site, drop):
    first, second = text("first"), text("threat")
    installation.setup()
    with WebServer() as stuck:
        stuck.faults["*"] = hangs
        add_routes(
            installation,
            {"kind": "weather_gov", "address": stuck.url},
            {"kind": "mailbox", "address": "127.0.0.1", **mailbox_settings(imap)},
            {"kind": "folder", "address": str(drop)},
            {"kind": "tsunami_gov", "address": site.url},
        )
        site.publish(first, 1)
        server = installation.serve()
        wait_for(lambda: stuck.asked)
        imap.deliver(mail(first))
        (drop / "a").write_text(first)
        wait_for_receipts(installation, [["folder", 1], ["mailbox", 1], ["tsunami_gov", 1]])

        # Killed in the middle of a message, with the mailbox claimed.
        imap.on_fetch[imap.next_uid] = "trickle"
        uid = imap.deliver(mail(second))
        wait_for(lambda: any(command.startswith(f"UID FETCH {uid} (BODY") for command in imap.commands))
        server.kill()
        imap.on_fetch.clear()
        site.publish(second, 2)
        (drop / "b").write_text(second)
        installation.serve()
        wait_for_receipts(installation, [[route, n] for route in ("folder", "mailbox", "tsunami_gov") for n in (1, 2)])


def test_several_workers_share_the_routes(tmp_path, postgres, redis_server, imap):
    with Installation(
        tmp_path / "two", DATABASE_URL=postgres.new_database(migrated=True), REDIS_URL=redis_server.url
    ) as shared:
        shared.setup()
        shared.worker(), shared.worker()
        add_routes(shared, {"kind": "mailbox", "address": "127.0.0.1", **mailbox_settings(imap)})
        for name in ("first", "threat", "final"):
            imap.deliver(mail(text(name)))
            wait_for(lambda seen=imap.connections: imap.connections > seen + 1)
        wait_for_receipts(shared, [["mailbox", 1], ["mailbox", 2], ["mailbox", 3]])
