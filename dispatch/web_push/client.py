"""Sending one message. pywebpush encrypts it, and it leaves by a pool of connections that only push uses."""

import re
import threading
import time
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, lru_cache
from hashlib import sha256
from typing import Any
from urllib.parse import urlsplit

from django.utils.translation import gettext as _
from py_vapid import Vapid

from dispatch import config
from dispatch.channels import http
from dispatch.channels.base import SendError
from dispatch.web_push import keys
from dispatch.web_push.subscriptions import Refused, Subscription, accepted_origin

LONGEST_PAYLOAD = 3993  # bytes. Some services take less, so stay under 2,700.
# Apple wants a token renewed at most hourly, and every service refuses one that lasts over a day.
_TOKEN_LIFE, _TOKEN_USE = 12 * 3600, 6 * 3600
_USUAL_DELAY, _LONGEST_DELAY = 5, 3600
_TOPIC = re.compile(r"[A-Za-z0-9_-]{1,32}")


class Result(StrEnum):
    ACCEPTED = "accepted"  # by the push service, which says nothing of the device
    GONE = "gone"  # delete the subscription
    RETRY = "retry"
    REFUSED = "refused"  # a retry will not help, but the subscription may be good


@dataclass(frozen=True)
class Outcome:
    result: Result
    status: int = 0  # the service's, or 0 if it gave none
    delay: float = 0  # seconds to wait before a retry
    error: str = ""  # for staff to read; it never holds the endpoint


class Client:
    """Threads may share one. Only `current` uses the database."""

    def __init__(self, private_key: str, subject: str) -> None:
        self._vapid, self._subject = Vapid.from_string(private_key), subject
        self._tokens: dict[str, tuple[float, str]] = {}  # by origin: when it was signed, and the header
        self._signing = threading.Lock()

    @staticmethod
    def current() -> "Client":
        """This process's client for the installation's key."""
        return _client(keys.private_key(), _subject())

    def send(
        self, subscription: Subscription, payload: bytes, *, ttl: int, topic: str = "", urgency: str = "high"
    ) -> Outcome:
        """The service keeps it for `ttl` seconds, or until a newer one with the same `topic` replaces it."""
        if not 0 < len(payload) <= LONGEST_PAYLOAD:
            return Outcome(Result.REFUSED, error=_("The message is empty, or too long for a notification."))
        try:
            origin = accepted_origin(subscription.endpoint)  # again, since the settings may have changed
        except Refused as refusal:
            return Outcome(Result.REFUSED, error=str(refusal))
        info = {"endpoint": subscription.endpoint, "keys": {"p256dh": subscription.p256dh, "auth": subscription.auth}}
        headers = {
            "Authorization": self._token(origin),
            "Content-Encoding": "aes128gcm",
            "Content-Type": "application/octet-stream",
            "TTL": str(max(0, int(ttl))),
            "Urgency": urgency,
        }
        if topic:
            headers["Topic"] = _fitted(topic)
        # pywebpush's own `send` would follow a redirect, and its errors quote the endpoint.
        body = pusher()(info).encode(payload, "aes128gcm")["body"]
        try:
            return _outcome(http.request("POST", subscription.endpoint, body, headers, pool="push"))
        except SendError as error:
            return Outcome(Result.REFUSED if error.permanent else Result.RETRY, delay=_USUAL_DELAY, error=str(error))

    def _token(self, origin: str) -> str:
        with self._signing:
            now = time.time()
            signed_at, header = self._tokens.get(origin, (0, ""))
            if not 0 <= now - signed_at < _TOKEN_USE:
                claims = {"aud": origin, "sub": self._subject, "exp": int(now) + _TOKEN_LIFE}
                header = self._vapid.sign(claims)["Authorization"]
                self._tokens[origin] = now, header
            return header


_client = lru_cache(maxsize=1)(Client)


@cache
def pusher() -> Any:
    """Imported at its first use, because that is slow and most processes never push."""
    from pywebpush import WebPusher

    return WebPusher


def _subject() -> str:
    """How a push service can reach us. Apple refuses the last resort, and the others take it."""
    host = urlsplit(config.public_url()).hostname or ""
    if re.fullmatch(r"[a-z0-9-]+(\.[a-z0-9-]+)*\.[a-z][a-z0-9-]+", host):
        return f"https://{host}"
    address = re.search(r"[\w.+-]+@[\w-]+(\.[\w-]+)+", config.current().smtp_from, re.ASCII)
    return f"mailto:{address[0] if address else 'twfp@localhost'}"


def _fitted(topic: str) -> str:
    """A topic is up to 32 characters of base64url, and no base64 has a length of 4n + 1. Any other is hashed."""
    return topic if _TOPIC.fullmatch(topic) and len(topic) % 4 != 1 else sha256(topic.encode()).hexdigest()[:32]


def _outcome(answer: "http.Answer") -> Outcome:
    status = answer.status
    if 200 <= status < 300:
        return Outcome(Result.ACCEPTED, status)
    if status in (404, 410):
        return Outcome(Result.GONE, status, error=_("The device is no longer subscribed."))
    error = _("The push service answered with error %(status)d.") % {"status": status}
    if status in (406, 408, 429) or status >= 500:  # 406 is Microsoft's 429
        return Outcome(Result.RETRY, status, min(answer.retry_after or _USUAL_DELAY, _LONGEST_DELAY), error)
    return Outcome(Result.REFUSED, status, error=error)
