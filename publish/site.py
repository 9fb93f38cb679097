"""The public site as plain files, for a proxy or a CDN to serve whether or not TWFP is running.

Every process that serves or works keeps the folder current, so it stays so while any one of them lives.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC, datetime

from django.conf import settings
from django.db import Error as DatabaseFailure
from django.urls import reverse
from django.utils.translation import gettext as _

from core.notices import Notice
from publish import folder, memory, status
from publish.edition import Edition, stamp
from publish.middleware import public_route
from publish.models import CapMessage, CapStatus

CHECK_EVERY = 0.25  # seconds
_FEEDS = {CapStatus.ACTUAL: "publish:feed", CapStatus.EXERCISE: "publish:exercise_feed"}
_FOR_MACHINES = (*_FEEDS.values(), "publish:now")


class Writer:
    def __init__(self) -> None:
        self._written: tuple[Edition, bool] | None = None
        self._fault = ""
        self._known: object = None  # the set of CAP messages that the folder has been compared with

    def keep_current(self) -> None:
        edition, stale = memory.held.current(CHECK_EVERY)
        if edition is None or ((edition, stale) == self._written and written_at()):
            return
        try:
            with folder.locked():
                if stale:
                    _mark_as_old(edition)
                elif edition.stamp == stamp():  # if not, another process may already have written a newer one
                    self._write(edition)
                else:
                    return
        except DatabaseFailure:
            raise  # if it lasts, the edition turns stale
        except Exception as error:
            self._written, self._fault = None, getattr(error, "strerror", None) or type(error).__name__
            # Caddy asks TWFP for what the folder lacks, which is better than an old page that says "no alert".
            with suppress(OSError):
                folder.remove([*_languages(edition), *map(reverse, _FOR_MACHINES)])
            raise
        self._written, self._fault = (edition, stale), ""

    def _write(self, edition: Edition) -> None:
        """Years of CAP messages are gone through only at the start, after a restore, or if the folder has been lost."""
        known, self._known = self._known if written_at() else None, None
        _write(edition)
        if known is not edition.known:
            messages = _messages(list(edition.known))
            folder.put(_unwritten(messages))
            folder.remove(folder.addresses(["cap/messages", "cap/exercises/messages"]) - messages.keys())
        self._known = edition.known

    def notices(self) -> Iterator[Notice]:
        if self._fault:
            text = _(
                "The public site cannot be written to %(folder)s (%(error)s), so the public may see an old page. "
                "Texts and calls are not affected. Tell the administrator."
            )
            yield Notice(text % {"folder": settings.TWFP_PUBLIC_DIR, "error": self._fault})


writer = Writer()


def written_at() -> datetime | None:
    """When any process last wrote the status page, or None if it is not there."""
    try:
        return datetime.fromtimestamp(folder.path_of(reverse("publish:status")).stat().st_mtime, UTC)
    except OSError:
        return None


def _write(edition: Edition) -> None:
    """Whatever a file links to is in place before it."""
    files = {
        reverse("publish:style"): status.style()[0].encode(),
        reverse("publish:script"): status.script()[0].encode(),
        **dict(_unwritten(_messages(edition.recent))),
        **{reverse(route): edition.feed(kind, edition.public_url).body for kind, route in _FEEDS.items()},
        reverse("publish:now"): edition.now().body,
        **_pages(edition, stale=False),
    }
    folder.put(files.items())
    gone = folder.addresses(leaving=["s", "messages"]) - files.keys()
    folder.remove(address for address in gone if not _is_optional(address, edition))


def _messages(rows: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Each one's identifier, by its address."""
    return {CapMessage(status=kind, identifier=name).get_absolute_url(): name for kind, name in rows}


def _unwritten(messages: dict[str, str]) -> Iterator[tuple[str, bytes]]:
    for address, name in messages.items():
        if not folder.path_of(address).exists():  # a message never changes
            yield address, CapMessage.objects.get(identifier=name).xml.encode()


def _is_optional(address: str, edition: Edition) -> bool:
    """Another job keeps those, unless their language is no longer the country's."""
    values = route.kwargs if (route := public_route(address)) else {}
    return "file" in values and values.get("language", "") in ("", *edition.position.items)


def _mark_as_old(edition: Edition) -> None:
    """For when the database is away. A page that another process has written since is left to that process."""
    if all(folder.holds(address, body) for address, body in _pages(edition, stale=False).items()):
        folder.put(_pages(edition, stale=True).items())
        folder.remove(map(reverse, _FOR_MACHINES))  # a machine would take an old feed for "no alert"


def _pages(edition: Edition, *, stale: bool) -> dict[str, bytes]:
    pages = {address: edition.page(language, stale=stale) for address, language in _languages(edition).items()}
    return {address: page.body for address, page in pages.items() if page}


def _languages(edition: Edition) -> dict[str, str]:
    """By the address of each page."""
    named = {reverse("publish:status_in", args=[language]): language for language in edition.position.items}
    return named | {reverse("publish:status"): edition.country.language}
