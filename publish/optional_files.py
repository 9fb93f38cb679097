"""Drawing the optional files once for each edition, and keeping them in the public folder."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from django.forms.models import model_to_dict

from core.containment import each
from publish import files, folder, memory
from publish.edition import Document, Edition, stamp
from publish.public_file import Draft, PublicFile

CHECK_EVERY = 0.5  # seconds


@dataclass(frozen=True)
class _Kept:
    version: object
    document: Document | None


_kept: dict[str, _Kept] = {}  # the files that have a version, by address


def document(edition: Edition, file: PublicFile, language: str = "", *, stale: bool) -> Document | None:
    if language and language not in edition.position.items:
        return None
    stale = stale and not file.version
    return edition.optional((file.name, language, stale), lambda: _current(edition, file, language, stale=stale))


def _current(edition: Edition, file: PublicFile, language: str, *, stale: bool) -> Document | None:
    if file.version is None:
        return _drawn(edition, file, language, stale=stale)
    version = (file.version(), model_to_dict(edition.position.site), model_to_dict(edition.country))
    kept = _kept.get(address := file.address(language))
    if kept is None or kept.version != version:
        kept = _kept[address] = _Kept(version, _drawn(edition, file, language, stale=stale))
    return kept.document


def _drawn(edition: Edition, file: PublicFile, language: str, *, stale: bool) -> Document | None:
    language = language or edition.country.language
    with edition.country.localised(language):
        body = file.draw(Draft(edition, language, stale, f"publish:{file.name}_in" if file.in_each_language else ""))
    return None if body is None else Document.of(body)


class Writer:
    """It has a job and a lock of its own, so that the status page never waits for it."""

    def __init__(self) -> None:
        self._written: Edition | None = None

    def keep_current(self) -> None:
        edition, stale = memory.held.current()
        if edition is None or stale or edition is self._written or edition.stamp != stamp():
            return
        with folder.locked("optional"):
            each(list(_every(edition)), lambda pair: _write(edition, *pair))
        self._written = edition


def _every(edition: Edition) -> Iterator[tuple[PublicFile, str]]:
    for file in files.FILES:
        yield from ((file, language) for language in ["", *(edition.position.items if file.in_each_language else ())])


def _write(edition: Edition, file: PublicFile, language: str) -> None:
    address = file.address(language)
    try:
        drawn = document(edition, file, language, stale=False)
        if drawn:
            folder.put([(address, drawn.body)])
        else:
            folder.remove([address])
    except Exception:
        with suppress(OSError):
            folder.remove([address])  # Caddy then asks TWFP, which is better than an old copy
        raise


writer = Writer()
