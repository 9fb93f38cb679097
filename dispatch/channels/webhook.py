"""Signed webhooks, for sirens and other systems."""

import hmac
import json
import time

from django.core.serializers.json import DjangoJSONEncoder
from django.utils.translation import gettext as _

from dispatch.channels import http
from dispatch.channels.base import Fault, Parcel, Receipt, SendError


class Webhook:
    slots = 20
    batches = 2

    def send(self, parcel: Parcel) -> Receipt:
        body = json.dumps(_body(parcel), cls=DjangoJSONEncoder).encode()
        headers = {"Content-Type": "application/json", "User-Agent": "TWFP"}
        if parcel.webhook_secret:
            headers["X-TWFP-Signature"] = signature(parcel.webhook_secret, int(time.time()), body)
        answer = http.request("POST", parcel.delivery.to, body, headers)
        if answer.status >= 300:
            text = _("The device answered with error %(status)d.") % {"status": answer.status}
            raise SendError(text, Fault.DOWN if answer.status >= 500 or answer.status in (408, 429) else Fault.ADDRESS)
        return Receipt(delivered=True, acknowledged=_acknowledges(answer.text))


def signature(secret: str, at: int, body: bytes) -> str:
    """The time is signed too, so that a device can reject a replayed request."""
    return f"t={at},v1={hmac.new(secret.encode(), b'%d.%b' % (at, body), 'sha256').hexdigest()}"


def _body(parcel: Parcel) -> dict[str, object]:
    release, notification = parcel.release, parcel.notification
    return {
        "id": notification.pk,
        "release": release.pk,
        "topic": release.topic,
        "mode": release.mode,
        "purpose": notification.purpose or release.purpose,
        "released_at": release.released_at,
        "organisation": notification.organisation,
        "language": notification.language,
        "headline": parcel.headline,
        "short": parcel.short,
        "full": parcel.full,
        "acknowledge_url": parcel.url(notification.path) or None,
        "payload": release.payload,
    }


def _acknowledges(text: str) -> bool:
    try:
        return json.loads(text)["acknowledged"] is True
    except (ValueError, TypeError, KeyError, RecursionError):
        return False
