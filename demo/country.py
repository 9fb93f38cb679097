"""The sample country: making it, keeping its roster full, and starting it afresh."""

import tomllib
from datetime import datetime, time, timedelta
from importlib.resources import files

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.core.cache import cache
from django.core.management.color import no_style
from django.db import connection, transaction
from django.utils import timezone

from contacts.country import create_country
from contacts.models import Contact, Country, SafePlace, Shift, Staff, VulnerableArea
from demo import earthquakes
from logbook import guard
from publish.models import HandPosting, SiteSettings
from reports import sample_data

PASSWORD = "tsunami demo"
ROSTER_DAYS = 35
# Tables that describe the program and its worker, and not the country.
_KEPT = {"django_content_type", "auth_permission", "core_workerrun"}


@transaction.atomic
def prepare() -> None:
    """Make the country unless an earlier run did."""
    if not Country.objects.exists():
        _create()
    _fill_roster()
    earthquakes.fill_list()


def start_afresh() -> None:
    if not settings.TWFP_DEMO:
        raise RuntimeError("Only the demo's data may be wiped.")
    tables = set(connection.introspection.django_table_names(only_existing=True)) - _KEPT
    with transaction.atomic():
        # Sequences are not reset, so a send that is still in flight cannot update a new row with its old id.
        with guard.lifted(connection):
            connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), sorted(tables)))
        prepare()
    cache.clear()


def _create() -> None:
    sample = tomllib.loads((files("demo") / "data" / "barbados.toml").read_text(encoding="utf-8"))
    create_country("BB", **sample["country"])
    password = make_password(PASSWORD)
    Staff.objects.bulk_create(Staff(password=password, **person) for person in sample["staff"])
    Contact.objects.bulk_create(Contact(confirmed_at=timezone.now(), **contact) for contact in sample["contacts"])
    for row in sample["areas"]:
        outline = [[*row["outline"], row["outline"][0]]]
        area = VulnerableArea.objects.create(name=row["name"], outline=outline, population=row["population"])
        SafePlace.objects.bulk_create(SafePlace(zone=area, **place) for place in row["places"])
        area.devices.set(Contact.objects.filter(organisation__in=row["devices"]))
    HandPosting.objects.create(is_on=True, places="Facebook page\nFishers' WhatsApp group")
    SiteSettings.objects.create(pk=1, shows_zones=True)
    sample_data.create()


def _fill_roster() -> None:
    """Whoever tries the demo is the primary, at any hour."""
    staff = Staff.objects.filter(is_active=True).in_bulk(field_name="username")
    if "officer" not in staff:
        return
    zone = Country.current().zone
    today = datetime.combine(timezone.localdate(timezone=zone), time(), zone)
    last = Shift.objects.order_by("ends").last()
    starts = max(today, last.ends) if last else today
    while starts < today + timedelta(days=ROSTER_DAYS):
        ends = starts + timedelta(days=7)
        Shift.objects.create(starts=starts, ends=ends, primary=staff["officer"], alternate=staff.get("alternate"))
        starts = ends
