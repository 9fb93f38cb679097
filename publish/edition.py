"""A snapshot of all public content. Each document is rendered and compressed once."""

import gzip
import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from hashlib import blake2s

from django.utils import timezone

from bulletins.model import Mode
from contacts.models import Country
from core.containment import contained
from dispatch import web_push
from dispatch.config import public_url
from publish import feeds, status
from publish.models import CapMessage, CapStatus, PublicStatement, SiteSettings
from publish.register import Register
from sop.models import Announcement, Decision, Event

logger = logging.getLogger(__name__)

_MOST_DOCUMENTS = 300
_messages, _statements = Register(CapMessage, "status", "identifier"), Register(PublicStatement, "mode", "slug")


class Undrawn(Exception):
    """An optional document could not be drawn. The cause has been logged."""


@dataclass(frozen=True)
class Document:
    body: bytes
    zipped: bytes
    etag: str

    @classmethod
    def of(cls, text: str | bytes) -> "Document":
        body = text.encode() if isinstance(text, str) else text
        return cls(body, gzip.compress(body, mtime=0), f'W/"{blake2s(body, digest_size=8).hexdigest()}"')


def stamp() -> object:
    """Changes whenever a decision, a message, an event or the country does, and every minute for all else."""
    return (
        Decision.objects.values_list("pk", flat=True).last(),
        CapMessage.objects.values_list("pk", flat=True).last(),
        list(Event.objects.open().values_list("pk", "state", "threat", "trusted_severity")),
        list(Announcement.objects.filter(shown=True).values_list("pk", flat=True)),
        Country.objects.values_list(
            "name", "languages", "time_zone", "focal_point_name", "shows_assessing", "level_names", "wording_stamp"
        ).first(),
        PublicStatement.objects.values_list("slug").last(),
        SiteSettings.objects.values_list().first(),
        web_push.is_on(),
        timezone.now().replace(second=0, microsecond=0),
    )


class Edition:
    def __init__(self) -> None:
        self.stamp = stamp()  # first, so that a change made meanwhile shows at the next check
        self.country = Country.current()
        self._statements: set[tuple[str, str]] | None = None
        with contained("Listing the statements"):  # before the position, so that it knows of each
            self._statements = _statements.read().every
        self.position: status.Position = status.position(self.country)
        self.public_url = public_url()
        self._listed = {each: feeds.listed(each) for each in CapStatus.values}
        sent = CapMessage.objects.order_by("-sent").values_list("sent", flat=True)
        self._last_sent = {each: sent.filter(status=each).first() for each in CapStatus.values}
        messages = _messages.read()
        self.known = messages.every
        self.recent = {
            *messages.newest,
            *((each.status, each.identifier) for listed in self._listed.values() for each in listed),
        }
        self._documents: dict[object, Document] = {}
        self._optional: dict[object, Document | Undrawn | None] = {}
        self._turns: dict[object, threading.Lock] = {}

    def page(self, language: str, *, stale: bool) -> Document | None:
        if language not in self.position.items:
            return None
        return self._once(("page", language, stale), lambda: status.page(self.position, language, stale=stale))

    def now(self) -> Document:
        return self._once("now", lambda: status.as_json(self.position))

    def feed(self, cap_status: str, base: str) -> Document:
        listed, last_sent = self._listed[cap_status], self._last_sent.get(cap_status)
        draw = partial(feeds.feed, self.country, cap_status, listed, last_sent, base, self.position.checked_at)
        return self._once((cap_status, base), draw)

    def message(self, cap_status: str, identifier: str) -> Document | None:
        """An unknown identifier returns None without a query."""
        if (cap_status, identifier) not in self.known:
            return None
        return self._once(identifier, lambda: CapMessage.objects.get(identifier=identifier).xml)

    def has_statement(self, slug: str) -> bool:
        """A real one. It makes no query."""
        if self._statements is None:
            raise Undrawn(slug)
        return (Mode.LIVE.value, slug) in self._statements

    def optional(self, key: object, draw: Callable[[], Document | None]) -> Document | None:
        """One reader draws it while the rest of a crowd waits. One that fails is not tried again in this edition."""
        with self._turns.setdefault(key, threading.Lock()):
            if key not in self._optional:
                try:
                    self._optional[key] = draw()
                except Exception:
                    logger.exception("The public file %s could not be drawn", key)
                    self._optional[key] = Undrawn()
        if isinstance(document := self._optional[key], Undrawn):
            raise Undrawn(key)
        return document

    def _once(self, key: object, draw: Callable[[], str]) -> Document:
        if (document := self._documents.get(key)) is None:
            document = Document.of(draw())
            if len(self._documents) < _MOST_DOCUMENTS:
                self._documents[key] = document
        return document
