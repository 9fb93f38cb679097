"""This process's copy of what is public. However large the crowd, one request a second asks the database."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.db import transaction

from contacts.models import Country
from publish.edition import Edition, stamp

logger = logging.getLogger(__name__)

CHECK_EVERY = 1.0  # seconds, like the rest
STALE_AFTER = 30.0
_WAIT = 1.0


class Memory:
    def __init__(self) -> None:
        self._edition: Edition | None = None
        self._turn = threading.Lock()
        self._thread = threading.local()
        self._tried = self._confirmed = self._sent_to_check = self._woken = float("-inf")
        self._failing = False
        self._changes = self._changes_seen = self._changes_sent = 0
        self._checked = threading.Event()
        self.on_news: Callable[[], None] = lambda: None  # for whoever keeps replies outside this process

    def current(self, check_every: float = CHECK_EVERY) -> tuple[Edition | None, bool]:
        """The newest edition to be had, and whether it is too old to vouch for."""
        if getattr(self._thread, "unchecked", False):
            self._checked.wait(max(0, self._woken + _WAIT - time.monotonic()))
            return self._as_it_is()
        now = time.monotonic()
        due = now - self._tried >= check_every or self._changes != self._changes_seen
        if due and self._turn.acquire(blocking=False):
            try:
                self._check()
            finally:
                self._checked.set()
                self._turn.release()
        # After a quiet spell the copy is old, so wait for the check under way: but not for a database that hangs.
        elif now - self._confirmed > 2 * CHECK_EVERY and self._turn.acquire(timeout=max(0, self._tried + _WAIT - now)):
            self._turn.release()
        return self._as_it_is()

    def can_go_unchecked(self) -> bool:
        """Whether a request may be answered from the copy as it is. The one that is told no must call `current`."""
        if not self._is_check_due():
            return True
        now = time.monotonic()
        if self._unasked_for() > 2 * CHECK_EVERY:  # a quiet spell, after which readers wait a moment for the check
            self._woken = now
            self._checked.clear()
        self._sent_to_check, self._changes_sent = now, self._changes
        return False

    def version(self) -> object:
        """While this stays the same, so does every reply. None when a reader must first have the copy checked."""
        return None if self._is_check_due() or not self._checked.is_set() else self._as_it_is()

    @contextmanager
    def unchecked(self) -> Iterator[None]:
        """For a thread that must never ask the database."""
        self._thread.unchecked = True
        try:
            yield
        finally:
            self._thread.unchecked = False

    def forget(self) -> None:
        self._changes += 1
        self.on_news()

    def _unasked_for(self) -> float:
        return time.monotonic() - max(self._tried, self._sent_to_check)

    def _is_check_due(self) -> bool:
        return not self._edition or self._unasked_for() >= CHECK_EVERY or self._changes != self._changes_sent

    def _as_it_is(self) -> tuple[Edition | None, bool]:
        return self._edition, time.monotonic() - self._confirmed > STALE_AFTER

    def _check(self) -> None:
        self._tried, changes = time.monotonic(), self._changes
        differs, self._changes_seen = changes != self._changes_seen, changes
        try:
            if differs := differs or self._edition is None or self._edition.stamp != stamp():
                self._edition = Edition()
                self.on_news()
        except Country.DoesNotExist:
            self._edition = None
        except Exception:
            if not self._failing:
                logger.exception("The public pages could not be brought up to date")
            self._failing = True
            if differs:
                self._confirmed = float("-inf")
        else:
            self._confirmed, self._failing = time.monotonic(), False


held = Memory()


def forget_on_commit() -> None:
    """Spare this process's readers the wait for the next check."""
    held.forget()
    transaction.on_commit(held.forget)
