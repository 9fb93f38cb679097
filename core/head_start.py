"""Consoles' polls wait for a moment while this process starts a warning, as they would share the processor with it."""

import time

LONGEST = 0.5  # seconds that one poll waits, however many warnings start
_until = 0.0


def give(seconds: float) -> None:
    global _until
    _until = max(_until, time.monotonic() + min(seconds, LONGEST))


def wait() -> None:
    latest = time.monotonic() + LONGEST
    while (left := min(_until, latest) - time.monotonic()) > 0:
        time.sleep(min(left, 0.05))
