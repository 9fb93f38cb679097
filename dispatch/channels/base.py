"""What every channel is given, and what it gives back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any, Protocol

from django.db.models import QuerySet
from django.utils import timezone

from dispatch.models import ChannelSettings, Delivery, Notification, Release
from dispatch.wording.marking import marked

TWILIO, GATEWAY, SMTP = "twilio", "gateway", "smtp"


class Fault(Enum):
    ADDRESS = "address"  # the number or address is wrong, so a retry will not help
    ACCOUNT = "account"  # our account may not send to this number, which may well be right
    PASSING = "passing"  # the number cannot be reached just now
    HELD = "held"  # the gateway has the text but cannot send it, and a retry would add a copy
    REFUSED = "refused"  # the provider will never accept this message
    BUSY = "busy"  # over the provider's rate limit
    DOWN = "down"  # the route is not working for now
    UNKNOWN = "unknown"  # no answer came, so the message may have been sent


class SendError(Exception):
    """Its text is shown to the officer, so it holds no link and no secret."""

    def __init__(self, text: str, fault: Fault, route: str = "", *, code: int = 0, retry_after: float = 0) -> None:
        super().__init__(text[:200])
        self.fault = fault
        self.route = route
        self.code = code
        self.retry_after = retry_after
        self.passed_over: SendError | None = None  # the other route's error, if both were tried

    @property
    def permanent(self) -> bool:
        return self.fault in (Fault.ADDRESS, Fault.ACCOUNT, Fault.HELD, Fault.REFUSED)


@dataclass(frozen=True)
class Receipt:
    route: str = ""
    provider_id: str = ""
    delivered: bool = False
    acknowledged: bool = False
    passed_over: SendError | None = None  # the error of the route tried first, if it failed


@dataclass(frozen=True)
class Parcel:
    """A claimed delivery with all that sending it needs, since a channel never touches the database.

    The drill or exercise prefix is applied again here, so that an edited row cannot make a drill look real.
    """

    delivery: Delivery
    notification: Notification
    release: Release
    config: ChannelSettings
    desk_language: str  # for errors, which the officer reads
    twilio_failing: bool = False
    webhook_secret: str = ""
    route: str = ""  # the one to try first
    also_for: tuple[Notification, ...] = ()  # other partners with the same number
    enclosure: Any = None  # what an extra channel read for it when it was claimed

    @property
    def validity(self) -> int:
        """The seconds for which a provider may go on trying."""
        life = self.release.stale_at - max(timezone.now(), self.release.released_at)
        return max(60, int(life.total_seconds()))

    @property
    def headline(self) -> str:
        return self._marked(self.notification.headline)

    @property
    def short(self) -> str:
        sent = self.notification.as_sent_by(self.delivery.channel)
        return marked(sent.short, self.release.mode, sent.language)

    @property
    def full(self) -> str:
        return self._marked(self.notification.full)

    @property
    def link(self) -> str:
        return self.notification.link or self.url(self.notification.path)

    def url(self, path: str) -> str:
        return self.config.public_url + path if self.config.public_url else ""

    def _marked(self, text: str) -> str:
        return marked(text, self.release.mode, self.notification.language)


class Sender(Protocol):
    # The channel's share of one process, so that a slow channel holds up no other.
    slots: int  # messages in flight
    batches: int  # each takes one of Celery's threads

    def send(self, parcel: Parcel) -> Receipt:
        """Pass the message to the provider, or raise `SendError`."""


class Extra(Protocol):
    """A channel beside the text. A job of its own sends it, on its own threads, and it is its own route."""

    slots: int  # messages in flight

    def addresses(self, release: Release, notifications: QuerySet[Notification]) -> Iterable[tuple[Notification, str]]:
        """Those of the notifications that go this way too, each with an address. None while the channel is off."""

    def enclosures(self, deliveries: Sequence[Delivery]) -> Mapping[int, Any]:
        """By delivery id, what `send` needs from the database. One that is left out is withdrawn.

        It runs under the outbox's lock, so it must be quick.
        """

    def send(self, parcel: Parcel) -> Receipt:
        """Pass the message to the provider, or raise `SendError`. It never touches the database."""
