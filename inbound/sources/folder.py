"""A folder into which an EMWIN or GTS receiver drops files. Nothing in it is moved, changed or deleted.

Stored files are recognised by their content. Unrelated files are remembered only in memory, so after a restart
every file is read again, newest first.
"""

import math
import os
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from django.utils import timezone
from django.utils.translation import gettext as _

from bulletins.wrappers import MAX_BYTES, is_zip
from core.times import local_time
from inbound.models import Route
from inbound.sources.archives import MAX_UNPACKED
from inbound.sources.base import Haul, Item, RouteError, horizon, key_of
from inbound.sources.tsunami_products import NAMED_AS_OURS, sift

SETTLE_SECONDS = 10  # how long a file that looks unfinished must stay unchanged
MAX_DEPTH = 3
MAX_FILES = 200_000
SIFT_SECONDS = 2  # after this a poll returns what it has found, and the next poll continues


@dataclass(frozen=True, slots=True)
class File:
    name: str  # relative to the route's folder
    size: int
    modified: float
    changed: float  # ctime, which changes even when a file is copied in with its old date

    @property
    def signature(self) -> str:
        return key_of(repr(self))[:16]


# For each route: the files already read, each with the `Find` keys that must be stored before it counts as done.
_sifted: dict[tuple[int, str, datetime | None], dict[File, tuple[str, ...]]] = {}


def fetch(route: Route, haul: Haul) -> None:
    faults: list[str] = []
    files, now = _listing(route, faults), timezone.now().timestamp()
    haul.partly_read = True
    _note_arrivals(haul, files, now)

    done, waited = _done(route, files), haul.position.get("waiting", {})
    fresh = sorted(set(files) - done.keys(), key=lambda file: (not NAMED_AS_OURS.search(file.name), -file.changed))
    history = 0 if haul.position.get("started") else horizon(route).timestamp()
    waiting: dict[str, float] = {}
    taken: list[tuple[float, Item]] = []
    deadline = time.monotonic() + SIFT_SECONDS
    for count, file in enumerate(fresh):
        if count and (haul.is_full() or time.monotonic() > deadline):
            haul.more, waiting = True, waited | waiting
            break
        unfinished, locked = file.signature, f"{file.signature} locked"
        since = waited.get(unfinished, waited.get(locked, now))
        settled = abs(now - since) >= SETTLE_SECONDS
        if unfinished in waited and not settled:
            waiting[unfinished] = since
            continue
        try:
            found = sift(file.name, _content(Path(route.address, file.name)))
        except FileNotFoundError:
            continue
        except OSError as error:  # a receiver on Windows locks a file while it writes
            waiting[locked] = since
            faults += [_cannot_read(file.name, error)] * settled
            continue
        if max(file.modified, file.changed) < history:
            remark = _("It was more than 6 hours old when the route was switched on.")
            found.items = [replace(item, data=None, remark=remark) for item in found.items]
        elif not (found.whole or settled):
            waiting[unfinished] = since
            continue
        haul.items += found.items
        taken += [(file.modified, item) for item in found.items]
        done[file] = tuple(item.key for item in found.items)
    haul.items = [item for _modified, item in sorted(taken, key=lambda pair: (pair[0], pair[1].label))]
    haul.position |= {"waiting": waiting, "started": haul.position.get("started") or not haul.more}
    if faults:
        raise RouteError(faults[0])


def probe(route: Route) -> list[str]:
    faults: list[str] = []
    files = _listing(route, faults)
    if faults:
        raise RouteError(faults[0])
    if not files:
        return [_("The folder can be read, and is empty.")]
    newest = max(files, key=lambda file: file.changed)
    try:
        _content(Path(route.address, newest.name))
    except OSError as error:
        raise RouteError(_cannot_read(newest.name, error)) from None
    came = local_time(datetime.fromtimestamp(newest.changed, UTC))
    return [
        _("The folder can be read. Files in it: %(count)d.") % {"count": len(files)},
        _("The newest is %(name)s, of %(time)s.") % {"name": newest.name, "time": came},
    ]


def _note_arrivals(haul: Haul, files: list[File], now: float) -> None:
    """Whether any file has come since the last poll."""
    newest = max((max(file.changed, file.modified if file.modified <= now else 0) for file in files), default=0)
    # After the clock is set back, a new file is not the newest. But it changes the sum, and does not lower the count.
    count, total = len(files), round(math.fsum(file.changed for file in files) * 1000)
    count_before, total_before = haul.position.get("listing", (count, total))
    haul.heard = newest > haul.position.get("newest", 0) or (total != total_before and count >= count_before)
    haul.position |= {"newest": newest, "listing": [count, total]}


def _done(route: Route, files: list[File]) -> dict[File, tuple[str, ...]]:
    """The files that need no more reading. Their finds must be in the database, as a poll's results can be lost."""
    identity = (route.pk, route.address, route.switched_on_at)
    before = _sifted.get(identity, {})
    for stale in [each for each in list(_sifted) if each[0] == route.pk]:
        _sifted.pop(stale, None)
    stored = set(route.finds.values_list("key", flat=True)) if any(before.values()) else set()
    done: dict[File, tuple[str, ...]] = {file: () for file in files if file in before and stored >= set(before[file])}
    _sifted[identity] = done
    return done


def _listing(route: Route, faults: list[str]) -> list[File]:
    files = []
    try:
        for file in _walk(route.address, "", faults):
            files.append(file)
            if len(files) == MAX_FILES + 1:
                faults.append(
                    _("The folder holds over 200,000 files, which slows it. Have the receiver delete old ones.")
                )
    except OSError as error:
        raise RouteError(_cannot_read(route.address, error)) from None
    return files


def _walk(folder: str, prefix: str, faults: list[str]) -> Iterator[File]:
    """Regular files only: a symbolic link could lead anywhere, and reading a pipe would never end."""
    with os.scandir(folder) as entries:
        for entry in entries:
            try:
                if entry.is_file(follow_symlinks=False):
                    stat = entry.stat(follow_symlinks=False)
                    yield File(prefix + entry.name, stat.st_size, stat.st_mtime, stat.st_ctime)
                elif entry.is_dir(follow_symlinks=False) and prefix.count("/") < MAX_DEPTH:
                    yield from _walk(entry.path, f"{prefix}{entry.name}/", faults)
            except FileNotFoundError:
                continue
            except OSError as error:
                if entry.name not in ("lost+found", "System Volume Information"):
                    faults.append(_cannot_read(prefix + entry.name, error))


def _content(path: Path) -> bytes:
    with path.open("rb") as file:
        start = file.read(4)
        return start + file.read((MAX_UNPACKED if is_zip(start) else MAX_BYTES) - len(start))


def _cannot_read(name: str, error: OSError) -> str:
    return _("%(name)s cannot be read: %(cause)s.") % {"name": name, "cause": error.strerror}
