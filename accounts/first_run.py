"""Setting up: the country and its first account, from the command line or behind a one-time link."""

from datetime import timedelta

from django.core import signing
from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from contacts.country import create_country, in_main_language
from contacts.models import Country, Role, Staff
from logbook.log import record

LINK_LIFE = timedelta(hours=24)
_SALT = "accounts.first_run"


def is_set_up() -> bool:
    return Country.objects.exists()


def link(base_url: str) -> str:
    """The address of the first-run page. It stops working once the country is created."""
    token = signing.TimestampSigner(salt=_SALT, sep=".").sign("0")
    return base_url.rstrip("/") + reverse("accounts:first_run", args=[token])


def opens(token: str) -> bool:
    try:
        signing.TimestampSigner(salt=_SALT, sep=".").unsign(token, max_age=LINK_LIFE)
    except signing.BadSignature:
        return False
    return not is_set_up()


@transaction.atomic
def set_up(code: str, username: str, password: str, **settings: object) -> Staff:
    country = create_country(code, **settings)
    with in_main_language():
        summary = _("Set up for %(country)s") % {"country": country}
    record("country.created", summary, standing_order=country.standing_order, hold_off=country.hold_off)
    return add_director(username, password)


@transaction.atomic
def add_director(username: str, password: str) -> Staff:
    director = Staff(username=Staff.normalize_username(username), role=Role.DIRECTOR)
    director.set_password(password)
    director.save()
    with in_main_language():
        record("account.created", _("Director's account “%(name)s” created") % {"name": director.username})
    return director
