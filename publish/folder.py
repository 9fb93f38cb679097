"""Changing the public folder's files so that a reader gets the old one or the new one, and never a part."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings
from filelock import FileLock, Timeout

from publish.middleware import public_route

LOCK_SECONDS = 2
_INDEX = "index.html"


def path_of(address: str) -> Path:
    return settings.TWFP_PUBLIC_DIR / (address[1:] + _INDEX * address.endswith("/"))


def addresses() -> set[str]:
    """Of the files that are ours. The folder may be a web root that holds others."""
    root = settings.TWFP_PUBLIC_DIR
    files = (path for top in ("status", "cap") for path in (root / top).rglob("*.*"))
    return set(filter(public_route, ("/" + path.relative_to(root).as_posix().removesuffix(_INDEX) for path in files)))


def holds(address: str, body: bytes) -> bool:
    with suppress(FileNotFoundError):
        return path_of(address).read_bytes() == body
    return False


@contextmanager
def locked(name: str = "writing") -> Iterator[None]:
    """Writers take turns. A frozen one is not waited for, because a warning may be next."""
    _make(settings.TWFP_PUBLIC_DIR)
    lock = FileLock(settings.TWFP_PUBLIC_DIR / f".{name}.lock")
    with suppress(Timeout):
        lock.acquire(LOCK_SECONDS)
    try:
        yield
    finally:
        lock.release()


def put(files: Iterable[tuple[str, bytes]]) -> None:
    """Write every file aside first, and then rename each into place in the order given."""
    with tempfile.TemporaryDirectory(dir=settings.TWFP_PUBLIC_DIR, prefix=".") as aside:
        drafts: dict[str, Path] = {}
        for address, body in files:
            if not holds(address, body):
                drafts[address] = draft = Path(aside, f"{len(drafts)}.part")
                with draft.open("wb") as file:
                    file.write(body)
                    file.flush()
                    os.fsync(file)  # or a power cut could leave an empty page
                draft.chmod(0o644)
                _make(path_of(address).parent)
        for address, draft in drafts.items():
            draft.replace(path_of(address))


def remove(gone: Iterable[str]) -> None:
    for address in gone:
        path_of(address).unlink(missing_ok=True)


def _make(folder: Path) -> None:
    """The web server is another user, and must be able to read it whatever our umask."""
    if not folder.is_dir():
        _make(folder.parent)
        folder.mkdir(exist_ok=True)
        folder.chmod(0o755)
