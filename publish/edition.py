"""A snapshot of all public content. Each document is rendered and compressed once."""

import gzip
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from hashlib import blake2s

from django.db.models import Max
from django.utils import timezone

from contacts.models import Country
from dispatch import web_push
from dispatch.config import public_url
from publish import feeds, status
from publish.models import CapMessage, CapStatus, SiteSettings
from sop.models import Announcement, Decision, Event

_MOST_DOCUMENTS = 300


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
            "name", "languages", "time_zone", "focal_point_name", "shows_assessing", "level_names"
        ).first(),
        SiteSettings.objects.values_list().first(),
        web_push.is_on(),
        timezone.now().replace(second=0, microsecond=0),
    )


class Edition:
    def __init__(self) -> None:
        self.stamp = stamp()  # first, so that a change made meanwhile shows at the next check
        self.country = Country.current()
        self.position = status.position(self.country)
        self.public_url = public_url()
        self._listed = {each: feeds.listed(each) for each in CapStatus.values}
        every = CapMessage.objects.order_by()
        self._last_sent = dict(every.values_list("status").annotate(Max("sent")))
        self.known = set(every.values_list("status", "identifier"))
        self._documents: dict[object, Document] = {}
        self._optional: dict[object, Document | None] = {}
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

    def optional(self, key: object, draw: Callable[[], Document | None]) -> Document | None:
        """One reader draws it while the rest of a crowd waits. The caller sees to it that there are few keys."""
        with self._turns.setdefault(key, threading.Lock()):
            if key not in self._optional:
                self._optional[key] = draw()
            return self._optional[key]

    def _once(self, key: object, draw: Callable[[], str]) -> Document:
        if (document := self._documents.get(key)) is None:
            document = Document.of(draw())
            if len(self._documents) < _MOST_DOCUMENTS:
                self._documents[key] = document
        return document
