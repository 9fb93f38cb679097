"""The job that reads the centre's KMZ files, so that neither a page nor an alert waits for one."""

from django.db import transaction

from contacts.models import Country
from hazard.models import KmzPicture, KmzReading
from hazard.overlays import child
from hazard.overlays.model import Contents, Unreadable
from inbound.models import Product


def read_waiting() -> None:
    """One file a turn, the newest first. An unverified sender's is never opened."""
    trusted = Product.objects.filter(kind=Product.Kind.KMZ, mail__submission__trusted=True)
    product = trusted.exclude(digest__in=KmzReading.objects.values("digest")).last()
    if product is None:
        return
    home = Country.current().territory.points[0]
    try:
        found, fault = child.kmz(bytes(product.content), (home.latitude, home.longitude)), ""
    except Unreadable as error:
        found, fault = Contents(), str(error)
    shapes = [vars(shape) for shape in found.shapes]
    values = {"shapes": shapes, "left_out": found.left_out, "damaged": found.damaged, "fault": fault}
    with transaction.atomic():
        reading, is_new = KmzReading.objects.get_or_create(digest=product.digest, defaults=values)
        if is_new:  # or another worker was quicker
            KmzPicture.objects.bulk_create(KmzPicture(reading=reading, **vars(each)) for each in found.pictures)
