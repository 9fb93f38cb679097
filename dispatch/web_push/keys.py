"""The VAPID key, by which push services know us. It is in the database, so all machines and backups share it."""

from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from django.utils.http import urlsafe_base64_decode, urlsafe_base64_encode

from dispatch.models import PushSettings


def private_key() -> str:
    """Made at its first use."""
    return _stored() or _make()


def public_key() -> str:
    """What a browser takes as `applicationServerKey`, in base64url."""
    key = ec.derive_private_key(int.from_bytes(urlsafe_base64_decode(private_key())), ec.SECP256R1())
    return urlsafe_base64_encode(key.public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint))


def _stored() -> str:
    return PushSettings.objects.values_list("private_key", flat=True).first() or ""


def _make() -> str:
    """Of two processes that come here together, the first to write wins, and both return its key."""
    scalar = ec.generate_private_key(ec.SECP256R1()).private_numbers().private_value
    PushSettings.objects.bulk_create([PushSettings()], ignore_conflicts=True)
    PushSettings.objects.filter(private_key="").update(private_key=urlsafe_base64_encode(scalar.to_bytes(32)))
    return _stored()
