"""Telling the workers that the outbox has something new. Their sweep finds it anyway, so this may fail."""

import logging
import queue
import threading
from contextlib import suppress
from functools import cache

from celery import current_app

logger = logging.getLogger(__name__)

TASK = "dispatch.send"


def wake() -> None:
    """Return at once, whatever the state of the broker."""
    with suppress(queue.Full):  # a wake-up is already queued
        _bell().put_nowait(None)


@cache
def _bell() -> "queue.Queue[None]":
    bell: queue.Queue[None] = queue.Queue(1)
    threading.Thread(target=_publish, args=[bell], name="wake", daemon=True).start()
    return bell


def _publish(bell: "queue.Queue[None]") -> None:
    while True:
        bell.get()
        try:
            current_app.send_task(TASK, retry=False, ignore_result=True)
        except Exception as error:
            logger.warning("The broker took no wake-up (%s), so the sweep will send", type(error).__name__)
