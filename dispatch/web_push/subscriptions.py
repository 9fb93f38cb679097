"""Checking a browser's subscription. It comes from a stranger, and names an address that we will post to."""

import re
from dataclasses import dataclass, field

from cryptography.hazmat.primitives.asymmetric import ec
from django.conf import settings
from django.utils.http import urlsafe_base64_decode, urlsafe_base64_encode
from django.utils.translation import gettext as _

LONGEST_ENDPOINT = 2000
# So narrow that no URL parser can find another host in it: no user name, backslash, space or fragment.
_ENDPOINT = re.compile(r"(?P<origin>https?://[a-z0-9.-]+(?::[0-9]{1,5})?)/[A-Za-z0-9._~!$&'()*+,;=:@%/?-]*")
_SERVICES = re.compile(
    r"https://(?:fcm\.googleapis\.com|updates\.push\.services\.mozilla\.com"
    r"|(?:[a-z0-9][a-z0-9-]{0,62}\.){1,3}(?:push\.apple\.com|notify\.windows\.com))"
)
_LOOPBACK = re.compile(r"https?://(?:127\.0\.0\.1|localhost)(?::[0-9]+)?")
_BASE64 = re.compile(r"[A-Za-z0-9_+/-]{1,100}={0,2}")


class Refused(ValueError):
    """Its text gives the cause, and never quotes the subscription."""


@dataclass(frozen=True)
class Subscription:
    """All three are secrets, so none is in its `repr`. The keys are in base64url."""

    endpoint: str = field(repr=False)
    p256dh: str = field(repr=False)
    auth: str = field(repr=False)


def checked(subscription: object) -> Subscription:
    """Read what `PushSubscription.toJSON()` gives, or raise `Refused`."""
    if not isinstance(subscription, dict) or not isinstance(keys := subscription.get("keys"), dict):
        raise Refused(_("A subscription needs an endpoint and keys."))
    accepted_origin(subscription.get("endpoint"))
    point, secret = _decoded(keys.get("p256dh")), _decoded(keys.get("auth"))
    if not _is_point(point):
        raise Refused(_("The key p256dh is not a point on the curve P-256."))
    if len(secret) != 16:
        raise Refused(_("The key auth is not 16 bytes long."))
    return Subscription(subscription["endpoint"], urlsafe_base64_encode(point), urlsafe_base64_encode(secret))


def accepted_origin(endpoint: object) -> str:
    """The endpoint's origin, if we may post to it. Otherwise raise `Refused`."""
    if not isinstance(endpoint, str) or len(endpoint) > LONGEST_ENDPOINT or not (url := _ENDPOINT.fullmatch(endpoint)):
        raise Refused(_("The endpoint is not a push service's address."))
    origin = url["origin"].removesuffix(":443" if endpoint.startswith("https:") else ":80")
    if settings.TWFP_DEMO and not _LOOPBACK.fullmatch(origin):
        raise Refused(_("The demo sends no notifications."))
    if not _SERVICES.fullmatch(origin) and origin not in settings.TWFP_PUSH_ORIGINS:
        raise Refused(_("This browser's push service is not accepted."))
    return origin


def _decoded(key: object) -> bytes:
    try:
        return urlsafe_base64_decode(key) if isinstance(key, str) and _BASE64.fullmatch(key) else b""
    except ValueError:
        return b""


def _is_point(point: bytes) -> bool:
    try:
        ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), point)
    except ValueError:
        return False
    return len(point) == 65 and point[0] == 4  # uncompressed
