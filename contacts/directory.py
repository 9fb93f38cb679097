"""Changing Attachments A to E. Every change is logged."""

import secrets
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import URLValidator
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from contacts import changes
from contacts.models import Attachment, Contact, ContactRole, Country, PartnerGroup, VulnerableArea
from contacts.safe_places.changing import remove_place


def gaps(country: Country) -> Iterator[str]:
    """A sentence for each role or attachment that a checklist notifies but the directory lacks."""
    listed = set(Contact.objects.active().order_by().values_list("attachment", "role").distinct())
    needed = [role for role in ContactRole if country.defence_name or role != ContactRole.DEFENCE]
    if roles := [str(role.label) for role in needed if (Attachment.A, role) not in listed]:
        yield _("Attachment A has nobody for: %(roles)s.") % {"roles": ", ".join(roles)}
    for letter, title in Attachment.choices[1:]:
        if not any(attachment == letter for attachment, _role in listed):
            yield _("Attachment %(letter)s is empty: %(title)s.") % {"letter": letter, "title": title}


def problems(contact: Contact) -> dict[str, str]:
    """Errors that involve several of a partner's fields, keyed by the field to correct."""
    found = {}
    if not contact.reachable:
        found["mobile"] = _(
            "Give at least one way to reach this partner: a number, a radio channel or an e-mail address."
        )
    if contact.role and contact.attachment != Attachment.A:
        found["role"] = _("Only partners in Attachment A have a role.")
    if contact.extension and not (contact.phone and contact.extension.isascii() and contact.extension.isdigit()):
        found["extension"] = _("An extension is digits only, and needs a 24-hour telephone number.")
    if contact.webhook_url:
        try:
            URLValidator(["http", "https"])(contact.webhook_url)
        except ValidationError:
            found["webhook_url"] = _("A webhook address begins with https:// or http://.")
    return found


def by_priority(contacts: Iterable[Contact]) -> list[Contact]:
    """In the protocol's order: by attachment, and the disaster management organisation first."""
    rank = {role: index for index, role in enumerate(ContactRole.values)}
    return sorted(contacts, key=lambda contact: (contact.attachment, rank.get(contact.role, len(rank))))


def settle(contact: Contact) -> None:
    """Update the fields that depend on a partner's details: the recorded failure, WhatsApp and the webhook secret."""
    if not contact.on_whatsapp:
        contact.whatsapp = ""
    if contact.failed_address not in (*contact.numbers, contact.email, contact.webhook_url):
        contact.failure = contact.failed_address = ""
    contact.webhook_secret = (contact.webhook_secret or secrets.token_hex(32)) if contact.webhook_url else ""


@transaction.atomic
def save_contact(
    contact: Contact,
    by: object,
    *,
    zones: Iterable[VulnerableArea] | None = None,
    groups: Iterable[PartnerGroup] | None = None,
) -> None:
    """`zones` and `groups`, if given, replace those that the partner has."""
    settle(contact)
    before: dict[str, list[Any]] = (
        {"zones": [*contact.tied_areas.all()], "groups": [*contact.groups.all()]} if contact.pk else {}
    )
    after: dict[str, list[Any]] = before | {
        name: list(rows) for name, rows in (("zones", zones), ("groups", groups)) if rows is not None
    }
    changes.save(contact, by, also=changes.differences(_names(before), _names(after)))
    contact.areas.clear()
    contact.zones.clear()
    contact.tied_areas.set(after.get("zones", ()))
    contact.groups.set(after.get("groups", ()))


def _names(lists: Mapping[str, Iterable[object]]) -> dict[str, list[str]]:
    return {name: sorted(map(str, rows)) for name, rows in lists.items()}


def retire(contact: Contact, by: object) -> None:
    """The row stays, so that past events and drills still show who was told."""
    _stamp(contact, "retired", _("Retired %(name)s"), by, retired_at=timezone.now())


def restore(contact: Contact, by: object) -> None:
    _stamp(contact, "restored", _("Brought back %(name)s"), by, retired_at=None)


def confirm(contact: Contact, by: object) -> None:
    _stamp(contact, "confirmed", _("The details of %(name)s were confirmed"), by, confirmed_at=timezone.now())


def clear_failure(contact: Contact, by: object) -> None:
    _stamp(contact, "mended", _("The failed number of %(name)s works again"), by, failure="", failed_address="")


def renew_secret(contact: Contact, by: object) -> None:
    _stamp(contact, "rekeyed", _("Made a new webhook secret for %(name)s"), by, webhook_secret=secrets.token_hex(32))


@transaction.atomic
def _stamp(contact: Contact, verb: str, summary: str, by: object, **values: object) -> None:
    for name, value in values.items():
        setattr(contact, name, value)
    contact.save(update_fields=values)
    changes.entry(contact, verb, summary % {"name": contact}, by).save()


@transaction.atomic
def save_area(area: VulnerableArea, by: object, devices: Iterable[Contact] | None = None) -> None:
    """`devices`, if given, replace the area's active devices. Retired ones stay linked, in case they return."""
    before = list(area.devices.filter(retired_at=None)) if area.pk else []
    after = before if devices is None else list(devices)
    cover = changes.differences(_names({"devices": before}), _names({"devices": after}))
    changes.save(area, by, also=cover)
    area.devices.set([*after, *area.devices.exclude(retired_at=None)])


@transaction.atomic
def remove_area(area: VulnerableArea, by: object) -> None:
    for place in area.safe_places.all():
        remove_place(place, by)
    gone = changes.differences(changes.snapshot(area), {})
    changes.entry(area, "removed", _("Removed %(name)s") % {"name": area}, by, gone).save()
    area.delete()
    if not VulnerableArea.objects.exists():
        mark_areas_complete(False, by)


@transaction.atomic
def save_group(group: PartnerGroup, by: object, members: Iterable[Contact]) -> None:
    """Retired members stay, in case they return."""
    before = list(group.members.filter(retired_at=None)) if group.pk else []
    changes.save(group, by, also=changes.differences(_names({"members": before}), _names({"members": members})))
    group.members.set([*members, *group.members.exclude(retired_at=None)])


@transaction.atomic
def remove_group(group: PartnerGroup, by: object) -> None:
    changes.entry(group, "removed", _("Removed %(name)s") % {"name": group}, by).save()
    group.delete()


def mark_areas_complete(complete: bool, by: object) -> None:
    """Once it is complete, an evacuation of the listed areas is recommended in place of all coasts."""
    if complete and not VulnerableArea.objects.exists():
        raise ValidationError(_("List at least one area before you mark Attachment B complete."))
    country = Country.current()
    country.areas_complete = complete
    changes.save(country, by)
