"""The callers that the usher hands to the web process, in the order that they came."""

import asyncio
import socket
from collections import deque

from publish.callers import Caller
from publish.usher.line import hand_over

_TRY_AGAIN = 0.01  # seconds; the system does not say when it will take more descriptors


class Handing:
    def __init__(self, line: socket.socket) -> None:
        self._line = line
        self.queued: deque[Caller] = deque()

    def add(self, caller: Caller) -> None:
        self.queued.append(caller)
        if len(self.queued) == 1:
            self._flush()

    def _flush(self) -> None:
        while self.queued:
            try:
                hand_over(self._line, self.queued[0])
            except OSError:
                asyncio.get_running_loop().call_later(_TRY_AGAIN, self._flush)
                return
            self.queued.popleft()
