"""Every stored deadline, against a clock that steps an hour either way."""

from datetime import timedelta

import pytest
from django.apps import apps
from django.db.models import DateTimeField
from django.utils import timezone

from contacts.models import Country
from core.workers import Heartbeat
from dispatch.chasing.ladder import climb_due
from dispatch.sending import claims
from dispatch.sending.outbox import send_due
from operations import clock_steps
from sop.receiving.intake import read_waiting
from sop.tracking.alarms import chase
from tests.dispatch.fixtures import twilio  # noqa: F401
from tests.sop.helpers import clock, confirm, duty_alarms, releases  # noqa: F401
from tests.sop.messages import send, threat

# ruff: noqa: F811
pytestmark = pytest.mark.usefixtures("clock", "officer", "director", "partners", "twilio")
STEPS = pytest.mark.parametrize("step", [-3600, 3600])
LEFT_ALONE = {
    "Submission.claimed_until": "a lease that is too long counts as free",
    "RouteState.free_at": "a pause that is too long does not count",
    "Mailing.due_at": "a report's e-mail may wait for hours anyway",
    "Report.remind_at": "an appointment",
    "CapMessage.renew_at": "goes by the times in a message that is already published",
    "EarthquakeReport.urgent_until": "goes by the time of the earthquake, which the feed gives",
}


@pytest.fixture
def work(clock):
    """work(seconds) is a worker's jobs over that time."""
    heart = Heartbeat()

    def run(seconds):
        for _ in range(seconds // 5):
            for job in (heart.beat, clock_steps.pull_in, read_waiting, chase, climb_due, send_due):
                job()
            clock.shift(5)

    run(5)
    return run


def test_no_stored_deadline_is_forgotten(country):
    names = (
        "due_at",
        "poll_at",
        "climb_at",
        "chase_at",
        "remind_at",
        "update_remind_at",
        "release_at",
        "renew_at",
        "free_at",
    )
    stored = {
        f"{model.__name__}.{field.name}"
        for model in apps.get_models()
        for field in model._meta.fields
        if isinstance(field, DateTimeField) and (field.name in names or field.name.endswith("_until"))
    }
    minded = {f"{deadline.rows.model.__name__}.{deadline.field}" for deadline in clock_steps.deadlines()}
    assert stored - minded == set(LEFT_ALONE)


@STEPS
def test_queued_and_leased_messages_go_and_the_ladder_reaches_its_top(clock, work, officer, twilio, partners, step):
    order = confirm(send(threat()), "evacuate_all", officer).release
    claims.claim({"sms": 3})
    clock.shift(step)
    work(25)
    assert {text.to for text in twilio.texts()} - {officer.mobile} == {partner.mobile for partner in partners.values()}
    work(100)
    assert all(row.needs_officer for row in order.notifications.all())


@STEPS
def test_the_hold_off_is_served_in_full_and_no_longer(clock, work, step):
    Country.objects.update(standing_order="all", hold_off=60)
    event = send(threat(arrival=300))
    work(30)
    clock.shift(step)
    work(55)
    assert not releases(event, "evacuate_all")
    work(15)
    assert releases(event, "evacuate_all")


@STEPS
def test_an_undecided_officer_is_chased_and_a_stand_by_ends(clock, work, officer, country, step):
    event = send(threat(arrival=300))
    clock.shift(step)
    work(country.chase_officer_after + 10)
    assert len(duty_alarms(event)) == 2

    confirm(event, "stand_by", officer, reason="Asking the centre")
    clock.shift(step)
    clock_steps.pull_in()
    event.refresh_from_db()
    assert event.remind_at - timezone.now() <= timedelta(minutes=20)


def test_with_no_step_nothing_is_written(work, officer, django_assert_max_num_queries):
    Country.objects.update(standing_order="all")
    confirm(send(threat()), "stand_by", officer, reason="Asking the centre")
    work(5)
    with django_assert_max_num_queries(40) as asked:
        clock_steps.pull_in()
    assert all(query["sql"].startswith("SELECT") for query in asked)
