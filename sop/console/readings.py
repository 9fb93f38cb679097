"""How often polls ask the database. In a fan-out it changes faster than it can be drawn, so they share a reading."""

import time
from collections import deque
from collections.abc import Callable
from typing import TypeVar, cast

from django.core.cache import cache

# Seconds for which a reading serves the polls that come after it.
SHARED_FOR = 0.25
PROGRESS_SHARED_FOR = 1  # drawing the partners' progress takes as long as sending fifty texts
SHARED_AFTER_ACKNOWLEDGEMENT = 0.05
_KEPT = 5
T = TypeVar("T")

_acknowledged: deque[float] = deque(maxlen=100)


def shared(name: str, read: Callable[[], T], seconds: float | None = None) -> T:
    key, now = f"console:{name}", time.time()
    read_at, value = cache.get(key, (0, None))
    missed_one = any(read_at <= at <= now for at in _acknowledged.copy())
    if read_at > now or now - read_at >= (SHARED_AFTER_ACKNOWLEDGEMENT if missed_one else seconds or SHARED_FOR):
        value = read()
        cache.set(key, (now, value), _KEPT)
    return cast("T", value)


def hurry(**_: object) -> None:
    """An acknowledgement that this process took need not wait for the next reading."""
    _acknowledged.append(time.time())
