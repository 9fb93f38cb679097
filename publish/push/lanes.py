"""Sending to one push service. Each has threads of its own, so one that hangs holds up no other."""

import logging
import time
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field

from dispatch.web_push import Client, Outcome, Result
from publish.models import PushBatch, PushRun
from publish.push.messages import Message

logger = logging.getLogger(__name__)

THREADS = 128  # they only encrypt and wait, and never use the database
_BACKLOG = 3 * THREADS  # messages that keep them busy until the next claim
_MOST_BATCHES = 20
_FAILING_AFTER = 20  # failures in a row


@dataclass(eq=False)
class Pass:
    """One try at a batch."""

    batch: PushBatch
    run: PushRun
    topic: str
    valid_until: float  # by the monotonic clock. No send starts later, so a frozen worker cannot outlast its lease.
    sends: dict[int, Future[Outcome | None]] = field(default_factory=dict)  # by subscriber
    is_halted: bool = False

    def unfinished(self) -> list[Future[Outcome | None]]:
        return [send for send in self.sends.values() if not send.done()]


class Lane:
    def __init__(self, client: Client) -> None:
        self.passes: list[Pass] = []
        self.rest_for = 0.0  # seconds, once the service has shown itself to be failing
        self._client, self._threads = client, ThreadPoolExecutor(THREADS, "push")
        self._failures = 0

    def has_room(self) -> bool:
        backlog = sum(len(each.unfinished()) for each in self.passes)
        return not self.rest_for and len(self.passes) < _MOST_BATCHES and backlog < _BACKLOG

    def start(self, this: Pass, messages: list[Message]) -> None:
        # Listed only when whole: a pass that was settled with some of its messages missing would lose them.
        try:
            this.sends = {each.subscriber: self._threads.submit(self._send, this, each) for each in messages}
        except BaseException:
            this.is_halted = True
            raise
        self.passes.append(this)

    def close(self) -> None:
        """Wait for the sends in flight, and start no more."""
        for each in self.passes:
            each.is_halted = True
        self._threads.shutdown()

    def _send(self, this: Pass, message: Message) -> Outcome | None:
        ttl = int(this.run.expires_at.timestamp() - time.time())
        if this.is_halted or self.rest_for or ttl <= 0 or time.monotonic() > this.valid_until:
            return None
        try:
            outcome = self._client.send(message.subscription, message.payload, ttl=ttl, topic=this.topic)
        except Exception as error:
            logger.error("A push message met an unexpected %s", type(error).__name__)  # its text may name the phone
            outcome = Outcome(Result.RETRY)
        self._failures = self._failures + 1 if outcome.result is Result.RETRY else 0
        if self._failures >= _FAILING_AFTER:
            self.rest_for = max(outcome.delay, 1)
        return outcome
