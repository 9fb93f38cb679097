"""Twilio's SDK over our own connection pool, and what its error codes mean."""

import json
import re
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
FILTERED, WAITED_TOO_LONG = 30007, 30036
LOST_ON_THE_WAY = (FILTERED, WAITED_TOO_LONG)
MESSAGING_SERVICE = re.compile(r"MG[0-9a-fA-F]{32}")
_LONGEST_SID = 64
_quote: Any = lru_cache(maxsize=512)(quote_plus)  # most field values repeat from one request to the next

_BAD_NUMBER = (Fault.ADDRESS, gettext_noop("The number is not valid."))
_NO_TEXTS = (Fault.ADDRESS, gettext_noop("The number cannot take texts."))
_NUMBER_ERRORS = {
    21211: _BAD_NUMBER,
    21217: _BAD_NUMBER,
    21610: (Fault.ADDRESS, gettext_noop("The recipient has sent STOP, and must send START.")),
    21614: _NO_TEXTS,
    21635: _NO_TEXTS,
    30006: _NO_TEXTS,
}

# Those that stop every message are DOWN, so that the messages wait for the mending.
_NOT_ENABLED = (Fault.ACCOUNT, gettext_noop("This country is not enabled in the Twilio account."))
_UNVERIFIED = (
    Fault.ACCOUNT,
    gettext_noop("Twilio reaches only verified numbers: the account is a trial, or has no approved profile."),
)
_UNREGISTERED = (Fault.ACCOUNT, gettext_noop("Our sender is not registered for this network."))
_BAD_SENDER = (Fault.DOWN, gettext_noop("Twilio does not accept our own number as the sender."))
_BAD_SERVICE = (Fault.DOWN, gettext_noop("Twilio's Messaging Service is unknown, or has no sender."))
_SUSPENDED = (Fault.DOWN, gettext_noop("The Twilio account is suspended, perhaps for lack of funds."))
ACCOUNT_ERRORS = {
    10001: _SUSPENDED,
    20003: (Fault.DOWN, gettext_noop("Twilio refused the account SID or the auth token.")),
    20005: _SUSPENDED,
    21210: _BAD_SENDER,
    21212: _BAD_SENDER,
    21215: _NOT_ENABLED,
    21216: (Fault.ACCOUNT, gettext_noop("Twilio blocks this account's calls to the number.")),
    21219: _UNVERIFIED,
    COUNTRY_NOT_ENABLED: _NOT_ENABLED,
    21606: _BAD_SENDER,
    21608: _UNVERIFIED,
    21612: (Fault.ACCOUNT, gettext_noop("This network takes no texts from our sender.")),
    21659: _BAD_SENDER,
    21701: _BAD_SERVICE,
    21704: _BAD_SERVICE,
    30002: _SUSPENDED,
    30032: _UNREGISTERED,
    30034: _UNREGISTERED,
}
SHOWN_BY_ASKING = (10001, 20003, 20005, 30002)  # the daily check shows when these are over

_OUT_OF_REACH = (Fault.PASSING, gettext_noop("The phone is off or out of reach."))
_QUEUE_FULL = (Fault.BUSY, gettext_noop("Twilio's queue for our number is full."))
_PASSING_ERRORS = {
    10004: (Fault.BUSY, gettext_noop("Twilio has too many of our calls at once.")),
    13224: _OUT_OF_REACH,
    21611: _QUEUE_FULL,
    30001: _QUEUE_FULL,
    30003: _OUT_OF_REACH,
    30005: _OUT_OF_REACH,
    FILTERED: (Fault.REFUSED, gettext_noop("The network filtered the text out.")),
    WAITED_TOO_LONG: (Fault.REFUSED, gettext_noop("It waited too long in Twilio's queue.")),
}
_NOT_ON_WHATSAPP = (Fault.ADDRESS, gettext_noop("The number is not on WhatsApp."))
_NOT_APPROVED = (Fault.REFUSED, gettext_noop("WhatsApp has not approved the template, or has paused it."))
TEMPLATE_ERRORS = {
    21655: (Fault.REFUSED, gettext_noop("Twilio does not know the template.")),
    **dict.fromkeys([63016, 63040, 63041, 63042], _NOT_APPROVED),
}
_WHATSAPP_ERRORS = TEMPLATE_ERRORS | {
    21656: (Fault.REFUSED, gettext_noop("Twilio refused the words that fill the template.")),
    63003: _NOT_ON_WHATSAPP,
    63007: (Fault.DOWN, gettext_noop("Our number is not a WhatsApp sender of the Twilio account.")),
    63018: (Fault.BUSY, gettext_noop("We are over WhatsApp's rate, or its limit for the day.")),
    63024: _NOT_ON_WHATSAPP,
}
_ERRORS = _NUMBER_ERRORS | ACCOUNT_ERRORS | _PASSING_ERRORS | _WHATSAPP_ERRORS


