"""The public status page. It is built from the decisions, not the CAP messages, so it is right even if CAP fails."""

import json
import logging
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Q
from django.template.loader import render_to_string
from django.utils import timezone

from bulletins.model import Mode, iso
from contacts.models import Country
from dispatch.releasing.holds import rehearsals_held
from dispatch.wording.marking import word
from publish import files, frame, wording
from publish.frame import script as script
from publish.frame import style as style
from publish.models import SiteSettings
from sop.models import Action, Decision, State
from sop.rules.position import PublicLevel
from sop.telling.statements import Statement
from sop.tracking import nation
from sop.tracking.nation import Picture

logger = logging.getLogger(__name__)

MOST_BYTES = 25_000  # with the style sheet and the script, under 30 KB
CHANGES_NAME_AT_MOST = 20  # zones, or the page would outgrow its size
DRILL_SHOWN_FOR = timedelta(hours=2)


@dataclass(frozen=True)
class Item:
    action: str
    at: datetime
    headline: str
    instruction: str
    areas: list[str]
    guarded: bool  # an ending while another threat is open, so it must not suggest safety
    level: PublicLevel = PublicLevel.NONE
    changes: str = ""
    next_update: datetime | None = None
    is_calm: bool = False


@dataclass(frozen=True)
class Position:
    """All of the page's content, so that it can be rendered again while the database is down."""

    country: Country
    checked_at: datetime
    items: dict[str, list[Item]]  # by language
    rehearsal: str  # the mode of a drill or an exercise that is under way
    summary: dict[str, Any] = field(default_factory=dict)  # as `/status/now.json` has it
    site: SiteSettings = field(default_factory=SiteSettings)
    included: dict[str, object] = field(default_factory=dict)  # for the templates that pages include


def position(country: Country) -> Position:
    picture = nation.national(country)
    statements = [Statement(decision, country) for decision in (*picture.statements, picture.ending) if decision]
    items = {}
    for language in country.languages or [country.language]:
        with country.localised(language):
            shown = [item for statement in statements for item in _items(statement)] + _assessing(picture, country)
            # An all clear for some zones goes last, so that nobody takes it for the whole.
            items[language] = sorted(shown, key=lambda item: -item.level)
    with country.localised():
        summary = picture.as_json()
    rehearsal, site = "" if rehearsals_held() else _rehearsal(), SiteSettings.current()
    return Position(country, picture.now, items, rehearsal, summary, site, _included())


def as_json(position: Position) -> str:
    return json.dumps(position.summary | {"written": iso(position.checked_at)}, ensure_ascii=False) + "\n"


def page(position: Position, language: str, *, stale: bool) -> str:
    try:
        return _page(position, language, stale=stale, bare=False)
    except Exception:
        logger.exception("The status page was drawn without its optional parts")
        return _page(position, language, stale=stale, bare=True)


def _page(position: Position, language: str, *, stale: bool, bare: bool) -> str:
    items = position.items[language]
    room = max((len(item.areas) for item in items), default=0)
    with position.country.localised(language):
        context = frame.context(position, language, "publish:status_in", stale=stale) | {
            "bare": bare,
            "in_force": any(item.level and not item.is_calm for item in items),
            "message": position.summary.get("message"),
            "drill_word": word(position.rehearsal, language),
            "whole_country": wording.whole_country(position.country),
        }
        while True:
            rows = [(item, item.areas[:room], len(item.areas[room:])) for item in items]
            html = render_to_string("publish/status.html", context | {"rows": rows})
            if len(html.encode()) <= MOST_BYTES or not room:
                return html
            room = room * 4 // 5


def _included() -> dict[str, object]:
    values: dict[str, object] = {}
    for source in files.CONTEXT:
        try:
            values.update(source())
        except Exception:
            logger.exception("A part of the public pages was left out")
    return values


def _items(statement: Statement) -> Iterator[Item]:
    decision = statement.decision
    for section in wording.sections(statement):
        guarded = not section.level and bool(statement.others)
        if guarded and not decision.is_ending:
            continue  # the other threat is on the page, and these zones are not yet safe
        words = wording.words_of(statement, section, on_page=True)
        yield Item(
            section.action,
            decision.at,
            words.headline,
            words.instruction,
            wording.zone_names(statement, section),
            guarded,
            section.level,
            " ".join(wording.changes(statement, section))
            if section.level and len(statement.names) <= CHANGES_NAME_AT_MOST
            else "",
            decision.next_update if section.level else None,
            is_calm=not decision.in_doubt,
        )


def _assessing(picture: Picture, country: Country) -> list[Item]:
    if not picture.assessing:
        return []
    words, since = wording.assessing(country), max(event.opened_at for event in picture.assessing)
    due = min(map(picture.assessed_by, picture.assessing))
    return [Item("assessing", since, words.headline, words.instruction, [], False, PublicLevel.ASSESSING, "", due)]


def _rehearsal() -> str:
    """The mode of a drill or exercise already sent to broadcasters, whose listeners may check this page, or ""."""
    heard = Decision.objects.filter(
        Q(zones__isnull=False) | Q(action=Action.DRILL),
        event__mode__in=(Mode.DRILL, Mode.EXERCISE),
        at__gt=timezone.now() - DRILL_SHOWN_FOR,
    )
    return heard.exclude(event__state=State.CLOSED).values_list("event__mode", flat=True).last() or ""
