"""The public's words that are in no template. They are in the active language."""

from django.utils.translation import gettext as _

from contacts.levels import level_name
from contacts.models import Country
from sop.rules.position import PublicLevel


def app_name(country: Country) -> str:
    return _("Tsunami status for %(country)s") % {"country": country.name}


def short_app_name() -> str:
    return _("Tsunami")


def level(country: Country, which: PublicLevel) -> str:
    if which == PublicLevel.ASSESSING:
        return _("Being assessed")
    return level_name(country, which.key) if which else _("No alert")
