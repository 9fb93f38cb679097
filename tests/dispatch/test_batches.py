"""A release queues bounded tasks for each channel, and nothing that one of them meets stops the rest."""

import queue
import threading

import pytest
from django.db import connections

from dispatch import tasks
from dispatch.channels import SENDERS
from dispatch.models import Delivery
from dispatch.sending import outbox, outcomes, waking
from tests.dispatch.conftest import crowd, on_board, row, send, statuses, warn
from tests.support.processes import wait_for
from twfp import celery


@pytest.fixture
def queued(monkeypatch):
    """queued() is the names of the tasks handed to the broker."""
    names = queue.Queue()
    monkeypatch.setattr(waking, "_unpublished", lambda: names)
    outbox.begin()
    return lambda: [name.removeprefix("dispatch.") for name in names.queue]


def test_a_release_queues_batches_for_its_channels_and_sirens_wait_for_none(
    twilio, siren, queued, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks(execute=True):
        warn(*crowd(210), siren)
    assert queued() == ["post_webhooks", *["send_texts"] * 3, *["make_calls"] * 2]


def test_a_task_sends_one_batch_of_its_channel_and_a_full_one_queues_the_next(twilio, country, queued):
    partners = crowd(120)
    warn(*partners)
    tasks.send_texts()
    assert {item.to for item in twilio.texts()} == {partner.mobile for partner in partners[:100]}
    assert (queued(), twilio.calls()) == (["send_texts"], [])
    tasks.send_texts()
    assert (len(twilio.texts()), queued()) == (120, ["send_texts"])


def test_every_channels_share_fits_in_a_worker():
    assert sum(sender.batches for sender in SENDERS.values()) + 1 < celery.THREADS  # one is for push


def test_a_hung_channel_takes_no_more_than_its_share(transactional_db, twilio, web, siren, fire, queued):
    free = threading.Event()
    web.before_answering = lambda: free.wait(60)

    def post_one():
        tasks.post_webhooks(1)
        connections.close_all()

    for topic in "abc":
        warn(siren, fire, topic=topic)
    hung = [threading.Thread(target=post_one) for _ in range(SENDERS["webhook"].batches)]
    for thread in hung:
        thread.start()
    wait_for(lambda: len(web.received) == 2)
    tasks.post_webhooks()
    tasks.send_texts()
    assert (len(web.received), len(twilio.texts())) == (2, 3)
    free.set()
    for thread in hung:
        thread.join()


def test_an_outcome_that_cannot_be_recorded_holds_up_nothing_and_is_not_sent_again(
    twilio, fire, police, later, monkeypatch
):
    sent = outcomes._sent

    def breaks_the_database(delivery, receipt, at):
        if delivery.to == fire.mobile:
            Delivery.objects.filter(pk=delivery.pk).update(status=None)
        return sent(delivery, receipt, at)

    monkeypatch.setattr(outcomes, "_sent", breaks_the_database)
    made = send(police, fire, *crowd(3), urgent=False)
    assert statuses(made) == ["sent", "failed", "sent", "sent", "sent"]
    assert row(made, fire).needs_officer and "could not be recorded" in on_board()
    later(60)
    assert statuses(send(police, topic="event:2", urgent=False)) == ["sent"]
    assert len(twilio.texts(fire.mobile)) == 1


def test_the_task_and_the_sweep_of_1_0_0_still_send(twilio, fire, police, queued):
    warn(fire, urgent=False)
    tasks.sweep()
    warn(police, urgent=False)
    tasks.send()
    assert len(twilio.texts()) == 2 and tasks.send.name == waking.TASK
