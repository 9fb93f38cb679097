"""Telling which input is too much work for the warning's path, and reading it in a child process.

The child runs this module, so it imports nothing of Django.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import accumulate
from pathlib import Path

from bulletins import wrappers
from bulletins.model import Bulletin
from bulletins.reader import read

# Input with more than this is bulky.
MOST_CHARS = 100_000
MOST_BULLETINS = 10
TIMEOUT_SECONDS = 180
_MOST_MAIL_PARTS = 100
_SHORTEST_MEAN_LINE = 50  # an attachment's lines have 76 characters


def at_a_glance(raw: bytes, *, trusted: bool) -> bool:
    """Whether it is bulky by its size. The centre's e-mail with maps is large, but quick to read."""
    if len(raw) <= MOST_CHARS:
        return False
    return not (
        trusted
        and wrappers.parse_mail(raw[:8000]) is not None
        and raw.count(b"\n--") <= _MOST_MAIL_PARTS
        and raw.count(b"\n") <= len(raw) / _SHORTEST_MEAN_LINE
    )


def once_unwrapped(raw: bytes) -> bool:
    """Whether it holds too much text. A zip of a few kilobytes can hold megabytes."""
    return any(total > MOST_CHARS for total in accumulate(map(len, wrappers.texts(raw))))


def read_apart(raw: bytes, *, trusted: bool, each_second: Callable[[], object]) -> list[Bulletin]:
    """`read`, without holding this process's GIL."""
    with ThreadPoolExecutor(1) as pool:
        child = pool.submit(
            subprocess.run,
            [sys.executable, "-m", __name__, "0" if trusted else "10"],
            cwd=Path(__file__).parents[1],
            input=raw,
            stdout=subprocess.PIPE,
            check=True,
            timeout=TIMEOUT_SECONDS,
        )
        while wait([child], timeout=1).not_done:
            each_second()
    readings: list[Bulletin] = pickle.loads(child.result().stdout)
    return readings


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(int(sys.argv[1]))
    pickle.dump(read(sys.stdin.buffer.read()), sys.stdout.buffer)
