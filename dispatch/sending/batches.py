"""A batch: some of one channel's deliveries, claimed as the pace allows, sent side by side, and recorded."""

import logging
import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from math import inf

from django.db import Error as DatabaseFailure
from django.db import close_old_connections
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from dispatch.channels import EXTRAS, SENDERS
from dispatch.channels.base import Fault, Parcel, Receipt, SendError
from dispatch.models import EXTRA_CHANNELS, Channel
from dispatch.sending import claims
from dispatch.sending.outcomes import Outcome, settle_what_can_be

logger = logging.getLogger(__name__)

_STEP = 0.1  # seconds between claims, and for gathering outcomes so that they are written together
_RENEW_EVERY = 4
_DATABASE_PATIENCE = 60  # seconds for which outcomes are kept while the database is away
_THREADS = sum(sender.slots for sender in SENDERS.values())

# These threads only wait for providers. They never use the database, so a batch needs one connection.
_requests = ThreadPoolExecutor(_THREADS, "send")
_MOST_EXTRA_THREADS = 32  # they start on demand, and a channel's slots limit them
_extra_requests = {channel: ThreadPoolExecutor(_MOST_EXTRA_THREADS, channel) for channel in EXTRA_CHANNELS}
_in_flight: dict[str, set[int]] = {channel: set() for channel in Channel.values}  # in all batches of this process
stopping = threading.Event()


class Batch:
    """Every delivery held in memory is also a leased row, so a crash may repeat those sends but loses none."""

    def __init__(self, channel: str, size: int) -> None:
        self.channel, self.room = channel, size
        self.sends: dict[Future[Outcome], int] = {}  # with the delivery's id, until the outcome is written
        self.is_behind = False  # its last claim got all that it asked for, so more is probably due
        self._renewed = time.monotonic()

    def claim(self) -> None:
        in_flight = _in_flight[self.channel]
        if (most := min(self.room, (SENDERS | EXTRAS)[self.channel].slots - len(in_flight))) and not stopping.is_set():
            parcels = claims.claim({self.channel: most}, in_flight)
            self.is_behind = len(parcels) == most
            for parcel in parcels:
                in_flight.add(parcel.delivery.pk)
                self.sends[_extra_requests.get(self.channel, _requests).submit(_send, parcel)] = parcel.delivery.pk
                self.room -= 1

    def record(self) -> None:
        if done := [send for send in self.sends if send.done()]:
            settle_what_can_be([send.result() for send in done])
            self._forget(done)
        if time.monotonic() - self._renewed > _RENEW_EVERY:
            if self.sends:
                claims.renew(list(self.sends.values()))
            self._renewed = time.monotonic()

    def finish(self) -> None:
        """Wait for the answers that are still to come, and record them."""
        recorded = time.monotonic()
        try:
            while self.sends:
                wait(self.sends, _STEP * 3)
                try:
                    self.record()
                    recorded = time.monotonic()
                except DatabaseFailure:
                    if time.monotonic() - recorded > _DATABASE_PATIENCE:
                        raise
                    time.sleep(1)
                    close_old_connections()
        finally:
            self._forget(list(self.sends))

    def _forget(self, sends: Sequence[Future[Outcome]]) -> None:
        for send in sends:
            _in_flight[self.channel].discard(self.sends.pop(send))


def fill(batches: Sequence[Batch], near: float, seconds: float = inf) -> None:
    """Claim and record until the batches are full, or nothing is in flight and nothing is due within `near` seconds."""
    deadline = time.monotonic() + seconds
    while any(batch.room for batch in batches) and not stopping.is_set() and time.monotonic() < deadline:
        if sends := [send for batch in batches for send in batch.sends]:
            wait(sends, _STEP)
            for batch in batches:
                batch.record()
        due, now = claims.next_due([batch.channel for batch in batches if not batch.is_behind]), timezone.now()
        waits = {channel: (due_at - now).total_seconds() for channel, due_at in due.items()}
        waits |= {batch.channel: 0 for batch in batches if batch.is_behind}
        for batch in batches:
            if waits.get(batch.channel, inf) <= 0:
                batch.claim()
        if not any(batch.sends for batch in batches):
            if (soonest := min(waits.values(), default=inf)) > near:
                return
            time.sleep(min(max(soonest, _STEP / 5), _STEP))


def start_threads() -> None:
    """Start them all now: in a busy process, starting one on demand takes longer than a send."""
    all_started = threading.Event()
    try:
        for _thread in range(_THREADS):
            _requests.submit(all_started.wait)
    finally:  # or a failure here would leave them waiting for ever
        all_started.set()


def _send(parcel: Parcel) -> Outcome:
    result: Receipt | SendError
    channel = parcel.delivery.channel
    with translation.override(parcel.desk_language):
        try:
            result = (SENDERS | EXTRAS)[channel].send(parcel)
        except SendError as error:
            result = error
        except Exception:
            logger.exception("Delivery %s met an unexpected error", parcel.delivery.pk)
            result = SendError(_("An unexpected error stopped it."), Fault.UNKNOWN)
    if parcel.delivery.is_extra:  # it is its own route, so what becomes of it says nothing of the texts' provider
        if isinstance(result, Receipt):
            result = replace(result, route=channel)
        else:
            result.route = channel
    return Outcome(parcel, timezone.now(), result)
