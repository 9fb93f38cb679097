"""The few words of the public pages that are not in their templates."""

from django.utils.translation import gettext as _

from contacts.levels import level_name
from contacts.models import Country, SafePlace
from sop.rules.position import PublicLevel


def level_names(country: Country) -> dict[PublicLevel, str]:
    named = {level: level_name(country, level.key) for level in PublicLevel}
    return named | {PublicLevel.NONE: _("No alert"), PublicLevel.ASSESSING: _("Being assessed")}


def meanings(country: Country) -> list[tuple[str, str, str]]:
    """Each level that asks something of the public: its key, its name and what to do."""
    actions = {
        "warning": _("Evacuate"),
        "advisory": _("Leave the water, beaches and harbours"),
        "watch": _("Get ready"),
    }
    return [(level, level_name(country, level), action) for level, action in actions.items()]


def kinds() -> dict[str, str]:
    return {
        SafePlace.Kind.ASSEMBLY: _("Assembly point"),
        SafePlace.Kind.SHELTER: _("Shelter"),
        SafePlace.Kind.REFUGE: _("Tall refuge building"),
        SafePlace.Kind.ROUTE: _("Evacuation route"),
    }


def rest() -> str:
    return _("The rest of the coast")


def title(country: Country) -> str:
    return _("Tsunami status for %(country)s") % {"country": country.name}
