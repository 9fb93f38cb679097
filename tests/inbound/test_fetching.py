"""Claims, transactions, outages and quiet routes."""

import pytest
from django.db import OperationalError
from django.utils import timezone

from contacts.models import Country
from core import notices
from core.models import WorkerRun
from dispatch.models import Release
from inbound import changes, fetching, health, quiet_routes, restore
from inbound.models import Route
from inbound.polling import Poller, catching_up
from logbook.models import Entry
from sop.models import Event, Submission
from sop.receiving import intake
from tests.inbound.helpers import look, mail, numbers
from tests.sop.helpers import text

pytestmark = pytest.mark.usefixtures("later")


def worker_starts():
    WorkerRun.objects.create(name="worker", started_at=timezone.now(), seen_at=timezone.now())


def to_partners():
    return Release.objects.filter(to_staff=False)


def shown():
    return [notice for notice in notices.current() if notice.url.startswith("/routes/")]


def test_nothing_is_read_while_off_or_in_the_demo(mailbox, imap, settings):
    poller = Poller()
    settings.TWFP_DEMO = True
    poller.sweep()
    assert fetching.claim(mailbox) is None
    settings.TWFP_DEMO = False
    Route.objects.update(switched_on_at=None)
    poller.sweep()
    assert fetching.claim(mailbox) is None and poller.looks == [] and imap.connections == 0


def test_one_worker_holds_a_route_until_it_stops_renewing(folder, drop, later):
    (drop / "a").write_text(text("threat"))
    first = fetching.claim(folder)
    later(seconds=5)
    fetching.renew(first)
    later(seconds=5)
    assert fetching.claim(folder) is None
    later(seconds=2)
    second = fetching.claim(folder)
    fetching.look(first)
    assert not Submission.objects.exists()
    fetching.look(second)
    assert numbers() == [2]
    assert fetching.claim(folder) is None  # it was loaded before that look


def test_a_look_under_way_stores_nothing_once_the_route_is_off(folder, drop, director):
    (drop / "a").write_text(text("threat"))
    claimed = fetching.claim(folder)
    changes.switch(folder, False, director)
    fetching.look(claimed)
    assert not Submission.objects.exists()


@pytest.mark.parametrize("kind", ["mailbox", "folder", "feed", "api"])
def test_the_position_moves_only_with_what_was_stored(request, kind, imap, drop, site, monkeypatch):
    route = request.getfixturevalue(kind)
    for number, name in enumerate(("first", "threat"), 1):
        imap.deliver(mail(text(name)))
        (drop / name).write_text(text(name))
        site.publish(text(name), number)
        site.add_product(text(name))

    def store_only_one(*arguments, store=intake.store, **options):
        if Submission.objects.exists():
            raise OperationalError("disk full")
        return store(*arguments, **options)

    with monkeypatch.context() as full:
        full.setattr(intake, "store", store_only_one)
        assert "could not be stored" in look(route).error
    assert route.position == {} and not Submission.objects.exists()
    look(route)
    assert sorted(numbers()) == [1, 2]


@pytest.mark.parametrize(("waiting", "sent"), [("final", 0), ("threat", 1)])
def test_after_an_outage_the_standing_order_waits_for_every_route(mailbox, imap, folder, drop, partners, waiting, sent):
    Country.objects.update(standing_order="authorities")
    (drop / "a").write_text(text("threat"))
    imap.deliver(mail(text(waiting)))
    worker_starts()
    look(folder)
    assert catching_up() and not to_partners()
    look(mailbox)
    intake.read_waiting()
    assert not catching_up() and to_partners().count() == sent


def test_a_restored_route_repeats_no_message_but_acts_on_a_new_one(mailbox, imap, partners, later):
    Country.objects.update(standing_order="all")
    imap.deliver(mail(text("minor")))
    later(minutes=20)
    restore.never_resend()
    look(mailbox)
    assert Event.objects.get().alarm_at and not to_partners()
    imap.deliver(mail(text("threat")))
    look(mailbox)
    assert to_partners().count() == 1


def test_a_route_gone_quiet_tells_the_duty_staff_once(folder, drop, mailbox, officer, later):
    look(folder)
    drop.rmdir()
    for minutes, told in ((4, 0), (2, 1), (60, 1)):
        later(minutes=minutes)
        look(folder), look(mailbox), quiet_routes.watch()
        assert Release.objects.count() == told
    release = Release.objects.get()
    assert not release.urgent and release.notifications.get().staff == officer
    assert "route folder: quiet since" in release.notifications.get().short
    assert [(notice.url, notice.grave) for notice in shown()] == [(folder.get_absolute_url(), False)]
    assert [(state.configured, state.ok) for state in health.routes()] == [(True, False), (True, True)]

    drop.mkdir()
    look(folder), quiet_routes.watch()
    assert shown() == [] and Entry.objects.filter(action="route.back").count() == 1
    later(minutes=6)
    quiet_routes.watch()
    assert Release.objects.count() == 3 and shown()[0].grave


def test_a_folder_with_no_new_files_is_quiet_too(folder, drop, officer, later):
    Route.objects.update(silent_minutes=30)
    for name, told in (("a", 0), ("b", 0), (None, 0), (None, 1)):
        later(minutes=20)
        if name:
            (drop / name).write_text("SAUS70 KWBC 040700")
        look(folder), quiet_routes.watch()
        assert Release.objects.count() == told
    assert "No new file" in health.routes()[0].detail


def test_our_own_outage_is_not_blamed_on_a_route(folder, officer, later):
    later(hours=3)
    worker_starts()
    quiet_routes.watch()
    assert not Release.objects.exists() and not health.routes()[0].ok


def test_the_console_says_when_no_route_is_on(country):
    assert health.routes() == [] and "No route in is switched on" in shown()[0].text
