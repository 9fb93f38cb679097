"""Creating the country, with the protocol's general names for its agencies until the Director gives the local ones."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils import translation
from django.utils.translation import gettext as _

from bulletins.territories import TERRITORIES
from contacts.models import Country

_SPANISH = {"CO", "CR", "CU", "DO", "GT", "HN", "MX", "NI", "PA", "PR", "VE"}
_FRENCH = {"BL", "GF", "GP", "HT", "MF", "MQ"}
# Where a territory's name in its own language is not the English one.
_OWN_NAMES = {
    "DO": "República Dominicana",
    "MX": "México",
    "PA": "Panamá",
    "BL": "Saint-Barthélemy",
    "GF": "Guyane",
    "HT": "Haïti",
    "MF": "Saint-Martin",
}


def create_country(code: str, **settings: object) -> Country:
    language = "es" if code in _SPANISH else "fr" if code in _FRENCH else "en"
    defaults = {
        **name_and_zone(code),
        "languages": [language] if language == "en" else [language, "en"],
        **general_names(language),
    }
    return Country.objects.create(code=code, **defaults | settings)


def name_and_zone(code: str) -> dict[str, str]:
    territory = TERRITORIES[code]
    return {"name": _OWN_NAMES.get(code, territory.name), "time_zone": territory.time_zone}


def general_names(language: str) -> dict[str, str]:
    with translation.override(language):
        return {
            "focal_point_name": _("Tsunami Warning Focal Point"),
            "dmo_name": _("Disaster Management Organisation"),
            "police_name": _("Police Force"),
            "fire_name": _("Fire Service"),
            "defence_name": _("Defence Force"),
            "coast_guard_name": _("Coast Guard"),
            "operations_centre_name": _("National Emergency Operations Centre"),
        }


@contextmanager
def in_main_language() -> Iterator[None]:
    """For a log entry that a command or a visitor causes. Neither has chosen a language that the staff read."""
    country = Country.for_languages()
    with translation.override(country.desk_language if country else translation.get_language()):
        yield
