"""Queueing batch tasks for the workers. Their sweep finds the rows anyway, so this may fail."""

import logging
import queue
import threading
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from math import ceil

from celery import current_app

from dispatch.channels import SENDERS
from dispatch.models import Channel

logger = logging.getLogger(__name__)

TASKS: dict[str, str] = {
    Channel.WEBHOOK: "dispatch.post_webhooks",
    Channel.SMS: "dispatch.send_texts",
    Channel.VOICE: "dispatch.make_calls",
    Channel.EMAIL: "dispatch.send_emails",
}
BATCH_SIZE = 100
_MOST_UNPUBLISHED = 50


def wake(deliveries: Mapping[str, int] | None = None) -> None:
    """Queue the batches for this many new deliveries on each channel, or one for every channel.

    It returns at once, whatever the state of the broker. It queues no more than a worker runs at a time, as each full
    batch queues the next.
    """
    counts = dict.fromkeys(TASKS, 1) if deliveries is None else deliveries
    with suppress(queue.Full):  # the broker is taking none
        for channel, task in TASKS.items():
            for _batch in range(min(ceil(counts.get(channel, 0) / BATCH_SIZE), SENDERS[channel].batches)):
                _unpublished().put_nowait(task)


@cache
def _unpublished() -> "queue.Queue[str]":
    tasks: queue.Queue[str] = queue.Queue(_MOST_UNPUBLISHED)
    threading.Thread(target=_publish, args=[tasks], name="wake", daemon=True).start()
    return tasks


def _publish(tasks: "queue.Queue[str]") -> None:
    failing = False
    while True:
        try:
            current_app.send_task(tasks.get(), [BATCH_SIZE], retry=False, ignore_result=True)
            failing = False
        except Exception as error:
            if not failing:
                logger.warning("The broker takes no tasks (%s), so the sweep will send", type(error).__name__)
            failing = True
