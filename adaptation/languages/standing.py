"""How complete an added language is, and what a territory is offered."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.utils import translation
from django.utils.translation import gettext as _

from contacts import languages
from contacts.languages import loaded, phrases
from contacts.languages.voices import voice_of
from contacts.models import Country, Language, ScriptVersion
from contacts.script_texts import SCRIPTS


@dataclass(frozen=True)
class Part:
    key: str
    title: str
    total: int
    unchecked: int  # drafts
    missing: int  # with neither the Director's wording nor a checked draft


def parts(language: Language, *, once_checked: bool = False) -> list[Part]:
    unchecked = set(language.unchecked_drafts)
    worded = set(language.wording) | (unchecked if once_checked else set())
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


def gaps(language: Language) -> list[str]:
    """Sentences on what a check would leave with no wording, and what follows from that."""
    counted = parts(language, once_checked=True)
    if not (empty := sum(part.missing for part in counted)):
        return []
    values = {
        "empty": empty,
        "total": sum(part.total for part in counted),
        "fallback": language.get_fallback_display(),
        "scripts": len(language.scripts_lacking(language.wording | language.unchecked_drafts)),
        "all": len(SCRIPTS),
        "spoken": languages.every_name()[languages.spoken_instead(language.code)],
    }
    found = [_("Strings with no wording: %(empty)d of %(total)d. Texts, e-mails and pages have those in %(fallback)s.")]
    if values["scripts"]:
        found.append(_("Scripts with no wording: %(scripts)d of %(all)d. Calls are spoken in %(spoken)s."))
    elif voice_of(language.code):
        found.append(_("In a call, this language's voice reads any such string, and may be hard to understand."))
    found.append(_("A CAP message that needs any of them goes in %(fallback)s in place of this language."))
    return [each % values for each in found]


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
