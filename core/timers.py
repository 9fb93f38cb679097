"""Jobs that every worker runs at intervals, to find the rows that have come due.

Deadlines are stored in the database, and there is no other timer. Each job has its own thread, so none delays another.
Several workers run the same job at once: a job must claim a row before it acts on it.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from django.db import close_old_connections, connections

logger = logging.getLogger(__name__)

# A job that runs less often than this closes its database connection between runs.
KEEP_CONNECTION_SECONDS = 2
RETRY_SECONDS = 5
REPEAT_FAULT_SECONDS = 60
PATIENCE_SECONDS = 30


@dataclass(frozen=True)
class Timer:
    name: str
    seconds: float
    job: Callable[[], object]
    patience: float = PATIENCE_SECONDS  # how long it may be overdue, failing or hung, before it counts as stopped
    vital: bool = True  # if not, warnings do without it, so its stopping is no stall


TIMERS: dict[str, Timer] = {}


def every(seconds: float, job: Callable[[], object], *, patience: float = PATIENCE_SECONDS, vital: bool = True) -> None:
    """Register a job. The product's own are all in `twfp.schedule`."""
    name = f"{job.__module__}.{job.__qualname__}"
    TIMERS[name] = Timer(name, seconds, job, patience, vital)


class Runner:
    """Runs each job at once and then after every pause, until stopped. No failure ends a job's thread."""

    def __init__(self, timers: Iterable[Timer]) -> None:
        self._stopping = threading.Event()
        self._due = dict.fromkeys(timers, time.monotonic())  # for each job, when its next success is due
        self._threads = [
            threading.Thread(target=self._repeat, args=[timer], name=timer.name, daemon=True) for timer in self._due
        ]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def stopped_jobs(self) -> list[str]:
        return [timer.name for timer, due in self._due.items() if time.monotonic() - due > timer.patience]

    def stop(self) -> None:
        self._stopping.set()

    def join(self, patience: float = 5) -> None:
        deadline = time.monotonic() + patience
        for thread in self._threads:
            thread.join(max(0, deadline - time.monotonic()))

    def _repeat(self, timer: Timer) -> None:
        logged: dict[type, float] = {}
        while not self._stopping.is_set():
            pause = timer.seconds
            try:
                close_old_connections()
                timer.job()
                self._due[timer] = time.monotonic() + timer.seconds
            except Exception as error:
                # Retry soon: an hourly job that failed during a database restart should not wait another hour.
                pause = min(pause, RETRY_SECONDS)
                if time.monotonic() >= logged.get(type(error), 0):
                    logged[type(error)] = time.monotonic() + REPEAT_FAULT_SECONDS
                    logger.exception("%s failed, and will be tried again", timer.name)
            if timer.seconds > KEEP_CONNECTION_SECONDS:
                connections.close_all()
            self._stopping.wait(pause)
        connections.close_all()
