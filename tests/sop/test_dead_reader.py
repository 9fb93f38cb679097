"""A claim is a lease, on real processes."""

import signal
from datetime import UTC, datetime

import pytest

from bulletins.samples import sample
from tests.support.processes import wait_for


@pytest.mark.slow
def test_a_reader_that_freezes_holds_up_nobody_and_its_death_loses_nothing(installation):
    installation.setup("--standing-order=authorities")
    installation.shell(
        "from contacts.models import Contact; from sop import intake\n"
        "Contact.objects.create(attachment='A', organisation='Police', mobile='+12465550100')\n"
        "intake.store(b'a\\n' * 1_500_000, route='mailbox', trusted=False)"
    )
    read = "from sop import intake; intake.read_bulky_unverified()"
    reader = installation.start("shell", "-c", read)
    wait_for(lambda: installation.sql("SELECT claimed_until FROM sop_submission")[0][0], "the claim")
    reader.child.send_signal(signal.SIGSTOP)

    message = sample("threat", datetime.now(UTC)).encode()
    installation.shell(f"from sop import intake; intake.receive({message!r}, route='api', trusted=True)")
    assert installation.sql("SELECT count(*) FROM dispatch_release WHERE purpose = 'heads_up'") == [(1,)]
    assert installation.sql("SELECT kind FROM sop_bulletin") == [("threat",)]

    reader.kill()
    wait_for(lambda: installation.shell(read) or len(installation.sql("SELECT id FROM sop_receipt")) == 2, "the junk")
    assert installation.sql("SELECT kind FROM sop_bulletin ORDER BY id") == [("threat",), ("unreadable",)]
