"""The sending task, and the sweep that finds work for it.

A process runs one such task at a time, so push takes one Celery thread and one database connection from it.
"""

import logging
import threading
import time
from concurrent.futures import wait
from contextlib import suppress

from celery import current_app
from django.db import connections

from core.containment import in_turn
from dispatch import web_push
from dispatch.sending.batches import stopping
from publish.models import PushRun
from publish.push import leases, runs
from publish.push.lanes import Lane, Pass
from publish.push.messages import Composer

logger = logging.getLogger(__name__)

TASK = "publish.send_pushes"
_STEP = 0.2  # seconds, as are the rest
_RENEW_EVERY = 3
_TRUSTED_FOR = 6  # of a lease. The rest of it is for the sends in flight to end.
_UNTAKEN = 1

_sending = threading.Lock()


def send_due() -> None:
    """Send until nothing is due. It does nothing if this process is sending already."""
    if _sending.acquire(blocking=False):
        try:
            _Session().run()
        finally:
            _sending.release()


def finish() -> None:
    """For a worker that is stopping: wait until what is in flight is recorded, so that it is not repeated."""
    if _sending.acquire(timeout=leases.LEASE.total_seconds()):
        _sending.release()


def prepare() -> None:
    """Do the slow imports before the first warning needs them."""
    if web_push.is_on():
        web_push.Client.current()


class Sweeper:
    def __init__(self) -> None:
        self._asked_at: float | None = None

    def sweep(self) -> None:
        in_turn(runs.end_finished, runs.begin_new, self._wake)

    def _wake(self) -> None:
        """Queue a task. If none comes here, because the broker is down or gave it to another worker, send anyway."""
        if _sending.locked() or not leases.due(runs.sendable()).exists():
            self._asked_at = None
        elif self._asked_at is None:
            self._asked_at = time.monotonic()
            with suppress(Exception):  # the outbox's sweep reports a failing broker
                current_app.send_task(TASK, retry=False, ignore_result=True)
        elif time.monotonic() - self._asked_at > _UNTAKEN:
            self._asked_at = None
            threading.Thread(target=_send_here, name="sweep push", daemon=True).start()


def _send_here() -> None:
    try:
        send_due()
    except Exception:
        logger.exception("Sending push messages failed, and will be tried again")
    finally:
        connections.close_all()


class _Session:
    def __init__(self) -> None:
        self.holder = leases.Holder()
        self.lanes: dict[str, Lane] = {}  # by push service
        self.composers: dict[int, Composer] = {}  # by run
        self.renewed = time.monotonic()

    @property
    def passes(self) -> list[Pass]:
        return [each for lane in self.lanes.values() for each in lane.passes]

    def run(self) -> None:
        try:
            while self._step():
                wait([send for each in self.passes for send in each.unfinished()], _STEP)
        finally:
            for each in self.passes:
                each.is_halted = True
            for lane in self.lanes.values():
                lane.close()
            self._settle()

    def _step(self) -> bool:
        """Returns whether it still holds a batch."""
        self._settle()
        sendable = {} if stopping.is_set() else runs.sendable()
        for each in self.passes:
            each.is_halted |= each.run.pk not in sendable
        self._renew()
        services = set(leases.due(sendable).order_by().values_list("service", flat=True).distinct())
        while services := {service for service in sorted(services) if self._claim(service, sendable)}:
            self._renew()
        return bool(self.passes)

    def _claim(self, service: str, sendable: dict[int, PushRun]) -> bool:
        if service not in self.lanes:
            self.lanes[service] = Lane(web_push.Client.current())
        lane, asked_at = self.lanes[service], time.monotonic()
        if not lane.has_room() or (batch := self.holder.claim(sendable, service)) is None:
            return False
        if (run := sendable.get(batch.run_id)) is None:  # a newer statement took it over just now
            self.holder.give_back(batch)
            return False
        if run.pk not in self.composers:
            self.composers[run.pk] = Composer(run)
        composer = self.composers[run.pk]
        lane.start(Pass(batch, run, composer.topic, asked_at + _TRUSTED_FOR), composer.messages(batch))
        return True

    def _renew(self) -> None:
        if (now := time.monotonic()) - self.renewed > _RENEW_EVERY:
            self.renewed, held = now, self.holder.renew()
            for each in self.passes:
                each.is_halted |= each.batch.pk not in held
                each.valid_until = now + _TRUSTED_FOR

    def _settle(self) -> None:
        for service, lane in list(self.lanes.items()):
            for each in [each for each in lane.passes if not each.unfinished()]:
                self.holder.settle(each.batch, {subscriber: send.result() for subscriber, send in each.sends.items()})
                lane.passes.remove(each)
            if lane.rest_for and not lane.passes:
                leases.rest(service, lane.rest_for)
                self.lanes.pop(service).close()
