"""What the printed manual holds, and whether the last printing is still up to date."""

import hashlib
import json
from dataclasses import asdict
from datetime import timedelta

from django.db import transaction
from django.db.models import Prefetch
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from adaptation.models import FocalPoint, Printing
from contacts import changes, directory
from contacts.models import Contact, Country, Role, Staff, VulnerableArea
from contacts.script_texts import SCRIPTS
from contacts.scripts import languages_in_use, script_book
from logbook.log import record
from sop.protocol import procedures

ONE_GO = timedelta(seconds=15)
PARTS = {
    "country": gettext_lazy("the country's settings"),
    "procedures": gettext_lazy("the procedures"),
    "partners": gettext_lazy("the partners"),
    "areas": gettext_lazy("the vulnerable areas"),
    "places": gettext_lazy("the safe places"),
    "scripts": gettext_lazy("the scripts"),
    "staff": gettext_lazy("the staff"),
    "focal_point": gettext_lazy("the focal point's details"),
}


class Manual:
    """Everything that the manual prints, read once, so that its digests are those of the pages made."""

    def __init__(self) -> None:
        self.at = timezone.now()
        self.country = Country.current()
        self.procedures = procedures.current()
        self.partners = directory.by_priority(Contact.objects.active())
        devices = Prefetch("devices", Contact.objects.active())
        self.areas = list(VulnerableArea.objects.prefetch_related(devices, "safe_places"))
        self.places = [place for area in self.areas for place in area.safe_places.all()]
        self.book = script_book()
        self.languages = languages_in_use(self.country)
        self.staff = list(Staff.objects.filter(is_active=True).exclude(role=Role.OBSERVER))
        self.focal_point = FocalPoint.current()

    def digests(self) -> dict[str, str]:
        country = self.country
        parts = {
            "country": [procedures.names(country), country.code, country.time_zone, country.ptwc_phone_confirmed],
            "procedures": asdict(self.procedures),
            "partners": [_printed(partner) for partner in self.partners],
            "areas": [
                country.areas_complete,
                [[_set_in(area), [device.pk for device in area.devices.all()]] for area in self.areas],
            ],
            "scripts": [{key: self.book[key][language]["full"] for key in SCRIPTS} for language in self.languages],
            "staff": [[str(p), p.title, p.role, p.is_deputy, p.mobile, p.phone] for p in self.staff],
            "focal_point": changes.snapshot(self.focal_point),
        }
        if self.places:
            parts["places"] = [changes.snapshot(place) for place in self.places]
        return {
            name: hashlib.sha256(json.dumps(part, sort_keys=True).encode()).hexdigest() for name, part in parts.items()
        }


def _set_in(area: VulnerableArea) -> dict[str, object]:
    """With no unknown population, so that a manual printed by an earlier release stays current."""
    return {name: value for name, value in changes.snapshot(area).items() if value is not None}


@transaction.atomic
def record_printing(manual: Manual, by: Staff, language: str) -> None:
    printing = {"by": by, "language": language, "digests": manual.digests()}
    # A PDF takes so long that a second click is handled beside the first.
    if Printing.objects.filter(at__range=(manual.at - ONE_GO, manual.at + ONE_GO), **printing).exists():
        return
    Printing.objects.create(at=manual.at, **printing)
    record("manual.printed", _("Printed the manual"), by=by, language=language)


def staleness() -> str:
    """Why the printed manual is out of date, or "" if it is current."""
    last = Printing.objects.last()
    if last is None:
        return _("The manual has not been printed.")
    manual = Manual()
    digests = manual.digests()
    changed = [str(PARTS[name]) for name in PARTS if last.digests.get(name) != digests.get(name)]
    if not changed:
        return ""
    return _("The manual printed on %(day)s is out of date. Changed since: %(parts)s.") % {
        "day": date_format(last.at.astimezone(manual.country.zone), "DATE_FORMAT"),
        "parts": ", ".join(changed),
    }


def _printed(partner: Contact) -> dict[str, object]:
    """A change to what the manual does not show leaves it up to date."""
    details = changes.snapshot(partner) | {"webhook_url": ""}
    del details["whatsapp"]
    return details
