"""Previewing, checking and storing the Director's wording of a script."""

from dataclasses import dataclass
from datetime import timedelta
from functools import partial

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from adaptation import placeholders
from adaptation.languages.editing import restamp
from adaptation.languages.standing import proofing
from bulletins.model import Level, Mode
from contacts import languages
from contacts.levels import LEVEL_NAMES, level_values
from contacts.models import Country, ScriptVersion, Staff, VulnerableArea
from contacts.script_texts import PLACEHOLDERS, SCRIPTS
from contacts.scripts import editable, fill, script_book
from contacts.text import tidy
from dispatch import config
from dispatch.models import Notification
from dispatch.wording import marking, sms
from logbook.log import record
from sop.models import Action, Event, Source
from sop.rules.audience import levels_of_script
from sop.telling import wording

LONGEST_FULL_FORM = 1200  # about 90 seconds when it is read out, and a call reads it twice
USUAL_ADDRESS = "https://tsunami.example.org"


@dataclass(frozen=True)
class Preview:
    sms: str
    length: int  # of the text before truncation, plus the link
    full: str
    problems: dict[str, list[str]]

    @property
    def fits(self) -> bool:
        return self.length <= sms.SEGMENT


def preview(key: str, language: str, short: str, full: str) -> Preview:
    """Fills each placeholder with its longest possible value, so that what fits here fits in a real event."""
    for_drills = key in SCRIPTS and SCRIPTS[key].for_drills
    mode = Mode.DRILL if for_drills else Mode.LIVE
    link = (config.public_url() or USUAL_ADDRESS) + Notification(token="x" * 16).path
    country = Country.current()
    with proofing(language):
        values, word = _longest_values(country, key), marking.word(Mode.DRILL, language)
        words = marking.marked(fill(short, values), mode, language)
    length = sms.length(f"{sms.plain(words)} {link}")
    problems = {name: _problems(for_drills, word, text) for name, text in (("short", short), ("full", full))}
    if length > sms.SEGMENT:
        too_long = _("With its link it is too long for one SMS. Characters to take out: %(count)d.")
        problems["short"].append(too_long % {"count": length - sms.SEGMENT})
    if len(full) > LONGEST_FULL_FORM:
        problems["full"].append(
            _("It is too long for a call. Keep it to %(count)d characters.") % {"count": LONGEST_FULL_FORM}
        )
    found = {name: causes for name, causes in problems.items() if causes}
    text = sms.compose(words, link)
    if (fallback := languages.fallback_of(language)) != language and sms.letters_lost(words):
        text = _("One SMS cannot carry these letters, so the text goes in %(language)s.")
        text %= {"language": languages.names()[fallback]}
    return Preview(text, length, fill(full, values), found)


@transaction.atomic
def revise(key: str, language: str, short: str, full: str, by: Staff) -> None:
    """Store a new version, or raise ValidationError. Events that are running keep the one they began with."""
    if problems := preview(key, language, short, full).problems:
        raise ValidationError({name: [*causes] for name, causes in problems.items()})
    before, after = script_book().get(key, {}).get(language), {"short": short, "full": full}
    if before is None or any(tidy(before[name]) != tidy(text) for name, text in after.items()):
        ScriptVersion.objects.create(key=key, language=language, created_by=by, **after)
        if languages.fallback_of(language) != language:  # it may be the last script that its calls were waiting for
            restamp()
        summary = _("Reworded the script “%(title)s” (%(language)s)") % {
            "title": editable()[key].title,
            "language": language,
        }
        record("script.revised", summary, by=by, topic=f"script:{key}", language=language, before=before, after=after)


def _problems(for_drills: bool, word: str, text: str) -> list[str]:
    found = placeholders.problems(text, PLACEHOLDERS)
    if for_drills and not marking.begins_with(text, word):
        found.append(_("A drill script must begin with the word %(word)s.") % {"word": word})
    for each in () if for_drills else {word, *marking.WORDS[Mode.DRILL].values()}:
        if marking.begins_with(text, each):
            found.append(_("This script is for a real event, so it cannot begin with %(word)s.") % {"word": each})
    return found


def _longest_values(country: Country, key: str) -> dict[str, str]:
    """Zones go by their number here, as they do in any text that has no room for their names."""
    now, areas = timezone.now(), list(VulnerableArea.objects.values("name"))
    volcano = {"volcano": "Kick 'em Jenny", "colour": "orange", "radius_km": 5}
    sample = partial(Event, magnitude=8.4, location="Leeward Islands")
    notice = Event(source=Source.VOLCANO, volcano=volcano, note=_("An eruption may begin within a day."))
    events = [
        sample(level=level, first_arrival=arrival)
        for level in Level
        for arrival in (now + timedelta(minutes=20), now + timedelta(hours=5), now, None)
    ]
    samples = [
        wording.script_values(event, country, action, areas) | level_values(country, level)
        for event in ([notice] if key.startswith("volcano") else events)
        for action in (Action.EVACUATE_ALL, Action.EVACUATE_AREAS)
        for level in _levels_of(key)
    ]
    return {name: max((sample[name] for sample in samples), key=len) for name in samples[0]}


def _levels_of(key: str) -> list[str]:
    """The levels that a script can go out under."""
    return (
        [level.key for level in levels_of_script(key)]
        or [level for level in LEVEL_NAMES if key.endswith(level)]
        or [*LEVEL_NAMES]
    )
