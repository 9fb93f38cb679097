"""How complete an added language is, and what a territory is offered."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.utils import translation
from django.utils.translation import gettext as _

from contacts import languages
from contacts.languages import loaded, phrases
from contacts.models import Country, Language, ScriptVersion
from contacts.script_texts import SCRIPTS


@dataclass(frozen=True)
class Part:
    key: str
    title: str
    total: int
    unchecked: int  # drafts
    missing: int  # with neither the Director's wording nor a checked draft


def parts(language: Language) -> list[Part]:
    worded, unchecked = set(language.wording), set(language.unchecked_drafts)
    own_scripts = set(ScriptVersion.objects.filter(language=language.code).values_list("key", flat=True))
    for key, script in SCRIPTS.items():
        forms = set(script.english())
        if key in own_scripts:
            worded, unchecked = worded | forms, unchecked - forms
        elif not forms <= worded:
            worded -= forms
    return [
        Part(part, str(phrases.PARTS[part]), len(keys), len(unchecked & set(keys)), len(set(keys) - worded))
        for part, keys in phrases.outward().items()
    ]


def offer(country: Country) -> str:
    """A sentence on the territory's own languages that have a draft and are not in use, or ""."""
    in_use = {code.partition("-")[0] for code in languages.names()}
    names = [phrases.DRAFTED[code][0] for code in phrases.offered_in(country.code) if code not in in_use]
    text = _("Model-written drafts are ready to be checked, and are not used until then: %(languages)s.")
    return text % {"languages": ", ".join(names)} if names else ""


@contextmanager
def proofing(code: str) -> Iterator[None]:
    """Activate a language as it would read if its drafts were checked now. Nothing may be sent from inside."""
    added = Language.objects.filter(code=code).first() if code in loaded.added() else None
    with loaded.trying(added.catalogue(with_drafts=True)) if added else translation.override(code):
        yield
