"""The Celery worker and the timers, on threads of this process."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from celery.worker import WorkController

from core import timers, workers
from dispatch.sending import outbox
from publish import site
from twfp.celery import app

logger = logging.getLogger(__name__)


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


@contextmanager
def working() -> Iterator[None]:
    heartbeat = workers.Heartbeat()
    heartbeat.beat()  # before any job asks how long a worker has been running
    runner = timers.Runner([timers.Timer("heartbeat", workers.BEAT_SECONDS, heartbeat.beat), *timers.TIMERS.values()])
    consumer = Consumer()
    consumer.start()
    runner.start()
    try:
        yield
    finally:
        runner.stop()
        consumer.stop()
        outbox.finish()
        runner.join()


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
