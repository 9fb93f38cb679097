"""Whether each added language has wording for all that is sent in it."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from adaptation.languages import standing
from contacts import languages
from contacts.languages.voices import voice_of
from contacts.models import Contact, Country, Language
from operations.readiness.check import Check, State


def added_languages() -> Iterator[Check]:
    offer, added = standing.offer(Country.current()), list(Language.objects.exclude(checked_at=None))
    in_use = [each.name for each in added if each.in_use]
    troubles = [trouble for language in added for trouble in _troubles(language)]
    usual = _("In use: %(languages)s.") % {"languages": ", ".join(in_use)} if in_use else ""
    yield Check(
        "languages",
        _("Added languages"),
        State.WARNING if troubles else State.GOOD if in_use else State.OFF,
        " ".join(filter(None, [usual, *troubles, offer])) or _("Messages go in English, Spanish or French."),
        _("Complete the wording, and mark it as checked.") if troubles else "",
        "adaptation:languages",
    )


def _troubles(language: Language) -> Iterator[str]:
    values = {"language": language, "fallback": language.get_fallback_display()}
    if not language.in_use:
        if count := Contact.objects.active().filter(language=language.code).count():
            text = _("%(language)s is withdrawn. Its partners, who now get %(fallback)s: %(count)d.")
            yield text % (values | {"count": count})
        return
    parts = standing.parts(language)
    if count := sum(part.missing for part in parts):
        text = _("Strings with no checked wording in %(language)s, which go in %(fallback)s: %(count)d.")
        yield text % (values | {"count": count})
    if voice_of(language.code) and (spoken := languages.spoken_for(language.code)) != language.code:
        text = _("Calls to those who read %(language)s are in %(spoken)s until all its scripts are worded.")
        yield text % (values | {"spoken": languages.names()[spoken]})
    if count := sum(part.unchecked for part in parts):
        yield _("New or changed drafts in %(language)s, not used until checked: %(count)d.") % (
            values | {"count": count}
        )
