"""PTWC's communications tests: which route brought each, and whether the monthly one came at all."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bulletins.model import Kind, Mode
from contacts.models import Staff
from core.notices import Notice
from core.times import local_time, page_time
from inbound.health import running
from inbound.models import CommunicationTest, MonthlySchedule, Route
from inbound.quiet_routes import just_back
from inbound.staff_notices import tell_duty_staff
from logbook.log import record
from sop.locking import exclusive
from sop.models import Bulletin, Receipt

LATE_AFTER = timedelta(minutes=5)  # PTWC expects it "within a few minutes"
JUDGED_AFTER = timedelta(minutes=15)
SAME_TEST = timedelta(hours=3)  # how far from its time the monthly test may be issued
SHOWN_FOR = timedelta(days=7)


@dataclass(frozen=True)
class Result:
    """The result of a test on one route."""

    name: str
    came_at: datetime | None = None
    late: bool = False
    failed: bool = False  # no copy came within LATE_AFTER
    unverified: bool = False
    by_hand: bool = False


def note(bulletin: Bulletin, receipt: Receipt) -> None:
    """Keep a record of each test as its first copy is filed."""
    if bulletin.kind != Kind.TEST or bulletin.mode != Mode.TEST or not bulletin.event_id:
        return
    test = CommunicationTest.objects.filter(event=bulletin.event_id).first()
    if test is None:
        issued = bulletin.issued or bulletin.received_at
        given_up = CommunicationTest.objects.filter(event=None, issued__range=(issued - SAME_TEST, issued + SAME_TEST))
        test = given_up.first() or _new(issued)
        test.event_id, test.issued = bulletin.event_id, issued
    test.reply_by = test.reply_by or bulletin.reading.reply_by
    test.save()


def results(test: CommunicationTest) -> list[Result]:
    """The first copy by each route, then the routes that should have brought one."""
    copies = Receipt.objects.filter(bulletin__event=test.event_id) if test.event_id else Receipt.objects.none()
    fields = ("find__route", "route", "received_at", "trusted", "by")
    found: dict[object, Result] = {}
    # For each route, prefer a trusted copy to an unverified one.
    for route, name, came_at, trusted, by in copies.order_by(
        "-submission__trusted", "submission__received_at"
    ).values_list(*(f"submission__{field}" for field in fields)):
        late = not by and came_at - test.issued > LATE_AFTER
        found.setdefault(route or name, Result(name, came_at, late=late, unverified=not trusted, by_hand=bool(by)))
    overdue = timezone.now() - test.issued > LATE_AFTER
    missing = [Result(route.name, failed=overdue) for route in test.expected.all() if route.pk not in found]
    return [*sorted(found.values(), key=lambda result: result.came_at or test.issued), *missing]


def watch() -> None:
    """Check each monthly test once, and tell the duty staff which routes failed to deliver it."""
    now, schedule = timezone.now(), MonthlySchedule.current()
    due = schedule.last(now)
    if not JUDGED_AFTER <= now - due <= SHOWN_FOR or (schedule.not_before and due < schedule.not_before):
        return
    judged = CommunicationTest.objects.filter(scheduled_for=due)
    if judged.exists() or not _expected(due).exists() or just_back():
        return
    with exclusive():
        if judged.exists():
            return
        near = CommunicationTest.objects.filter(issued__range=(due - SAME_TEST, due + SAME_TEST), scheduled_for=None)
        test = min(near, key=lambda test: abs(test.issued - due), default=None) or _new(due)
        if now - test.issued <= LATE_AFTER:
            return
        test.scheduled_for = due
        test.save()
        _report(test)


def mark_replied(test: CommunicationTest, by: Staff) -> None:
    with transaction.atomic():
        if CommunicationTest.objects.filter(pk=test.pk, replied_at=None).update(
            replied_at=timezone.now(), replied_by=by
        ):
            record("test.replied", _("Sent PTWC the reply to its communications test"), by=by, topic=_topic(test))


def notices() -> Iterator[Notice]:
    open_tests = CommunicationTest.objects.filter(replied_at=None, issued__gt=timezone.now() - SHOWN_FOR)
    for test in open_tests.filter(Q(reply_by__isnull=False) | Q(scheduled_for__isnull=False))[:3]:
        if test.reply_by:
            text = _("PTWC wants a reply to its communications test by %(time)s.") % {"time": page_time(test.reply_by)}
        elif not test.event_id:
            text = _("PTWC's monthly test, due at %(time)s, came by no route. Tell PTWC.") % {
                "time": page_time(test.issued)
            }
        elif failed := _failed(test):
            text = _("PTWC's monthly test did not come by: %(routes)s. Tell PTWC.") % {"routes": failed}
        else:
            continue
        yield Notice(text, test.get_absolute_url(), for_all_staff=True)


def _expected(issued: datetime) -> QuerySet[Route]:
    return running().filter(expects_test=True, switched_on_at__lte=issued)


def _new(issued: datetime) -> CommunicationTest:
    test = CommunicationTest.objects.create(issued=issued)
    test.expected.set(_expected(issued))
    return test


def _failed(test: CommunicationTest) -> str:
    return ", ".join(result.name for result in results(test) if result.failed)


def _topic(test: CommunicationTest) -> str:
    return f"event:{test.event_id}" if test.event_id else f"test:{test.pk}"


def _report(test: CommunicationTest) -> None:
    if not (failed := _failed(test)):
        record("test.judged", _("PTWC's monthly test came by every route."), topic=_topic(test))
        return
    values = {"routes": failed, "time": local_time(test.issued)}
    text = (
        gettext_noop("PTWC's monthly test did not come by: %(routes)s. Tell PTWC.")
        if test.event_id
        else gettext_noop("PTWC's monthly test, due at %(time)s, came by no route. Tell PTWC.")
    )
    record("test.judged", _(text) % values, topic=_topic(test), failed=failed)
    if not test.replied_at:
        title = gettext_noop("The monthly test was missed")
        topic = f"test:{test.pk}"
        tell_duty_staff(
            key=f"{topic}:missed", topic=topic, purpose="test_missed", title=title, text=text, values=values
        )