def error_for(code: int, status: int = 400, retry_after: float = 0) -> SendError:
    if status == 429 and code not in _WHATSAPP_ERRORS:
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

    def __init__(self, pool: str) -> None:
        super().__init__(logger=None, is_async=False)
        self.pool = pool

    def request(
        self, method: str, url: str, *, data: dict[str, Any] | None, headers: dict[str, str], auth: Any, **rest: Any
    ) -> Response:
        body = urlencode(data, doseq=True, quote_via=_quote).encode() if data else None
        if rest.get("params"):
            url += "?" + urlencode(rest["params"])
        answer = ask(method, url, body, headers, auth, pool=self.pool, made=method == "POST")
        return Response(answer.status, answer.text)


def ask(
    method: str, url: str, body: bytes | None, headers: dict[str, str], auth: Any, *, pool: str, made: bool = False
) -> http.Answer:
    """Twilio's answer, which is a JSON object, and has a SID if something was `made`. Or it raises `SendError`."""
    headers = headers | urllib3.make_headers(basic_auth=":".join(auth))
    answer = http.request(method, url, body, headers, route=TWILIO, pool=pool)
    if answer.status >= 300:
        code = answer.status
        with suppress(ValueError, TypeError, KeyError):
            code = int(json.loads(answer.text)["code"])
        raise error_for(code, answer.status, answer.retry_after)
    if not _is_from_twilio(answer.text, made=made):
        # A proxy's or a hotspot's own page must not count as a message sent.
        raise SendError(_("The answer did not come from Twilio."), Fault.DOWN, TWILIO)
    return answer


def _is_from_twilio(text: str, *, made: bool) -> bool:
    try:
        document = json.loads(text)
        return 0 < len(document["sid"]) <= _LONGEST_SID if made else isinstance(document, dict)
    except (ValueError, TypeError, KeyError):
        return False


def account(config: ChannelSettings, pool: str = "") -> Any:
    """An extra channel names a `pool` of its own, so that it takes no open connection from the texts."""
    return _account(config.twilio_account_sid, config.twilio_auth_token, settings.TWILIO_BASE_URL, pool)


@lru_cache(maxsize=4)
def _account(sid: str, token: str, base_url: str, pool: str) -> Any:
    client = Client(sid, token, http_client=_SharedPool(pool))
    if base_url:
        client.api.base_url = base_url
    context = client.api.v2010.account
    context.messages, context.calls  # noqa: B018  (the SDK imports these on first use)
    return context


def create(make: Callable[..., Any], parcel: Parcel, with_callback: dict[str, Any], **fields: Any) -> Receipt:
    """Create a text or a call. The callback URL names the delivery, as it may arrive before the SID is stored."""
    delivery = parcel.delivery
    fields.setdefault("to", delivery.to)
    if "messaging_service_sid" not in fields:
        fields.setdefault("from_", parcel.config.twilio_from)
    callback = parcel.url(f"/twilio/status/{delivery.pk}/{delivery.attempts}")
    try:
        made = make(**fields, **with_callback, status_callback=callback) if callback else make(**fields)
    except SendError as error:
        if error.code != CALLBACK_NOT_PUBLIC or not callback:
            raise
        made = make(**fields)
    return Receipt(TWILIO, made.sid)
