"""The Atom feeds: one of real messages, and one of drills and exercises."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from uuid import NAMESPACE_URL, uuid5
from xml.etree.ElementTree import Element, SubElement

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from contacts.models import Country
from publish import cap
from publish.models import CapMessage, CapStatus

LISTED_FOR = timedelta(hours=48)
MOST_ENTRIES = 100
_NEVER = datetime(2000, 1, 1, tzinfo=UTC)


def listed(status: str) -> list[CapMessage]:
    """Newest first."""
    now = timezone.now()
    recent = CapMessage.objects.filter(Q(sent__gt=now - LISTED_FOR) | Q(expires__gt=now), status=status)
    return list(recent.defer("xml").order_by("-pk")[:MOST_ENTRIES])


def feed(
    country: Country,
    status: str,
    messages: Sequence[CapMessage],
    last_sent: datetime | None,
    base: str,
    written: datetime | None = None,
) -> str:
    actual = status == CapStatus.ACTUAL
    with translation.override(country.language):
        title = _("Tsunami alerts for %(country)s") if actual else _("Tsunami drills in %(country)s: not real alerts")
        subtitle = _("Written at %(time)s. It is written again every minute, so an older copy may be out of date.")
    root = Element("feed", {"xmlns": "http://www.w3.org/2005/Atom", "xml:lang": country.language})
    cap.add(root, "id", _urn(f"{country.code}/{status}"))
    cap.add(root, "title", title % {"country": country.name})
    cap.add(root, "subtitle", subtitle % {"time": _moment((written or timezone.now()).replace(second=0))})
    cap.add(root, "updated", _moment(last_sent or _NEVER))
    cap.add(SubElement(root, "author"), "name", country.focal_point_name)
    own = base + reverse("publish:feed" if actual else "publish:exercise_feed")
    SubElement(root, "link", rel="self", type="application/atom+xml", href=own)
    for message in messages:
        entry = SubElement(root, "entry")
        cap.add(entry, "id", _urn(message.identifier))
        cap.add(entry, "title", message.headline)
        cap.add(entry, "updated", _moment(message.sent))
        SubElement(entry, "link", rel="alternate", type=cap.MEDIA_TYPE, href=base + message.get_absolute_url())
        SubElement(entry, "category", term=message.kind)
    return cap.serialise(root)


def _urn(name: str) -> str:
    """An id that stays the same when the public address changes."""
    return uuid5(NAMESPACE_URL, f"twfp:{name}").urn


def _moment(value: datetime) -> str:
    return f"{value.astimezone(UTC):%Y-%m-%dT%H:%M:%S}Z"
