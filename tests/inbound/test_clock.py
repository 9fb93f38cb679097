"""The server's clock is set back or forward."""

import os
from datetime import timedelta

import pytest
from django.utils import timezone

from contacts.models import Country
from core.models import WorkerRun
from dispatch.models import Release
from inbound import fetching, health, quiet_routes, restore
from inbound.models import MonthlySchedule, Route
from inbound.polling import Poller, catching_up
from inbound.sources import folder as source
from operations import clock_steps
from tests.inbound.helpers import look, mail, numbers
from tests.sop.helpers import text

pytestmark = pytest.mark.usefixtures("later")


@pytest.fixture
def sweep(monkeypatch):
    """A worker's sweep that starts no look. It returns the routes that were due."""

    def sweep():
        due = []
        with monkeypatch.context() as patch:
            patch.setattr(fetching, "claim", due.append)
            clock_steps.pull_in()
            Poller().sweep()
        return due

    return sweep


def worker_starts():
    WorkerRun.objects.create(name="worker", started_at=timezone.now(), seen_at=timezone.now())


@pytest.mark.parametrize("kind", ["mailbox", "folder", "feed", "api"])
def test_a_route_switched_on_in_the_future_takes_a_new_bulletin(request, kind, imap, drop, site):
    route = request.getfixturevalue(kind)
    Route.objects.update(switched_on_at=timezone.now() + timedelta(days=1))
    imap.deliver(mail(text("first")))
    (drop / "a").write_text(text("first"))
    site.publish(text("first"), 1)
    site.add_product(text("first"))
    look(route)
    assert numbers() == [1]


def test_a_mailbox_renumbered_after_the_step_loses_nothing(mailbox, imap, later):
    look(mailbox)
    later(days=-1)
    imap.deliver(mail(text("first")))
    imap.renumber()
    look(mailbox)
    assert numbers() == [1]


def test_a_bulletin_after_a_restore_and_a_step_back_fires_the_standing_order(mailbox, imap, partners, later, sweep):
    Country.objects.update(standing_order="authorities")
    restore.never_resend()
    later(hours=-1)
    sweep()
    assert MonthlySchedule.current().not_before == timezone.now()
    later(minutes=2)
    imap.deliver(mail(text("threat")))
    look(mailbox)
    assert Release.objects.filter(to_staff=False).count() == 1


def test_a_start_in_the_future_neither_holds_the_standing_order_nor_hurries_the_looks(
    folder, drop, partners, later, sweep
):
    Country.objects.update(standing_order="authorities")
    worker_starts()
    later(hours=-1)
    (drop / "a").write_text(text("threat"))
    look(folder)
    assert Release.objects.filter(to_staff=False).count() == 1
    assert sweep() == []


def test_a_look_from_before_the_step_does_not_count_as_catching_up(folder, later):
    look(folder)
    later(hours=-1)
    worker_starts()
    assert catching_up()
    look(folder)
    assert not catching_up()


@pytest.mark.parametrize(("silent_minutes", "finding"), [(0, "has not been read"), (3, "No new file")])
def test_a_route_that_dies_after_a_step_back_is_reported_on_time(
    folder, drop, officer, later, sweep, silent_minutes, finding
):
    Route.objects.update(silent_minutes=silent_minutes)
    worker_starts()
    (drop / "a").write_text("SAUS70 KWBC 040700")
    look(folder)
    later(hours=-1)
    sweep()
    later(minutes=6)
    if silent_minutes:
        look(folder)
    quiet_routes.watch()
    assert finding in health.routes()[0].detail and Release.objects.get().purpose == "route_quiet"


def test_a_file_is_heard_though_older_ones_are_dated_after_it(folder, drop, later, monkeypatch):
    def listing(route, faults, real=source._listing):
        """No call sets a file's ctime, so take it from the mtime."""
        return [source.File(file.name, file.size, file.modified, file.modified) for file in real(route, faults)]

    def write(name):
        (drop / name).write_text("SAUS70 KWBC 040700")
        os.utime(drop / name, (timezone.now().timestamp(),) * 2)

    monkeypatch.setattr(source, "_listing", listing)
    write("before")
    look(folder)
    later(hours=-1)
    for _new_then_replaced in range(2):
        later(minutes=1)
        write("after")
        assert look(folder).heard_at == timezone.now()
    later(minutes=1)
    (drop / "after").unlink()
    assert look(folder).heard_at < timezone.now()


def test_a_step_forward_loses_no_bulletin_and_blames_no_route(mailbox, imap, officer, later):
    worker_starts()
    look(mailbox)
    imap.deliver(mail(text("first")))
    later(hours=1)
    quiet_routes.watch()
    assert not Release.objects.exists()
    look(mailbox)
    assert numbers() == [1]
