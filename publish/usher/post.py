"""The web process's side: it calls an usher when a crowd comes, and does the work itself whenever none is fit to."""

import logging
import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from waitress import wasyncore

from publish import memory
from publish.callers import Caller
from publish.usher import line
from publish.usher.copies import question_in
from publish.usher.crowd import Crowd

logger = logging.getLogger(__name__)

LINGER = 300.0  # seconds, like the next three: how long an usher stays after the crowd
SILENT = 1.0  # after which this process accepts connections too
STUCK = 10.0  # after which the usher is ended
BETWEEN_CALLS = 10.0
TAKEN_IN_A_ROW = 64
COMMAND = (sys.executable, "-S", "-P", "-m", "publish.usher")  # the standard library is all that it needs

Greet = Callable[[Caller], None]


class Usher(wasyncore.dispatcher):
    """One child process, and our end of its line, on the web server's loop."""

    def __init__(self, server: Any, greet: Greet) -> None:
        self._server, self._greet = server, greet
        self.called_at: float | None = None
        with ExitStack() as for_the_child, ExitStack() as on_failure:
            for_the_child.callback(os.close, slate := os.memfd_create("usher"))
            self._slate = line.Slate(slate)
            self._line, theirs = line.new_line()
            on_failure.enter_context(self._line)
            descriptors = (for_the_child.enter_context(theirs).fileno(), slate)
            self.child = subprocess.Popen(
                [*COMMAND, *map(str, descriptors)],
                stdin=subprocess.DEVNULL,
                pass_fds=descriptors,
                env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])},
                process_group=0,  # away from Ctrl-C; with a session of its own, Linux would give it half the processor
            )
            on_failure.pop_all()
        super().__init__(self._line, server._map)
        self.connected = True

    def call(self) -> None:
        self.called_at, memory.held.on_news = time.monotonic(), self._slate.announce_news
        with suppress(OSError):  # it has gone, or will be ended as stuck
            line.call(self._line, self._server.socket, LINGER)

    def is_at_work(self) -> bool:
        beat = self._slate.last_beat  # 0 until the first, which just after boot would pass for a recent time
        return self.connected and beat > 0 and time.monotonic() - beat < SILENT

    def has_ended(self) -> bool:
        if self.called_at and time.monotonic() - max(self.called_at, self._slate.last_beat) > STUCK:
            self.child.kill()
        return not self.connected and self.child.poll() is not None

    def readable(self) -> bool:
        return not self._server.in_connection_overflow

    def writable(self) -> bool:
        return False

    def handle_read(self) -> None:
        try:
            for _ in range(TAKEN_IN_A_ROW):
                if not (caller := line.take(self._line)):
                    time.sleep(0.01)  # or the loop would spin until a descriptor is free
                    return
                self._greet(caller)
        except BlockingIOError:
            pass
        except EOFError:
            self.close()

    def handle_close(self) -> None:
        """Waitress calls this as soon as the usher has gone, when callers may still be on the line."""
        if self.connected:
            self.handle_read()

    def handle_error(self) -> None:
        logger.exception("The usher's line failed")
        self.close()


class Post:
    """For the web server's loop alone."""

    def __init__(self, server: Any, greet: Greet) -> None:
        self._server, self._greet, self._crowd = server, greet, Crowd()
        self._next_call = float("-inf")
        # One waits ready, because a crowd may come in mid fan-out, and starting Python then would delay the texts.
        self._wants_one_ready = True
        self.usher: Usher | None = None

    def notice(self, caller: Caller) -> None:
        """Tell it of each caller that this process accepts."""
        if (self.usher and self.usher.called_at) or not question_in(caller.request, caller.host):
            return
        self._crowd.count_reader()
        if self._crowd.seen_within(1) and time.monotonic() >= self._next_call:
            self._next_call = time.monotonic() + BETWEEN_CALLS
            self.usher = self.usher or self._start()
            if self.usher:
                self.usher.call()
                logger.info("A crowd is reading the public pages. The usher is process %s", self.usher.child.pid)

    def is_filled(self) -> bool:
        """Whether to leave new connections to the usher. Ask on each turn of the loop."""
        if self.usher and self.usher.has_ended():
            if status := self.usher.child.returncode:
                logger.warning("The usher ended with status %s. The next crowd starts another", status)
            self._wants_one_ready, self.usher = bool(self.usher.called_at and not status), None
        if self._wants_one_ready:
            self._wants_one_ready, self.usher = False, self._start()
        return bool(self.usher and self.usher.is_at_work())

    def _start(self) -> Usher | None:
        try:
            return Usher(self._server, self._greet)
        except Exception:
            logger.exception("The usher could not start, so the web process would answer a crowd itself")
            return None
