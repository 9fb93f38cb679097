"""Finding what is missing from the public site, for the test button and for readiness."""

from collections.abc import Callable, Iterator
from functools import partial

from django.urls import reverse

from publish import folder, optional_files
from publish.edition import Document, Edition, Undrawn
from publish.pages import statements


def missing(edition: Edition) -> list[str]:
    """The addresses that cannot be drawn, or are not in the public folder."""
    return [address for address, draw in _documents(edition) if not _is_sound(address, draw)]


def _documents(edition: Edition) -> Iterator[tuple[str, Callable[[], Document | None]]]:
    for language in edition.position.items:
        yield reverse("publish:status_in", args=[language]), partial(edition.page, language, stale=False)
        if newest := edition.position.newest:
            yield (
                statements.address("statement", newest.slug, language),
                partial(statements.page, edition, newest.slug, language),
            )
    for file, language, number in optional_files.copies(edition):
        yield file.address(language, number), partial(optional_files.document, edition, file, language, number)


def _is_sound(address: str, draw: Callable[[], Document | None]) -> bool:
    try:
        return draw() is None or folder.path_of(address).exists()
    except Undrawn:
        return False
