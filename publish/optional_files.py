"""Drawing the optional files once for each edition, and keeping them in the public folder."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count, takewhile

from django.forms.models import model_to_dict

from core.containment import each
from publish import files, folder, memory
from publish.edition import Document, Edition, stamp
from publish.public_file import Draft, PublicFile

CHECK_EVERY = 0.5  # seconds

Copy = tuple[PublicFile, str, int]  # a file, its language or "", and its number or 0


@dataclass(frozen=True)
class _Kept:
    version: object
    document: Document | None


_kept: dict[str, _Kept] = {}  # the files that have a version, by address


def document(
    edition: Edition, file: PublicFile, language: str = "", number: int = 0, *, stale: bool = False
) -> Document | None:
    if language not in ("", *edition.position.items) or (file.count and not 0 < number <= file.count(edition)):
        return None
    stale = stale and not file.version
    draw = partial(_current, edition, (file, language, number), stale=stale)
    return edition.optional((file.name, language, number, stale), draw)


def copies(edition: Edition) -> Iterator[Copy]:
    """Those that tell the position come first. Numbered pages that are left over in the folder are included."""
    for file in sorted(files.FILES, key=lambda file: not file.follows_position):
        for language in ["", *(edition.position.items if file.in_each_language else ())]:
            yield from ((file, language, number) for number in _numbers(edition, file, language))


def _numbers(edition: Edition, file: PublicFile, language: str) -> list[int]:
    if file.count is None:
        return [0]
    last = file.count(edition)
    return list(takewhile(lambda n: n <= last or folder.path_of(file.address(language, n)).exists(), count(1)))


def _current(edition: Edition, copy: Copy, *, stale: bool) -> Document | None:
    file, language, number = copy
    if file.version is None:
        return _drawn(edition, copy, stale=stale)
    position = edition.position
    version = (file.version(), model_to_dict(position.site), model_to_dict(position.country), position.included)
    kept = _kept.get(address := file.address(language, number))
    if kept is None or kept.version != version:
        kept = _kept[address] = _Kept(version, _drawn(edition, copy, stale=stale))
    return kept.document


def _drawn(edition: Edition, copy: Copy, *, stale: bool) -> Document | None:
    file, language, number = copy
    language, route = language or edition.country.language, f"publish:{file.name}_in" if file.in_each_language else ""
    with edition.country.localised(language):
        body = file.draw(Draft(edition, language, stale, route, number))
    return None if body is None else Document.of(body)


class Writer:
    """It has a job and a lock of its own, so that the status page never waits for it."""

    def __init__(self) -> None:
        self._written: tuple[Edition, bool] | None = None

    def keep_current(self) -> None:
        edition, stale = memory.held.current()
        if edition is None or (edition, stale) == self._written:
            return
        with folder.locked("optional"):
            if stale:
                each(copies(edition), partial(_mark_as_old, edition))
            elif edition.stamp == stamp():  # if not, another process may already have written a newer one
                each(copies(edition), partial(_write, edition))
            else:
                return
        self._written = (edition, stale)


def _write(edition: Edition, copy: Copy, *, stale: bool = False) -> None:
    file, language, number = copy
    folder.keep(file.address(language, number), partial(document, edition, *copy, stale=stale))


def _mark_as_old(edition: Edition, copy: Copy) -> None:
    """A page that another process has written since is left to that process."""
    file, language, number = copy
    own = file.follows_position and document(edition, *copy)
    if own and folder.holds(file.address(language, number), own.body):
        _write(edition, copy, stale=True)


writer = Writer()
