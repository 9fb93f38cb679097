"""A public statement's words in the active language, as they are stored."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from bulletins.model import Mode, iso
from contacts.levels import level_name
from contacts.models import Country
from dispatch.wording.marking import marked
from publish import wording
from publish.wording import Section, Words
from sop.models import Action
from sop.rules.position import PublicLevel
from sop.telling.statements import Statement
from sop.tracking import positions


@dataclass(frozen=True)
class Content:
    """What a statement says, in no language yet."""

    country: Country
    mode: str
    names: Mapping[int, str]  # of the zones
    statements: Sequence[Statement]  # where two give a zone the same level, the first speaks for it
    own_words: str = ""
    is_message: bool = False  # an officer's words by themselves
    assessing: bool = False


def frozen(content: Content) -> dict[str, Any]:
    language = translation.get_language()
    parts = list(_parts(content))
    if content.is_message and not any(part["level"] >= PublicLevel.WATCH for part in parts):
        headline = marked(_("Message from the tsunami duty officer"), content.mode, language)
    else:
        headline = ""  # that of the reader's strongest part
    own_words = content.own_words and marked(content.own_words, content.mode, language)
    return {"language": language, "headline": headline, "own_words": own_words, "parts": parts}


def _parts(content: Content) -> Iterator[dict[str, Any]]:
    """Strongest first. Each zone is in one part at most, so no part contradicts another."""
    found = [(each, section) for each in content.statements for section in wording.sections_on_page(each)]
    left = set(content.names)
    for statement, section in sorted(found, key=lambda pair: -pair[1].level):
        zones = left & (section.zones or left)
        if zones:
            left -= zones
            whole = zones == content.names.keys()
            yield _part(content, statement, replace(section, zones=frozenset(() if whole else zones)))
    if content.assessing and left == content.names.keys():
        words = wording.assessing(content.country)
        yield _stored(PublicLevel.ASSESSING, level_name(content.country, "information"), "assessing", words, [])


def _part(content: Content, statement: Statement, section: Section) -> dict[str, Any]:
    words, decision = wording.words_of(statement, section, on_page=True), statement.decision
    if content.mode != Mode.LIVE:  # nothing of a rehearsal may look like a level
        return _stored(PublicLevel.NONE, words.event, "drill", words, [])
    zones = [
        {"id": zone, "name": positions.label(zone, content.names), "first_arrival": _arrival(statement, section, zone)}
        for zone in content.names
        if zone in (section.zones or content.names)
    ]
    if statement.others and not (section.level and decision.in_doubt):
        tone, name = "guarded", _("A threat still stands")
    elif section.level:
        tone, name = section.action if decision.in_doubt else "no_threat", words.event
    else:
        endings: dict[str, str] = {Action.CANCEL: _("Alert cancelled"), Action.RETRACTION: _("False alarm")}
        tone, name = section.action, endings.get(section.action) or _("All clear")
    return _stored(section.level, name, tone, words, zones) | {"everywhere": not section.zones}


def _stored(level: PublicLevel, name: str, tone: str, words: Words, zones: list[dict[str, Any]]) -> dict[str, Any]:
    return {
        "level": int(level),
        "level_name": name,
        "tone": str(tone),
        "headline": words.headline,
        "instruction": words.instruction,
        "zones": zones,
        "everywhere": True,
    }


def _arrival(statement: Statement, section: Section, zone: int) -> str | None:
    if section.level < PublicLevel.WATCH or not statement.decision.first_arrival:
        return None
    rows = statement.arrivals_in([zone])
    return iso(rows[0].time if rows else statement.decision.first_arrival)
