"""Renewing before expiry, trying again after a failure, and staying silent after a restore."""

import threading
from contextlib import contextmanager
from datetime import timedelta
from itertools import pairwise
from unittest import mock

import pytest
from django.db import connection, connections

from dispatch.chasing.ladder import climb_due
from dispatch.console.board import render_board, tallies
from dispatch.models import Delivery, Notification
from dispatch.sending.outbox import send_due
from logbook.models import Entry
from publish import console, issuing, restore
from publish.models import CapMessage
from tests.publish.helpers import EXERCISE_FEED, Cap, decided, published, rehearsal, status_page, warned
from tests.sop.helpers import arrive

pytestmark = pytest.mark.usefixtures("clock", "partners")
DUE = timedelta(minutes=109)  # the first wave is 19 minutes off


def faults():
    return [notice.text for notice in console.notices()]


@contextmanager
def cap_broken():
    """A fault in the database, which on PostgreSQL spoils the transaction that it is in."""
    with mock.patch("publish.cap.document", lambda *_: connection.cursor().execute("SELECT * FROM no_such_table")):
        yield


def test_a_standing_alert_is_renewed_before_it_expires_for_as_long_as_it_stands(director, clock):
    event = warned(director)
    clock.shift(DUE - timedelta(seconds=1))
    issuing.sweep()
    assert len(published()) == 1
    for _ in range(20):
        clock.shift(timedelta(minutes=15))
        issuing.sweep()
    story = published()
    assert len(story) == 5
    assert all(new["sent"] < old["expires"] < new["expires"] for old, new in pairwise(story))

    decided(event, "all_clear", director)
    clock.shift(timedelta(hours=5))
    issuing.sweep()
    assert len(published()) == 6 and faults() == []


def test_a_renewal_reaches_the_broadcasters_webhooks_and_no_phone_or_siren(officer, hooks, twilio, clock):
    event = warned(officer)
    send_due()
    hooks.taken()
    Notification.objects.update(climb_at=None)  # the warning's own chase is over
    sent, board = len(twilio.items), tallies(event.topic)

    clock.shift(DUE)
    issuing.sweep()
    send_due()
    clock.shift(timedelta(minutes=20))
    climb_due()
    send_due()
    received = hooks.taken()
    assert set(received) == {"radio", "cell"}
    assert received["cell"]["purpose"] == "cap_renewal" and "BROADCAST" not in received["cell"]["short"]
    assert Cap(received["cell"]["payload"]["cap"]).xml == published()[1].xml
    assert len(twilio.items) == sent and tallies(event.topic) == board


def test_a_renewal_that_is_still_being_retried_does_not_follow_the_all_clear(director, hooks, clock):
    event = warned(director)
    send_due()
    hooks.taken()
    clock.shift(DUE)
    hooks.status = 503
    issuing.sweep()
    send_due()
    assert "CAP message renewed" in render_board(event.topic, may_act=True, back="/")

    hooks.status = 200
    decided(event, "all_clear", director)
    clock.shift(timedelta(minutes=1))
    send_due()
    assert {body["purpose"] for body in hooks.taken().values()} == {"all_clear"}


@pytest.mark.django_db(transaction=True)
def test_several_workers_renew_once(officer, hooks, clock):
    warned(officer)
    clock.shift(DUE)
    together, errors, catch_up = threading.Barrier(4), [], issuing._catch_up

    def once_all_have_seen_it_due(event):
        together.wait(60)
        catch_up(event)

    def work():
        try:
            issuing.sweep()
        except Exception as error:
            errors.append(error)
        connections.close_all()

    with mock.patch.object(issuing, "_catch_up", once_all_have_seen_it_due):
        workers = [threading.Thread(target=work) for _ in range(4)]
        for worker in workers:
            worker.start()
        for worker in workers:
            worker.join()
    assert errors == [] and CapMessage.objects.count() == 2
    assert Delivery.objects.filter(notification__release__purpose="cap_renewal").count() == 2


def test_an_exercise_is_not_renewed_while_a_real_threat_stands(officer, clock):
    decided(rehearsal("exercise"), "evacuate_all", officer)
    clock.shift(DUE)
    issuing.sweep()
    assert len(published(EXERCISE_FEED)) == 2
    arrive("threat")
    clock.shift(DUE)
    issuing.sweep()
    assert len(published(EXERCISE_FEED)) == 2


def test_a_failure_stops_no_warning_and_is_shown_and_tried_again(officer, hooks, twilio, signed_in):
    with cap_broken():
        warned(officer)
        send_due()
        with pytest.raises(Exception, match="no_such_table"):
            issuing.sweep()
    assert len([text for text in twilio.texts() if text.to != officer.mobile]) == 8
    assert [body["payload"] for body in hooks.taken().values()] == [{}, {}, {}]
    assert "leave all coasts now" in status_page() and published() == []
    assert "CAP message of the last decision could not be written" in signed_in(officer).get("/").text
    assert Entry.objects.filter(action="cap.failed").count() == 1

    sent = len(twilio.items)
    issuing.sweep()
    issuing.sweep()
    send_due()
    [alert] = published()
    received = hooks.taken()
    assert set(received) == {"siren", "radio", "cell"}
    assert {Cap(body["payload"]["cap"]).xml for body in received.values()} == {alert.xml}
    assert len(twilio.items) == sent and faults() == []


def test_a_late_message_rides_on_the_webhooks_that_have_not_left_yet(officer, hooks):
    with cap_broken():
        warned(officer)
    issuing.sweep()
    send_due()
    received = hooks.taken()
    assert [(body["purpose"], body["payload"]["cap_kind"]) for body in received.values()] == [
        ("evacuate_all", "alert")
    ] * 3


def test_an_alert_that_was_retracted_before_it_could_be_written_is_never_published(officer):
    with cap_broken():
        decided(warned(officer), "retraction", officer)
    issuing.sweep()
    issuing.sweep()
    assert [message["responseType"] for message in published()] == ["AllClear"]


def test_an_alert_whose_all_clear_failed_is_ended_and_not_renewed(director, clock):
    event = warned(director)
    with cap_broken():
        decided(event, "all_clear", director)
    clock.shift(DUE)
    issuing.sweep()
    issuing.sweep()
    alert, all_clear = published()
    assert (all_clear["responseType"], all_clear["references"]) == ("AllClear", alert.reference)


def test_a_renewal_that_is_overdue_is_shown(officer, clock):
    warned(officer)
    clock.shift(DUE + timedelta(minutes=2))
    [fault] = faults()
    assert "has not been renewed" in fault
    issuing.sweep()
    assert faults() == []


def test_after_a_restore_nothing_is_renewed_or_written_late_until_a_person_decides(officer, clock):
    event = warned(officer)
    with cap_broken():
        decided(event, "evacuate_all", officer)
    restore.never_resend()
    restore.never_resend()
    clock.shift(DUE)
    issuing.sweep()
    assert len(published()) == 1
    [fault] = faults()
    assert "came back from a backup" in fault

    decided(event, "evacuate_all", officer)
    clock.shift(DUE)
    issuing.sweep()
    assert [message["value"] for message in published()] == ["alert", "update", "renewal"] and faults() == []
