"""Signing in to Microsoft 365's mail servers: OAuth 2's client-credentials grant, and SASL XOAUTH2.

Tokens are kept in memory only. Fetching one touches no database, and any thread may do it.
"""

import json
import os
import re
import threading
import time
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote, urlsplit

import requests
import urllib3
from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

USUAL_URL = "https://login.microsoftonline.com"
USUAL_SCOPE = "https://outlook.office365.com/.default"  # for both IMAP and SMTP
TIMEOUT = (5, 10)  # to connect, and for each read
DEADLINE = 20  # for the answer's body, and for waiting on another thread's request
RENEW_SECONDS = 300  # before a token expires
MAX_BYTES = 100_000

_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_TOKEN = re.compile(r"[!-~]+")


class OAuthError(Exception):
    """Why there is no token, worded for staff. It holds no secret."""

    def __init__(self, message: str, *, temporary: bool = False) -> None:
        super().__init__(message)
        self.temporary = temporary  # it may pass with no change to the settings


@dataclass(frozen=True)
class Credentials:
    tenant: str
    client_id: str
    client_secret: str = field(repr=False)


class OAuthSettings(models.Model):
    """The fields of an application registered in Microsoft Entra. They are empty when a password is used."""

    oauth_tenant = models.CharField(
        gettext_lazy("Directory (tenant) ID"),
        max_length=255,
        blank=True,
        validators=[
            RegexValidator(
                r"\A[A-Za-z0-9][A-Za-z0-9.-]*\Z",
                gettext_lazy("Enter only the tenant's ID or its domain, like example.onmicrosoft.com."),
            )
        ],
    )
    oauth_client_id = models.CharField(
        gettext_lazy("Application (client) ID"),
        max_length=36,
        blank=True,
        validators=[
            RegexValidator(
                r"\A[0-9A-Fa-f]{8}(-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}\Z",
                gettext_lazy("A client ID looks like 00001111-aaaa-2222-bbbb-3333cccc4444."),
            )
        ],
    )
    oauth_client_secret = models.CharField(gettext_lazy("Client secret"), max_length=500, blank=True)

    class Meta:
        abstract = True

    @property
    def oauth(self) -> Credentials | None:
        if not self.oauth_tenant:
            return None
        return Credentials(self.oauth_tenant, self.oauth_client_id, self.oauth_client_secret)


@dataclass(frozen=True)
class _Token:
    # The times are on the monotonic clock, which setting the date does not move.
    value: str = field(default="", repr=False)
    renew_at: float = float("-inf")
    expires_at: float = float("-inf")


@dataclass
class _Cached:
    lock: threading.Lock = field(default_factory=threading.Lock)  # held during a request
    token: _Token = _Token()
    error: OAuthError | None = None  # of the latest request
    finished: int = 0  # how many requests have ended


_cache: dict[tuple[str, str, Credentials], _Cached] = {}


def token(credentials: Credentials) -> str:
    """An access token, or OAuthError. If renewing a token fails, the old one serves until it expires."""
    cached = _cached(credentials)
    finished, held = cached.finished, cached.token
    if time.monotonic() < held.renew_at:
        return held.value
    if cached.lock.acquire(timeout=0 if time.monotonic() < held.expires_at else DEADLINE):
        try:
            # Threads that waited for a request share its outcome, so that their timeouts do not add up.
            if cached.finished == finished:
                _renew(cached, credentials)
            held = cached.token
        finally:
            cached.lock.release()
    if time.monotonic() < held.expires_at:
        return held.value
    error = cached.error or _late()
    raise OAuthError(str(error), temporary=error.temporary)


def forget(credentials: Credentials) -> None:
    """Call this when a mail server refuses the token. Permissions granted since are only in a new one."""
    _cached(credentials).token = _Token()


def xoauth2(user: str, access_token: str) -> str:
    """The first answer of SASL XOAUTH2, before base64. A server that refuses sends a challenge: answer that with ""."""
    return f"user={user}\x01auth=Bearer {access_token}\x01\x01"


def _cached(credentials: Credentials) -> _Cached:
    return _cache.setdefault((_base_url(), _scope(), credentials), _Cached())


