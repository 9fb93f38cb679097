"""How much the public may ask of the push routes. The counts are in this process's memory, and nowhere else."""

import ipaddress
import threading
import time
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

from django.core.cache import cache

from dispatch.releasing.holds import rehearsals_held
from publish.push.precedence import partners_go_first

MOST_BYTES = 16 * 1024
_WAIT_TO_WRITE = 3  # seconds
_LONGEST_GAP = 0.003
_MOST_KEYS = 50_000


class Busy(Exception):
    pass


class Allowance:
    """A token bucket for each key."""

    def __init__(self, burst: int, per_second: float) -> None:
        self.burst, self.per_second = burst, per_second
        self._buckets: dict[int, tuple[float, float]] = {}  # tokens left and when, least recently used first
        self._lock = threading.Lock()

    def take(self, key: Hashable = None) -> bool:
        slot, now = hash(key), time.monotonic()
        with self._lock:
            left, at = self._buckets.pop(slot, (self.burst, now))
            left = min(self.burst, left + (now - at) * self.per_second)
            self._buckets[slot] = left - (left >= 1), now
            if len(self._buckets) > _MOST_KEYS:
                del self._buckets[next(iter(self._buckets))]
        return left >= 1

    def reset(self) -> None:
        self._buckets.clear()


FROM_ONE_ADDRESS = Allowance(20_000, 2)  # a carrier may put a whole island behind one
UNDER_THREAT = Allowance(500, 100)
BESIDE_PARTNERS = Allowance(20, 10)
TESTS_OF_ONE = Allowance(3, 1 / 60)
TESTS = Allowance(100, 5)
testing = threading.BoundedSemaphore(2)  # a test holds one of the web server's threads until it is answered
_writing = threading.Lock()


def network(address: str) -> str:
    """For IPv6 it is the /64, since one customer holds all of it."""
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(parsed.ipv4_mapped or int(parsed) >> 64)


def has_room() -> bool:
    """In an alert, most of a crowd is turned away at once, before it can queue in front of the console."""
    if cache.get_or_set("push:partners", partners_go_first, 0.25):
        return BESIDE_PARTNERS.take()
    return not cache.get_or_set("push:threat", rehearsals_held, 1) or UNDER_THREAT.take()


@contextmanager
def writing() -> Iterator[None]:
    """One write at a time, with a pause after each. SQLite keeps no queue, so others need the gaps."""
    if not _writing.acquire(timeout=_WAIT_TO_WRITE):
        raise Busy
    try:
        began = time.monotonic()
        yield
        time.sleep(min(time.monotonic() - began, _LONGEST_GAP))
    finally:
        _writing.release()
