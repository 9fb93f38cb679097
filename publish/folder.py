"""Changing the public folder's files so that a reader gets the old one or the new one, and never a part."""

import os
import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings
from filelock import FileLock, Timeout

from publish.edition import Document
from publish.middleware import public_route

LOCK_SECONDS = 2
_INDEX = "index.html"

Drawing = Callable[[], Document | None]


def path_of(address: str) -> Path:
    return settings.TWFP_PUBLIC_DIR / (address[1:] + _INDEX * address.endswith("/"))


def addresses(under: Iterable[str] = ("status", "cap"), *, leaving: Collection[str] = ()) -> set[str]:
    """Of the files that are ours. The folder may be a web root that holds others. `leaving` names folders to skip."""
    root, found = settings.TWFP_PUBLIC_DIR, set()
    for top in under:
        for parent, folders, names in os.walk(root / top):
            folders[:] = [name for name in folders if name not in leaving]
            found |= {"/" + Path(parent, name).relative_to(root).as_posix().removesuffix(_INDEX) for name in names}
    return set(filter(public_route, found))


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


def keep(address: str, draw: Drawing) -> None:
    """Write an optional file, or remove it if it is not published."""
    try:
        if (document := draw()) is None:
            remove([address])
        elif not holds(address, document.body):
            put([(address, document.body)])
    except Exception:
        with suppress(OSError):
            remove([address])  # Caddy then asks TWFP, which is better than an old copy
        raise


def remove(gone: Iterable[str]) -> None:
    for address in gone:
        path_of(address).unlink(missing_ok=True)


def _make(folder: Path) -> None:
    """The web server is another user, and must be able to read it whatever our umask."""
    if not folder.is_dir():
        _make(folder.parent)
        folder.mkdir(exist_ok=True)
        folder.chmod(0o755)
