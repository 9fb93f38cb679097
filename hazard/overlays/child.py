"""Reading in a child process at low priority, which holds neither the sender's GIL nor its memory."""

import os
import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any

from bulletins.model import gettext_noop as _
from hazard.overlays.model import Contents, Edges, Picture, Unreadable

TIMEOUT_SECONDS = 60


def kmz(content: bytes, near: tuple[float, float]) -> Contents:
    return _apart("kmz", content, near)


def picture(content: bytes, edges: Edges | None) -> Picture:
    return _apart("picture", content, edges)


def _apart(*job: object) -> Any:
    try:
        child = subprocess.run(
            [sys.executable, "-m", __name__],
            cwd=Path(__file__).parents[2],
            input=pickle.dumps(job),
            stdout=subprocess.PIPE,
            check=True,
            timeout=TIMEOUT_SECONDS,
        )
    except subprocess.SubprocessError:
        raise Unreadable(_("Reading it failed, or took more than a minute.")) from None
    answer = pickle.loads(child.stdout)
    if isinstance(answer, Unreadable):
        raise answer
    return answer


def _main() -> None:
    if hasattr(os, "nice"):
        os.nice(10)
    from hazard.overlays.kmz import read_kmz
    from hazard.overlays.pictures import read_picture

    kind, *arguments = pickle.load(sys.stdin.buffer)
    answer: object
    try:
        answer = read_kmz(*arguments) if kind == "kmz" else read_picture(*arguments)
    except Unreadable as error:
        answer = error
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    _main()
