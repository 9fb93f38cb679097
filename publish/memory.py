"""This process's copy of what is public. The database is asked as often for a crowd as for one reader."""

import logging
import threading
import time

from django.db import transaction

from contacts.models import Country
from publish.edition import Edition, stamp

logger = logging.getLogger(__name__)

# In seconds.
CHECK_EVERY = 1.0
STALE_AFTER = 30.0
_WAIT = 1.0


class Memory:
    def __init__(self) -> None:
        self._edition: Edition | None = None
        self._turn = threading.Lock()
        self._tried = self._confirmed = float("-inf")
        self._failing = False
        self._changes = self._changes_seen = 0

    def current(self, check_every: float = CHECK_EVERY) -> tuple[Edition | None, bool]:
        """The newest edition to be had, and whether it is too old to vouch for."""
        # A check that is under way is waited for, but not for long: the database may hang.
        if self._turn.acquire(timeout=max(0, self._tried + _WAIT - time.monotonic())):
            try:
                if time.monotonic() - self._tried >= check_every or self._changes != self._changes_seen:
                    self._check()
            finally:
                self._turn.release()
        return self._edition, time.monotonic() - self._confirmed > STALE_AFTER

    def forget(self) -> None:
        self._changes += 1

    def _check(self) -> None:
        self._tried, changes = time.monotonic(), self._changes
        differs, self._changes_seen = changes != self._changes_seen, changes
        try:
            if differs := differs or self._edition is None or self._edition.stamp != stamp():
                self._edition = Edition()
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
