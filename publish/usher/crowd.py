"""Telling a crowd from the odd reader."""

import time
from collections import deque

READERS = 20  # within a second


class Crowd:
    def __init__(self) -> None:
        self._arrivals = deque([float("-inf")] * READERS, READERS)
        self._last_seen = float("-inf")

    def count_reader(self) -> None:
        self._arrivals.append(now := time.monotonic())
        if now - self._arrivals[0] < 1:
            self._last_seen = now

    def seen_within(self, seconds: float) -> bool:
        return time.monotonic() - self._last_seen < seconds
