"""Sending what is due. One thread of a process talks to the database, and a pool of others to the providers."""

import logging
import threading
import time
from collections import Counter, deque
from concurrent.futures import ThreadPoolExecutor

from django.core.mail import DNS_NAME
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from dispatch import config
from dispatch.channels import SENDERS, http, twilio_api
from dispatch.channels.base import Fault, Parcel, Receipt, SendError
from dispatch.chasing.rungs import SMS
from dispatch.sending import claims
from dispatch.sending.outcomes import Outcome, settle

logger = logging.getLogger(__name__)

_GATHER = 0.03  # seconds to wait for more outcomes, so that they are written in batches
_NEAR = 0.9  # wait for work due within this many seconds; the sweep finds the rest
_RENEW_EVERY = 4
_CLAIM_EVERY = 0.1
_FIRST_CLAIM = 10  # per channel when idle, so that the most important are sent before the rest are loaded
# The second claim may exceed the SMS slots by this many, if it then takes every waiting text.
# A larger fan-out would gain little, and would compete for the GIL while the consoles render the verdict.
_EXTRA_TEXTS = 100
_THREADS = sum(sender.slots for sender in SENDERS.values()) + _EXTRA_TEXTS


class Outbox:
    """Every delivery held in memory is also a leased row, so a crash may repeat those sends but loses none."""

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(_THREADS, "send")
        self._turn = threading.Lock()
        self._stirred = threading.Event()
        self._in_flight: dict[int, str] = {}  # delivery id -> channel, until its outcome is written
        self._outcomes: deque[Outcome] = deque()
        self._renewed = self._claimed = time.monotonic()
        self._opening = False
        self.closed = False

    def start_threads(self) -> None:
        """Start every pool thread now: in a busy process, starting one on demand takes longer than a send."""
        all_started = threading.Event()
        try:
            for _thread in range(_THREADS):
                self._pool.submit(all_started.wait)
        finally:  # or a failure here would leave the pool waiting for ever
            all_started.set()

    def run(self, seconds: float, *, wait_for_turn: bool = False, near: float = _NEAR) -> bool:
        """Send until nothing is due or `seconds` have passed. Returns whether it left work undone.

        If another thread is already sending, this makes that thread check for due work again.
        """
        deadline = time.monotonic() + seconds
        self._stirred.set()
        while self._stirred.is_set() and self._turn.acquire(blocking=wait_for_turn):
            try:
                while (pause := self._step(near)) is not None:
                    if time.monotonic() > deadline:
                        return True
                    if self._stirred.wait(pause) and self._outcomes:
                        time.sleep(_GATHER)
            finally:
                self._turn.release()
        return False

    def _step(self, near: float) -> float | None:
        """Write outcomes and start sends. Returns how long to pause, or None when there is nothing to wait for."""
        self._stirred.clear()
        if batch := [self._outcomes[index] for index in range(len(self._outcomes))]:
            settle(batch)  # if the database is down this raises, and the outcomes are kept for the next run
            for outcome in batch:
                self._outcomes.popleft()
                del self._in_flight[outcome.parcel.delivery.pk]
        if time.monotonic() - self._renewed > _RENEW_EVERY:
            if self._in_flight:
                claims.renew(list(self._in_flight))
            self._renewed = time.monotonic()

        busy = Counter(self._in_flight.values())
        due = {} if self.closed else claims.next_due()
        now = timezone.now()
        waits = {
            channel: max((due[channel] - now).total_seconds(), self._gathering(busy[channel], sender.slots))
            for channel, sender in SENDERS.items()
            if channel in due and busy[channel] < sender.slots
        }
        if room := {channel: SENDERS[channel].slots - busy[channel] for channel, wait in waits.items() if wait <= 0}:
            parcels = claims.claim(self._for_this_round(room), self._in_flight)
            self._claimed = time.monotonic()
            for parcel in parcels:
                self._in_flight[parcel.delivery.pk] = parcel.delivery.channel
                self._pool.submit(self._send, parcel)
            return 0 if len(parcels) == len(self._in_flight) > 0 else _GATHER
        soonest = min(waits.values(), default=float("inf"))
        return min(soonest, _NEAR) if self._in_flight or soonest < near else None

    def _for_this_round(self, room: dict[str, int]) -> dict[str, int]:
        is_second, self._opening = self._opening, not self._in_flight
        if self._opening:
            return {channel: min(most, _FIRST_CLAIM) for channel, most in room.items()}
        if is_second and SMS in room and claims.waiting(SMS) <= room[SMS] + _EXTRA_TEXTS:
            return room | {SMS: room[SMS] + _EXTRA_TEXTS}
        return room

    def _gathering(self, busy: int, slots: int) -> float:
        """Seconds to wait before claiming for a nearly full channel: claiming five rows costs as much as fifty."""
        return self._claimed + _CLAIM_EVERY - time.monotonic() if busy > slots * 0.8 else 0

    def _send(self, parcel: Parcel) -> None:
        result: Receipt | SendError
        with translation.override(parcel.desk_language):
            try:
                result = SENDERS[parcel.delivery.channel].send(parcel)
            except SendError as error:
                result = error
            except Exception:
                logger.exception("Delivery %s met an unexpected error", parcel.delivery.pk)
                result = SendError(_("An unexpected error stopped it."), Fault.UNKNOWN)
        self._outcomes.append(Outcome(parcel, timezone.now(), result))
        self._stirred.set()


_outbox = Outbox()
_RUN_SECONDS = 20  # a task or a sweep returns after this long, so that neither appears to hang


def send_for_a_while() -> bool:
    """Send for up to `_RUN_SECONDS`, for the task and the sweep. Returns whether work remains."""
    return _outbox.run(_RUN_SECONDS)


def send_due(seconds: float = 60) -> None:
    """Send all that is due now, on this thread's database connection, and return when the outcomes are written."""
    begin()
    _outbox.run(seconds, wait_for_turn=True, near=0)


def begin() -> None:
    """Call it when a worker starts."""
    _outbox.closed = False


def finish() -> None:
    """Call it when a worker stops: claim no more and record what is in flight, so that nothing is repeated."""
    _outbox.closed = True
    _outbox.run(claims.LEASE.total_seconds(), wait_for_turn=True)


def prepare() -> None:
    """Start the threads, do the slow imports and load the certificates before the first warning needs them."""
    _outbox.start_threads()
    in_force = config.current()
    if config.has_twilio(in_force):
        http.prepare()
        twilio_api.account(in_force)
    if in_force.smtp_host:
        DNS_NAME.get_fqdn()  # each e-mail names this host, and with the internet down the look-up is slow
