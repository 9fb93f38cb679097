"""The scripts in force, and filling them in."""

import re
from collections.abc import Mapping
from dataclasses import replace

from django.utils import translation
from django.utils.translation import gettext_lazy as _

from contacts import languages
from contacts.languages import loaded
from contacts.models import Contact, Country, PartnerGroup, ScriptVersion
from contacts.script_texts import SCRIPTS, Script

# key -> language -> "short" or "full" -> text
ScriptBook = dict[str, dict[str, dict[str, str]]]

PLACEHOLDER = re.compile(r"\{(\w+)\}")


# For each occasion on which a group can have wording of its own: its label, and the script to start from.
GROUP_OCCASIONS = {
    "watch": (_("Watch"), "watch_authorities"),
    "advisory": (_("Clear beaches and harbours"), "clear_authorities"),
    "warning": (_("Evacuate"), "evacuate_authorities"),
    "all_clear": (_("All clear"), "all_clear"),
}


def group_key(group_id: int, occasion: str) -> str:
    return f"group-{group_id}-{occasion}"


def editable() -> dict[str, Script]:
    """Ours, and those that each group can have."""
    return SCRIPTS | {
        group_key(group.pk, occasion): replace(SCRIPTS[key], title=f"{group}: {label}")
        for group in PartnerGroup.objects.all()
        for occasion, (label, key) in GROUP_OCCASIONS.items()
    }


def script_book() -> ScriptBook:
    """Every script in every language: the Director's newest wording, or else ours. A group has only what was saved."""
    book: ScriptBook = {key: {} for key in SCRIPTS}
    country = Country.objects.only("name", "wording_stamp").first()
    versions = list(ScriptVersion.objects.filter(key__in=editable()))
    for language in languages.names():  # the staff's come first, so an added one finds its fallback's
        with translation.override(language):
            for key, script in SCRIPTS.items():
                book[key][language] = script.shipped(country.name if country else "")
                if not has_wording(script, language):
                    book[key][language] = book[key][languages.fallback_of(language)]
        for version in (each for each in versions if each.language == language):
            book.setdefault(version.key, {})[language] = {"short": version.short, "full": version.full}
    return book


def has_wording(script: Script, language: str) -> bool:
    """An added language needs both forms, or a partner's text and page would be in different languages."""
    added = loaded.catalogue(language)
    return added is None or all(form in added.wording for form in script.english())


def languages_in_use(country: Country) -> list[str]:
    """The country's, and then any other in which a partner is reached."""
    of_partners = Contact.objects.active().exclude(language="").order_by("language").values_list("language", flat=True)
    written = [*map(languages.usable, [country.language, *country.languages, *of_partners.distinct()])]
    return list(dict.fromkeys([*written, *map(languages.spoken_for, written)]))


def fill(text: str, values: Mapping[str, str]) -> str:
    """Put values in place of {placeholders}. It never raises: a stray brace must not stop a warning."""
    return re.sub(r"[ \t]+", " ", PLACEHOLDER.sub(lambda found: values.get(found[1], found[0]), text)).strip()
