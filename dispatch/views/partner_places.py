"""The safe places on a partner's page: those of their zones, or of all if they have none."""

from collections.abc import Iterable
from itertools import groupby

from django.template.loader import render_to_string

from contacts.models import Contact, SafePlace
from contacts.safe_places.listing import foremost, numbered
from contacts.safe_places.withholding import withheld
from core.containment import contained
from dispatch.models import Notification

MOST_SHOWN = 100  # shared among the zones, so that the page stays quick on a poor connection
LEAST_FOR_A_ZONE = 2
MOST_UNFOLDED = 6


def panel(notifications: Iterable[Notification], language: str) -> str:
    """Empty if there is none, or if it fails: the message must still be read and acknowledged."""
    with contained("Listing a partner's safe places"):
        return _panel([each.contact for each in notifications if each.contact], language)
    return ""


def _panel(partners: list[Contact], language: str) -> str:
    if not partners:
        return ""
    ties = [list(partner.tied_areas.values_list("pk", flat=True)) for partner in partners]
    places = SafePlace.objects.select_related("zone").defer("zone__outline").order_by("zone__name", "zone_id")
    if all(ties):
        places = places.filter(zone__in=[pk for zones in ties for pk in zones])
    by_zone = [(zone, foremost(numbered(own))) for zone, own in groupby(places, lambda place: place.zone)]
    if not by_zone:
        return ""
    most = MOST_SHOWN if len(places) <= MOST_SHOWN else max(LEAST_FOR_A_ZONE, MOST_SHOWN // len(by_zone))
    unsafe, zones = withheld(), []
    for zone, own in by_zone:
        own.sort(key=lambda pair: pair[1].pk in unsafe)  # the last to be shown, and the first to be left out
        zones.append((zone, sorted(own[:most], key=lambda pair: (pair[1].pk in unsafe, pair[0])), len(own[most:])))
    context = {
        "zones": zones,
        "withheld": unsafe,
        "is_open": len(places) <= MOST_UNFOLDED,
        "language": language,
    }
    return render_to_string("dispatch/_partner_places.html", context)
