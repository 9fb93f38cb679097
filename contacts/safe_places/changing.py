"""Changing a safe place. Every change is logged."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from contacts import changes
from contacts.models import SafePlace, VulnerableArea
from contacts.text import folded

MOST_IN_A_ZONE = 99  # so that a number fits its sign on the map


def too_many(zone: VulnerableArea) -> str:
    return _("%(zone)s would have more than %(limit)d places. Divide the zone.") % {
        "zone": zone.name,
        "limit": MOST_IN_A_ZONE,
    }


@transaction.atomic
def save_place(place: SafePlace, by: object) -> None:
    """A name is used once in a zone, because an import finds a place by it."""
    zone = VulnerableArea.objects.select_for_update(no_key=True).filter(pk=place.zone_id).first()
    if zone is None:
        raise ValidationError(_("While your page was open, someone else removed this area."))
    others = list(zone.safe_places.exclude(pk=place.pk).values_list("name", flat=True))
    if folded(place.name) in map(folded, others):
        raise ValidationError(_("%(zone)s already has a place with this name.") % {"zone": zone.name})
    if len(others) >= MOST_IN_A_ZONE:
        raise ValidationError(too_many(zone))
    changes.save(place, by)


@transaction.atomic
def remove_place(place: SafePlace, by: object) -> None:
    gone = changes.differences(changes.snapshot(place), {})
    changes.entry(place, "removed", _("Removed %(name)s") % {"name": place}, by, gone).save()
    place.delete()
