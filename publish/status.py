"""The public status page. It is built from the decisions, not the CAP messages, so it is right even if CAP fails."""

import json
import logging
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Q
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from bulletins.model import Mode, iso
from contacts import languages
from contacts.models import Country
from core.containment import contained
from dispatch.releasing.holds import rehearsals_held
from dispatch.wording.marking import word
from publish import files, frame, wording
from publish.frame import script as script
from publish.frame import style as style
from publish.map import levels as map_levels
from publish.models import PublicStatement, SiteSettings
from publish.pages import zones
from publish.pages.zones import Page
from sop.models import Action, Decision, State
from sop.rules.position import PublicLevel
from sop.telling.statements import Statement
from sop.tracking import nation
from sop.tracking.nation import Picture

logger = logging.getLogger(__name__)

MOST_BYTES = 18_500  # with the style sheet and the script, under 30 KB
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

    @property
    def tone(self) -> str:
        """A class of the style sheet."""
        return "guarded" if self.guarded else "no_threat" if self.is_calm and self.level else self.action

    @property
    def is_good_news(self) -> bool:
        return not self.guarded and (self.is_calm or not self.level)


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
    languages: dict[str, str] = field(default_factory=dict)  # their own names
    level: PublicLevel = PublicLevel.NONE
    zones: list[Page] = field(default_factory=list)
    newest: PublicStatement | None = None  # of the real ones

    def stands(self, newest: PublicStatement) -> bool:
        """The position can move with no statement: a level lapses, or a new threat is being assessed."""
        said = max((part["level"] for part in newest.words[0]["parts"]), default=PublicLevel.NONE)
        if max(said, self.level) >= PublicLevel.WATCH:
            return bool(said == self.level)
        if newest.announcement_id and not self.summary.get("message"):  # it has been taken down
            return False
        assessed = (item.at for item in self.items[self.country.language] if item.level == PublicLevel.ASSESSING)
        return newest.at >= max([self.checked_at - nation.SHOWN_FOR, *assessed])


def position(country: Country) -> Position:
    newest = None
    with contained("Finding the newest statement"):  # first, so that the position is never older than it
        newest = PublicStatement.objects.of_sort(rehearsal=False).last()
    picture = nation.national(country)
    statements = [Statement(decision, country) for decision in (*picture.statements, picture.ending) if decision]
    items = {}
    for language in country.languages or [country.language]:
        with country.localised(language):
            shown = [item for statement in statements for item in _items(statement)] + _assessing(picture, country)
            # An all clear for some zones goes last, so that nobody takes it for the whole.
            items[language] = sorted(shown, key=lambda item: -item.level)
    with country.localised(country.language):
        summary = picture.as_json()
    site, pages, names = SiteSettings(), [], {}
    with contained("Reading the zones for the public site"):
        site, names = SiteSettings.current(), languages.names()
        pages = zones.paged(picture, with_places=site.shows_zones)
    rehearsal = "" if rehearsals_held() else _rehearsal()
    return Position(
        country, picture.now, items, rehearsal, summary, site, _included(), names, picture.level, pages, newest
    )


def as_json(position: Position) -> str:
    return json.dumps(position.summary | {"written": iso(position.checked_at)}, ensure_ascii=False) + "\n"


def page(position: Position, language: str, *, stale: bool) -> str:
    """The level and the action are all that it must have. Whatever else fails, or does not fit, is left out."""
    with position.country.localised(language):
        context, items = _context(position, language, stale=stale), position.items[language]
        try:
            for extras in _extras(position, language):
                if _fits(html := _drawn(context | extras, items)):
                    return html
            if _fits(html := _squeezed(context | extras, items)):
                return html
        except Exception:
            logger.exception("The status page was drawn without its optional parts")
        return _squeezed(context | {"bare": True, "has_places": False}, items)


def _context(position: Position, language: str, *, stale: bool) -> dict[str, Any]:
    return frame.context(position, language, "publish:status_in", stale=stale) | {
        "in_force": any(item.level and not item.is_calm for item in position.items[language]),
        "message": position.summary.get("message"),
        "drill_word": word(position.rehearsal, language),
    }


def _extras(position: Position, language: str) -> Iterator[dict[str, Any]]:
    """Fullest first: the zones on the page itself, and then links to pages of them."""
    newest, pages = position.newest, position.zones
    is_linked = newest and position.items[language] and position.stands(newest)
    shared = {"permanent": newest and is_linked and reverse("publish:statement_in", args=[newest.slug, language])}
    shared["map_levels"] = map_levels.for_page(position)
    if len(pages) == 1:
        yield shared | {"zones": zones.rows(pages[0], position.country, language), "shows_levels": position.level}
    yield shared | {"zone_pages": frame.zone_pages(position, language)}


def _squeezed(context: dict[str, Any], items: list[Item]) -> str:
    """With as many of the zones' names as fit."""
    room = max((len(item.areas) for item in items), default=0)
    while not _fits(html := _drawn(context, items, room)) and room:
        room = room * 4 // 5
    return html


def _drawn(context: dict[str, Any], items: list[Item], room: int | None = None) -> str:
    rows = [(item, shown := item.areas[:room], len(item.areas) - len(shown)) for item in items]
    return render_to_string("publish/status.html", context | {"rows": rows})


def _fits(html: str) -> bool:
    return len(html.encode()) <= MOST_BYTES


def _included() -> dict[str, object]:
    values: dict[str, object] = {}
    for source in files.CONTEXT:
        with contained("A part of the public pages"):
            values.update(source())
    return values


def _items(statement: Statement) -> Iterator[Item]:
    decision = statement.decision
    for section in wording.sections_on_page(statement):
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
