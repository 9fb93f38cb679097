"""Twilio's SDK over our own connection pool, and what its error codes mean."""

import json
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any
from urllib.parse import quote_plus, urlencode

import urllib3
from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from twilio.http import HttpClient
from twilio.http.response import Response
from twilio.rest import Client

from dispatch.channels import http
from dispatch.channels.base import TWILIO, Fault, Parcel, Receipt, SendError
from dispatch.models import ChannelSettings

CALLBACK_NOT_PUBLIC = 21609
COUNTRY_NOT_ENABLED = 21408
_LONGEST_SID = 64
_quote: Any = lru_cache(maxsize=512)(quote_plus)  # most field values repeat from one request to the next

_BAD_NUMBER = (Fault.ADDRESS, gettext_noop("The number is not valid."))
_NO_TEXTS = (Fault.ADDRESS, gettext_noop("The number cannot take texts."))
_NOT_ENABLED = (Fault.ADDRESS, gettext_noop("This country is not enabled in the Twilio account."))
_BAD_SENDER = (Fault.DOWN, gettext_noop("Twilio does not accept our own number as the sender."))
_ERRORS = {
    13224: _BAD_NUMBER,
    20003: (Fault.DOWN, gettext_noop("Twilio refused the account SID or the auth token.")),
    21210: _BAD_SENDER,
    21211: _BAD_NUMBER,
    21212: _BAD_SENDER,
    21215: _NOT_ENABLED,
    21217: _BAD_NUMBER,
    COUNTRY_NOT_ENABLED: _NOT_ENABLED,
    21606: _BAD_SENDER,
    21610: (Fault.ADDRESS, gettext_noop("The recipient has sent STOP, and must send START.")),
    21611: (Fault.BUSY, gettext_noop("Twilio's queue for our number is full.")),
    21614: _NO_TEXTS,
    21659: _BAD_SENDER,
    30001: (Fault.BUSY, gettext_noop("Twilio's queue for our number is full.")),
    30002: (Fault.DOWN, gettext_noop("The Twilio account is suspended, perhaps for lack of funds.")),
    30003: (Fault.REFUSED, gettext_noop("The phone is off or out of reach.")),
    30005: _BAD_NUMBER,
    30006: _NO_TEXTS,
    30007: (Fault.REFUSED, gettext_noop("The network filtered the text out.")),
    30036: (Fault.REFUSED, gettext_noop("It waited too long in Twilio's queue.")),
}


def error_for(code: int, status: int = 400, retry_after: float = 0) -> SendError:
    if status == 429:
        fault, text = Fault.BUSY, _("Twilio is limiting our rate.")
    elif code in _ERRORS:
        fault, text = _ERRORS[code][0], _(_ERRORS[code][1])
    elif status == 400:
        fault, text = Fault.REFUSED, _("Twilio could not deliver it.")
    else:
        fault, text = Fault.DOWN, _("Twilio is refusing requests.")
    return SendError(f"{text} ({code})" if code else text, fault, TWILIO, code=code, retry_after=retry_after)


class _SharedPool(HttpClient):
    """Replaces the SDK's client, which has no timeout, keeps few connections, and can mix up threads' responses."""

    def __init__(self) -> None:
        super().__init__(logger=None, is_async=False)

    def request(
        self, method: str, url: str, *, data: dict[str, Any] | None, headers: dict[str, str], auth: Any, **_rest: Any
    ) -> Response:
        headers = headers | urllib3.make_headers(basic_auth=":".join(auth))
        body = urlencode(data, doseq=True, quote_via=_quote).encode() if data else None
        answer = http.request(method, url, body, headers, route=TWILIO)
        if answer.status >= 300:
            code = answer.status
            with suppress(ValueError, TypeError, KeyError):
                code = int(json.loads(answer.text)["code"])
            raise error_for(code, answer.status, answer.retry_after)
        if not _names_resource(answer.text):
            # A proxy's or a hotspot's own page must not count as a message sent.
            raise SendError(_("The answer did not come from Twilio."), Fault.DOWN, TWILIO)
        return Response(answer.status, answer.text)


def _names_resource(text: str) -> bool:
    try:
        return 0 < len(json.loads(text)["sid"]) <= _LONGEST_SID
    except (ValueError, TypeError, KeyError):
        return False


def account(config: ChannelSettings) -> Any:
    return _account(config.twilio_account_sid, config.twilio_auth_token, settings.TWILIO_BASE_URL)


@lru_cache(maxsize=4)
def _account(sid: str, token: str, base_url: str) -> Any:
    client = Client(sid, token, http_client=_SharedPool())
    if base_url:
        client.api.base_url = base_url
    context = client.api.v2010.account
    context.messages, context.calls  # noqa: B018  (the SDK imports these on first use)
    return context


def create(make: Callable[..., Any], parcel: Parcel, with_callback: dict[str, Any], **fields: Any) -> Receipt:
    """Create a text or a call. The callback URL names the delivery, as it may arrive before the SID is stored."""
    delivery = parcel.delivery
    fields |= {"to": delivery.to, "from_": parcel.config.twilio_from}
    callback = parcel.url(f"/twilio/status/{delivery.pk}/{delivery.attempts}")
    try:
        made = make(**fields, **with_callback, status_callback=callback) if callback else make(**fields)
    except SendError as error:
        if error.code != CALLBACK_NOT_PUBLIC or not callback:
            raise
        made = make(**fields)
    return Receipt(TWILIO, made.sid)
