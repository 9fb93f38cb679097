"""Signing CAP messages with the Director's key: an enveloped RSA-SHA256 signature, last in `alert`."""

from functools import lru_cache

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateKey
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from lxml import etree
from signxml.algorithms import CanonicalizationMethod
from signxml.signer import XMLSigner

from contacts.models import Staff
from logbook.log import record
from publish.models import SigningKey

LEAST_BITS, MOST_BITS = 2048, 8192
MOST_BYTES = 100_000


def signed(xml: str, key: SigningKey) -> str:
    """Raises whatever goes wrong. A receiver would reject a signature whose certificate has run out."""
    certificate = x509.load_pem_x509_certificate(key.certificate.encode())
    if certificate.not_valid_after_utc < timezone.now():
        raise ValueError(_("The certificate has expired."))
    signer = XMLSigner(c14n_algorithm=CanonicalizationMethod.EXCLUSIVE_XML_CANONICALIZATION_1_0)
    root = signer.sign(etree.fromstring(xml.encode()), key=_private(key.private_key), cert=key.certificate)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{etree.tostring(root, encoding="unicode")}\n'


def prepare() -> None:
    """Checking a key takes a tenth of a second, so do it while no warning is waiting."""
    for key in SigningKey.objects.filter(failure=""):
        _private(key.private_key)


@lru_cache(maxsize=1)
def _private(pem: str) -> RSAPrivateKey:
    key = serialization.load_pem_private_key(pem.encode(), None)
    assert isinstance(key, RSAPrivateKey)
    return key


def read_key(private_key: bytes, certificate: bytes, passphrase: str = "") -> SigningKey:
    """An unsaved key from two PEM files, or a ValidationError that names the cause."""
    try:
        key = serialization.load_pem_private_key(private_key, passphrase.encode() or None)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        cause = _("This is not a private key in PEM format, or the passphrase does not fit it.")
        raise ValidationError({"private_key": cause}) from None
    if not isinstance(key, RSAPrivateKey) or not LEAST_BITS <= key.key_size <= MOST_BITS:
        raise ValidationError({"private_key": _("The key must be RSA, of 2048 to 8192 bits.")})
    try:
        chain = x509.load_pem_x509_certificates(certificate)
        own, fits = chain[0], chain[0].public_key() == key.public_key()
        subject = own.subject.rfc4514_string()
    except (ValueError, UnsupportedAlgorithm, x509.InvalidVersion):
        raise ValidationError({"certificate": _("This is not a certificate in PEM format.")}) from None
    if not fits:
        raise ValidationError({"certificate": _("This certificate is for another key.")})
    if own.not_valid_after_utc < timezone.now():
        raise ValidationError({"certificate": _("The certificate has expired.")})
    pem, plain = serialization.Encoding.PEM, serialization.NoEncryption()
    return SigningKey(
        private_key=key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain).decode(),
        certificate="".join(each.public_bytes(pem).decode() for each in chain),
        subject=subject,
        expires=own.not_valid_after_utc,
    )


@transaction.atomic
def use(key: SigningKey | None, by: Staff) -> None:
    """Sign with this key from now on, or with none."""
    SigningKey.objects.all().delete()
    if key:
        key.save()
    summary = (
        _("CAP messages are now signed as %(name)s") % {"name": key} if key else _("CAP messages are no longer signed")
    )
    record("cap.key_changed", summary, by=by)