def _base_url() -> str:
    return os.environ.get("TWFP_OAUTH_URL", "").strip().rstrip("/") or USUAL_URL


def _scope() -> str:
    return os.environ.get("TWFP_OAUTH_SCOPE", "").strip() or USUAL_SCOPE


def _renew(cached: _Cached, credentials: Credentials) -> None:
    try:
        cached.token, cached.error = _fetch(credentials), None
    except OAuthError as error:
        cached.error = error
    cached.finished += 1


def _fetch(credentials: Credentials) -> _Token:
    asked_at = time.monotonic()
    status, answer = _post(credentials)
    if status == 429 or status >= 500:
        message = _("Microsoft's sign-in service is busy or down. It answered %(status)d.") % {"status": status}
        raise OAuthError(message, temporary=True)
    if "error" in answer:
        raise OAuthError(_refusal(answer))
    value, seconds = answer.get("access_token"), str(answer.get("expires_in"))
    if not (isinstance(value, str) and _TOKEN.fullmatch(value) and re.fullmatch(r"[1-9][0-9]{0,8}", seconds)):
        message = _("Microsoft's sign-in service gave no token. It answered %(status)d.") % {"status": status}
        raise OAuthError(message, temporary=True)
    life = int(seconds)
    return _Token(value, asked_at + max(life - RENEW_SECONDS, life / 2), asked_at + life)


def _post(credentials: Credentials) -> tuple[int, dict[str, Any]]:
    url = f"{_base_url()}/{quote(credentials.tenant, safe='')}/oauth2/v2.0/token"
    form = {
        "grant_type": "client_credentials",
        "client_id": credentials.client_id,
        "client_secret": credentials.client_secret,
        "scope": _scope(),
    }
    try:
        parts = urlsplit(url)
        if parts.scheme != "https" and parts.hostname not in _LOOPBACK:
            raise OAuthError(_("TWFP_OAUTH_URL must be an address that begins with https://."))
        with requests.Session() as session:
            session.trust_env = parts.hostname not in _LOOPBACK  # the environment's proxy and certificates
            # A redirect would take the secret elsewhere.
            with session.post(url, form, timeout=TIMEOUT, stream=True, allow_redirects=False) as response:
                return response.status_code, _answer(response)
    except (requests.Timeout, urllib3.exceptions.TimeoutError):
        raise _late() from None
    except requests.exceptions.SSLError:
        message = _("The secure connection to Microsoft's sign-in service failed. Check this computer's clock.")
    except (OSError, ValueError, urllib3.exceptions.HTTPError):
        message = _("Microsoft's sign-in service could not be reached.")
    raise OAuthError(message, temporary=True)


def _answer(response: requests.Response) -> dict[str, Any]:
    """Empty unless the body is a JSON object."""
    body, deadline = b"", time.monotonic() + DEADLINE
    while len(body) < MAX_BYTES and (chunk := response.raw.read1(MAX_BYTES, decode_content=True)):
        body += chunk
        if time.monotonic() > deadline:
            raise requests.Timeout
    try:
        answer = json.loads(body)
    except (ValueError, RecursionError):
        return {}
    return answer if isinstance(answer, dict) else {}


def _refusal(answer: dict[str, Any]) -> str:
    """Only the error's number is repeated. Its description can quote what was sent."""
    codes = answer.get("error_codes")
    code = codes[0] if isinstance(codes, list) and codes and isinstance(codes[0], int) else 0
    causes = {
        7000222: _("The client secret has expired. Make a new one in Microsoft Entra, and enter it here."),
        7000215: _("Microsoft refused the client secret. Enter the secret's value, not its ID."),
        700016: _("Microsoft knows no application with this client ID in this tenant."),
        90002: _("Microsoft knows no such tenant."),
    }
    cause = causes.get(code, _("Microsoft refused the sign-in. Check the tenant, the client ID and the client secret."))
    return f"{cause} (AADSTS{code})" if code else cause


def _late() -> OAuthError:
    return OAuthError(_("Microsoft's sign-in service did not answer in time."), temporary=True)
