"""The usher's process. Its arguments are two descriptors: its line and its slate."""

import asyncio
import ctypes
import os
import resource
import signal
import socket
import sys
import time
import traceback
from itertools import islice
from typing import Any

from publish import callers
from publish.usher.copies import question_in
from publish.usher.crowd import Crowd
from publish.usher.handing import Handing
from publish.usher.line import Slate, wait_to_be_called
from publish.usher.readers import Readers

BEAT = 0.2  # seconds
ADMITTED_IN_A_ROW = 64
MOST_QUEUED = 200  # for the web process; more wait in the system's backlog
MOST_FILES, FILES_NOT_FOR_READERS, FEWEST_HELD = 16_384, 512, 32
_PR_SET_PDEATHSIG = 1


async def usher(listener: socket.socket, line: socket.socket, slate: Slate, linger: float) -> None:
    """Returns when there has been no crowd for `linger` seconds, and nobody is left waiting."""
    loop, started, crowd, handing = asyncio.get_running_loop(), time.monotonic(), Crowd(), Handing(line)
    readers = Readers(handing, slate, most_held=max(_allow_files() - FILES_NOT_FOR_READERS, FEWEST_HELD))

    def admit() -> None:
        for caller in islice(callers.waiting(listener), ADMITTED_IN_A_ROW):
            if found := question_in(caller.request, caller.host):
                crowd.count_reader()
                readers.serve(caller, *found)
            else:
                handing.add(caller)
        if len(handing.queued) >= MOST_QUEUED:
            loop.remove_reader(listener)

    loop.set_exception_handler(_give_up)
    loop.add_reader(line, os._exit, 0)  # nothing more is written to us, so the web process has closed it
    while readers.held or handing.queued or crowd.seen_within(linger) or time.monotonic() - started < linger:
        if len(handing.queued) < MOST_QUEUED:
            loop.add_reader(listener, admit)
        slate.beat()
        readers.tidy()
        await asyncio.sleep(BEAT)
    loop.remove_reader(listener)


def _allow_files() -> int:
    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (allowed := min(hard, MOST_FILES), hard))
    return allowed


def _give_up(_loop: object, context: dict[str, Any]) -> None:
    """An usher that went on after a fault could turn everyone away. Without one, the web process does the work."""
    print(context["message"], *traceback.format_exception(context.get("exception")), file=sys.stderr, flush=True)
    os._exit(1)


def main() -> None:
    # Even a stuck usher must not outlive the web process, because it would keep the port from the next one.
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    line, slate = socket.socket(fileno=int(sys.argv[1])), Slate(int(sys.argv[2]))
    if called := wait_to_be_called(line):
        listener, linger = called
        asyncio.run(usher(listener, line, slate, linger))


if __name__ == "__main__":
    main()
