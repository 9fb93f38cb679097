"""The web process's side: it starts an usher when a crowd comes, and does the work itself whenever none is fit to."""

import logging
import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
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
BETWEEN_STARTS = 10.0
TAKEN_IN_A_ROW = 64
COMMAND = (sys.executable, "-S", "-P", "-m", "publish.usher")  # the standard library is all that it needs

Greet = Callable[[Caller], None]


class Usher(wasyncore.dispatcher):
    """One child process, and our end of its line, on the web server's loop."""

    def __init__(self, server: Any, greet: Greet) -> None:
        self._server, self._greet, self._started = server, greet, time.monotonic()
        with ExitStack() as for_the_child, ExitStack() as on_failure:
            for_the_child.callback(os.close, slate := os.memfd_create("usher"))
            self._slate = line.Slate(slate)
            self._line, theirs = line.new_line()
            on_failure.enter_context(self._line)
            descriptors = (server.socket.fileno(), for_the_child.enter_context(theirs).fileno(), slate)
            self.child = subprocess.Popen(
                [*COMMAND, *map(str, descriptors), str(LINGER)],
                stdin=subprocess.DEVNULL,
                pass_fds=descriptors,
                env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])},
                process_group=0,  # away from Ctrl-C; with a session of its own, Linux would give it half the processor
            )
            on_failure.pop_all()
        super().__init__(self._line, server._map)
        self.connected = True
        memory.held.on_news = self._slate.announce_news

    def is_at_work(self) -> bool:
        return self.connected and time.monotonic() - self._slate.last_beat < SILENT

    def has_ended(self) -> bool:
        if time.monotonic() - max(self._started, self._slate.last_beat) > STUCK:
            self.child.kill()
        return not self.connected and self.child.poll() is not None

    def readable(self) -> bool:
        return not self._server.in_connection_overflow

    def writable(self) -> bool:
        return False

    def handle_read(self) -> None:
        try:
            for _ in range(TAKEN_IN_A_ROW):
                if caller := line.take(self._line):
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
        self._next_start = float("-inf")
        self.usher: Usher | None = None

    def notice(self, caller: Caller) -> None:
        """Tell it of each caller that this process accepts."""
        if self.usher or not question_in(caller.request, caller.host):
            return
        self._crowd.count_reader()
        if self._crowd.seen_within(1) and time.monotonic() >= self._next_start:
            self._next_start = time.monotonic() + BETWEEN_STARTS
            try:
                self.usher = Usher(self._server, self._greet)
            except Exception:
                logger.exception("The usher could not start, so the web process answers the crowd itself")
            else:
                logger.info("A crowd is reading the public pages. The usher is process %s", self.usher.child.pid)

    def is_filled(self) -> bool:
        """Whether to leave new connections to the usher. Ask on each turn of the loop."""
        if self.usher and self.usher.has_ended():
            if status := self.usher.child.returncode:
                logger.warning("The usher ended with status %s, so the web process answers the crowd itself", status)
            self.usher = None
        return bool(self.usher and self.usher.is_at_work())
