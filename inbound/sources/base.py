"""What every kind of route returns from one poll."""

import hashlib
import time
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.utils import timezone

from inbound.models import Route
from sop.models.bulletin import OLD_AFTER

# At any of these limits a poll returns what it has, and the next poll starts at once.
MAX_ITEMS = 200
MAX_BYTES = 50 * 1024 * 1024
MAX_SECONDS = 15


class RouteError(Exception):
    """Why a poll failed, worded for the route's page. It holds no secret."""

    def __init__(self, message: str, retry_after: float = 0) -> None:
        super().__init__(message)
        self.retry_after = retry_after


@dataclass(frozen=True)
class Item:
    key: str
    label: str
    data: bytes | None  # None for an item that is recorded but skipped
    trusted: bool = True
    remark: str = ""


@dataclass
class Haul:
    """One poll's results. They are stored even if it fails, so advance `position` only past what is in `items`."""

    position: dict[str, Any]
    items: list[Item] = field(default_factory=list)  # oldest first
    more: bool = False  # a backlog is left
    heard: bool = False  # a new file came, of any product
    partly_read: bool = False  # the error concerns one file or message only, so it must not delay the rest
    began: float = field(default_factory=time.monotonic)

    def is_full(self) -> bool:
        """Whether a limit is reached. Call it before each further fetch; it also sets `more`."""
        self.more = (
            len(self.items) >= MAX_ITEMS
            or sum(len(item.data or b"") for item in self.items) >= MAX_BYTES
            or time.monotonic() - self.began > MAX_SECONDS
        )
        return self.more


def key_of(data: bytes | str) -> str:
    return hashlib.sha256(data if isinstance(data, bytes) else data.encode(errors="backslashreplace")).hexdigest()


def horizon(route: Route) -> datetime:
    """A route's first poll ignores anything older than this, and takes the rest in case a threat is under way."""
    now = timezone.now()
    return min(route.switched_on_at or now, now) - OLD_AFTER
