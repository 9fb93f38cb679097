"""The Celery worker and the timers, on threads of this process."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from celery.worker import WorkController
from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connections

from core import timers, workers
from dispatch.sending import outbox
from publish import site
from publish.push import sending as push
from twfp.celery import app
from twfp.warm_up import warm_up

logger = logging.getLogger(__name__)

RUNNING = "The TWFP worker is running."


class Consumer:
    """A Celery worker that starts again if it ever gives up."""

    def __init__(self) -> None:
        self._stopping = threading.Event()
        self._controller: Any = None

    def start(self) -> None:
        app.loader.import_default_modules()
        threading.Thread(target=self._consume, name="celery", daemon=True).start()

    def stop(self) -> None:
        """Start no more tasks. The rows behind them are found by the next sweep."""
        self._stopping.set()
        if self._controller is not None and self._controller.pool is not None:
            logging.getLogger("celery").setLevel(logging.CRITICAL + 1)  # it calls a task that comes now a fatal error
            self._controller.pool.executor.shutdown(wait=False, cancel_futures=True)

    def _consume(self) -> None:
        while not self._stopping.is_set():
            try:
                self._controller = WorkController(
                    app=app, use_eventloop=False, without_heartbeat=True, without_mingle=True, without_gossip=True
                )
                self._controller.start()
            except Exception:
                logger.exception("The Celery worker failed, and will start again")
            self._stopping.wait(1)


def get_ready() -> None:
    """For a process that is only a worker."""
    if not settings.REDIS_URL:
        raise CommandError("REDIS_URL is not set. Without it, `twfp serve` runs the worker itself.")
    call_command("migrate", verbosity=0, interactive=False)
    warm_up()


@contextmanager
def periodic_jobs() -> Iterator[None]:
    """Runs them, with the heartbeat that reports on them. On leaving, it records the sends that are in flight."""
    outbox.begin()
    heartbeat, jobs = workers.Heartbeat(), timers.Runner(timers.TIMERS.values())
    heartbeat.beat()  # before any job asks how long a worker has been running
    connections.close_all()
    beating = timers.Runner(
        [timers.Timer("heartbeat", workers.BEAT_SECONDS, lambda: heartbeat.beat(jobs.stopped_jobs()))]
    )
    jobs.start()
    beating.start()
    try:
        yield
    finally:
        jobs.stop()
        beating.stop()
        outbox.finish()
        push.finish()
        jobs.join()
        beating.join()


@contextmanager
def working() -> Iterator[None]:
    consumer = Consumer()
    with periodic_jobs():
        consumer.start()
        try:
            yield
        finally:
            consumer.stop()


@contextmanager
def publishing() -> Iterator[None]:
    """For a web process that leaves the work to others: a decision must reach the public even if they are dead."""
    runner = timers.Runner([timers.Timer("public site", site.CHECK_EVERY, site.writer.keep_current)])
    runner.start()
    try:
        yield
    finally:
        runner.stop()
        runner.join()
