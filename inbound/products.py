"""The enhanced products that come by e-mail: the polygon table, forecast maps and the KMZ."""

import hashlib
import io
import zipfile
from dataclasses import asdict
from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from PIL import Image

from bulletins.mail import Attachment, attachments
from bulletins.model import Kind, Mode
from bulletins.polygons import read_polygons, rows_for
from bulletins.reader import read
from bulletins.wrappers import content_of, is_zip, leaves, parse_mail
from contacts.models import Country
from core.containment import contained, each
from inbound.models import Mail, Product
from logbook.log import record
from sop.models import Bulletin, Receipt, Submission
from sop.receiving import bulky
from sop.receiving.matching import SAME_ORIGIN

MAX_PRODUCTS = 40  # of one e-mail; the rest can be had by downloading the e-mail itself
MAX_PIXELS = 40_000_000
LONGEST_EVENT = timedelta(days=2)
MAX_TABLE_BYTES = 1024 * 1024
DOWNLOAD = "application/octet-stream"
KMZ = "application/vnd.google-earth.kmz"
_PICTURES = {"PNG": "image/png", "JPEG": "image/jpeg", "GIF": "image/gif"}


def note_mail(bulletin: Bulletin, receipt: Receipt) -> None:
    """Runs while a bulletin is being filed, so the slow unpacking is left to `unpack_waiting`."""
    submission = receipt.submission
    if parse_mail(bytes(submission.raw[:100_000])):
        mail, _new = Mail.objects.get_or_create(submission=submission, defaults={"bulletin": bulletin})
        if bulletin.event_id and mail.bulletin_id != bulletin.pk:
            Mail.objects.filter(pk=mail.pk).update(bulletin=bulletin)


def bulletin_for(raw: bytes) -> Bulletin | None:
    """For an e-mail that holds no bulletin, but products for a known earthquake: that event's latest bulletin."""
    if is_slow_to_read(raw) or read(raw)[0].kind is not Kind.UNREADABLE:
        return None
    tables = (read_polygons(part.content[:MAX_TABLE_BYTES]) for part in _parts(raw))
    origin = next((table.origin for table in tables if table and table.origin), None)
    if origin is None or abs(timezone.now() - origin) > LONGEST_EVENT:
        return None
    near = Bulletin.objects.filter(origin__range=(origin - SAME_ORIGIN, origin + SAME_ORIGIN), trusted=True, scope="")
    fits = list(near.filter(mode__in=[Mode.LIVE, Mode.EXERCISE]).exclude(event=None).defer("text"))
    return fits[-1] if len({bulletin.event_id for bulletin in fits}) == 1 else None


def join(submission: Submission, bulletin: Bulletin) -> None:
    """Add an e-mail that has only products to the event, so that it is not filed as unreadable and raises no alarm."""
    Submission.objects.filter(pk=submission.pk).update(read_at=timezone.now())
    Mail.objects.create(submission=submission, bulletin=bulletin)


def unpack_waiting() -> None:
    each(list(Mail.objects.filter(unpacked=False).values_list("pk", flat=True)), _unpack)


def _unpack(pk: int) -> None:
    mail = Mail.objects.select_related("submission", "bulletin__event").get(pk=pk)
    raw = bytes(mail.submission.raw)
    found = [_kept(mail, Attachment("message.eml", "", raw))]
    if not is_slow_to_read(raw):
        with contained(f"Unpacking submission {mail.submission_id}"):
            found = [_product(mail, part) for part in _parts(raw)]
    with transaction.atomic():
        if Mail.objects.filter(pk=pk, unpacked=False).update(unpacked=True) and found:
            Product.objects.bulk_create(found)
            _log(mail, found)


def is_slow_to_read(raw: bytes) -> bool:
    """Whether reading it here would keep a worker from a warning. The centre's e-mail with maps is not."""
    return bulky.at_a_glance(raw, trusted=True)


def _log(mail: Mail, found: list[Product]) -> None:
    with Country.current().localised():
        summary = _("Attachments came with %(bulletin)s: %(names)s")
        summary %= {"bulletin": mail.bulletin, "names": ", ".join(product.filename for product in found)}
    record("products.received", summary, topic=mail.bulletin.event.topic if mail.bulletin.event else "")


def _parts(raw: bytes) -> list[Attachment]:
    """The attachments, and a polygon table that was written in the body."""
    parts, message = attachments(raw), parse_mail(raw)
    for leaf in leaves(message) if message else ():
        body = content_of(leaf) if leaf.get_content_type() == "text/plain" else b""
        if all(body != part.content for part in parts) and read_polygons(body[:MAX_TABLE_BYTES]):
            parts.insert(0, Attachment("polygon-table.txt", "text/plain", body))
    return parts if len(parts) <= MAX_PRODUCTS else [*parts[:MAX_PRODUCTS], Attachment("message.eml", "", raw)]


def _kept(mail: Mail, part: Attachment) -> Product:
    return Product(
        mail=mail,
        kind=Product.Kind.UNREAD,
        filename=part.filename,
        media_type=DOWNLOAD,
        content=part.content,
        size=len(part.content),
        digest=hashlib.sha256(part.content).hexdigest(),
    )


def _product(mail: Mail, part: Attachment) -> Product:
    product = _kept(mail, part)
    if media_type := _picture_type(part.content):
        product.kind, product.media_type = Product.Kind.MAP, media_type
    elif _is_kmz(part.content):
        product.kind, product.media_type = Product.Kind.KMZ, KMZ
    elif product.size <= MAX_TABLE_BYTES and (table := read_polygons(part.content)):
        product.kind, product.origin = Product.Kind.TABLE, table.origin
        product.our_rows = [asdict(row) for row in rows_for(table, Country.current().territory)]
    return product


def _picture_type(content: bytes) -> str | None:
    """The media type, or None unless the whole picture decodes: a truncated map could omit our coast."""
    try:
        with Image.open(io.BytesIO(content), formats=list(_PICTURES)) as picture:
            if picture.width * picture.height > MAX_PIXELS:
                return None
            picture.load()
            return _PICTURES.get(picture.format or "")
    except Exception:  # each decoder raises its own exception types
        return None


def _is_kmz(content: bytes) -> bool:
    try:
        names = zipfile.ZipFile(io.BytesIO(content)).namelist() if is_zip(content) else []
    except (zipfile.BadZipFile, ValueError, OSError, RuntimeError):
        return False
    return any(name.lower().endswith(".kml") for name in names)
