"""What the public levels are called. The Director can rename them, because countries rank the names differently."""

import re

from django.utils import translation
from django.utils.translation import gettext_lazy as _

from contacts.models import Country

LONGEST_NAME = 25  # it goes in every text
LONGEST_BETWEEN_UPDATES = 360  # minutes
_NAMES_THE_HAZARD = re.compile("so?unami|maremoto", re.IGNORECASE)

LEVEL_NAMES = {
    "information": _("Tsunami information"),
    "watch": _("Tsunami watch"),
    "advisory": _("Tsunami advisory"),
    "warning": _("Tsunami warning"),
}
LEVEL_MEANINGS = {
    "information": _("What is known so far, or that there is no threat"),
    "watch": _("Get ready"),
    "advisory": _("Leave the water, beaches and harbours"),
    "warning": _("Evacuate"),
}


def level_name(country: Country, level: str) -> str:
    """In the active language, as it begins a sentence."""
    name = str(country.level_names.get(level, {}).get(translation.get_language()) or LEVEL_NAMES.get(level, ""))
    if name and not _NAMES_THE_HAZARD.search(name):  # "Red alert" does not say what to run from
        name = f"{name} (tsunami)"
    return name[:1].upper() + name[1:]


def level_values(country: Country, level: str) -> dict[str, str]:
    """The scripts' placeholders for a level's name."""
    name = level_name(country, level)
    return {"Alert": name, "ALERT": name.upper(), "alert": name if name.isupper() else name[:1].lower() + name[1:]}
