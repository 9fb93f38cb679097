"""What to tell one reader of a statement: a push message, a post, a card or a page is made from a `Notice`."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from contacts.models import Country
from dispatch.config import public_url
from dispatch.wording.marking import marked
from publish.models import PublicStatement
from sop.rules.position import PublicLevel

_SENTENCE_END = re.compile(r"(?<=[.!?])(?<!\bSt\.)\s+")
_OPENING = 3  # sentences of the instruction that go before the officer's words are given room


@dataclass(frozen=True)
class Part:
    """The zones that share a level and an instruction."""

    level: PublicLevel
    level_name: str
    tone: str  # a class of the public style sheet
    headline: str
    zone_names: tuple[str, ...]  # none: the whole country
    instruction: str
    first_arrival: datetime | None


@dataclass(frozen=True)
class Notice:
    level: PublicLevel
    level_name: str
    tone: str
    headline: str
    parts: tuple[Part, ...]  # strongest first
    own_words: str
    at: datetime  # in the country's time zone, as each part's arrival is
    language: str
    address: str  # "" with no public address

    def body(self, limit: int) -> str:
        """At most `limit` characters, in whole sentences. An officer's words go whole or not at all."""
        with translation.override(self.language):
            pieces = list(self._pieces(limit))
        kept: set[int] = set()
        full: set[int] = set()  # the ranks of which a piece did not fit, so that none is sent with a gap in it
        for place, (rank, _text) in sorted(enumerate(pieces), key=lambda pair: pair[1][0]):
            if rank not in full and len(_joined(pieces, kept | {place})) <= limit:
                kept.add(place)
            else:
                full.add(rank)
        return _joined(pieces, kept)

    def _pieces(self, limit: int) -> Iterator[tuple[int, str]]:
        """In the order in which they are read, each with its rank: the lowest are the last to be left out."""
        leads = bool(self.parts) and self.parts[0].headline == self.headline
        if self.own_words and not leads:
            yield 0, self.own_words if len(self.own_words) <= limit else self.own_words[: limit - 1] + "…"
        for index, part in enumerate(self.parts):
            sentences, facts = _SENTENCE_END.split(part.instruction), _facts(part, limit // 3)
            if index or not leads:
                yield 3, "\n\n" + " ".join([f"{part.headline}.", *facts])
                continue
            yield from ((0, fact) for fact in facts)
            yield from ((1 if place < _OPENING else 4, each) for place, each in enumerate(sentences))
            yield 2, self.own_words and f"\n\n{self.own_words}"


def notice(statement: PublicStatement, language: str, zones: Collection[int] = ()) -> Notice:
    """For someone who has chosen these zones, or none. A language that it was not made in gives the country's own."""
    words = next((each for each in statement.words if each["language"] == language), statement.words[0])
    language, time_zone, own = words["language"], Country.current().zone, statement.known(zones)
    theirs = [part for part in words["parts"] if any(zone["id"] in own for zone in part["zones"])]
    parts = tuple(_part(part, own if theirs else (), time_zone) for part in theirs or words["parts"])
    # The drill word is applied again, so that an edited row cannot make a drill look real.
    headline = marked(words["headline"] or parts[0].headline, statement.mode, language)
    if words["headline"]:
        level, name, tone = PublicLevel.NONE, headline, "drill" if statement.is_rehearsal else "inform"
    else:
        level, name, tone = parts[0].level, marked(parts[0].level_name, statement.mode, language), parts[0].tone
    at, address = statement.at.astimezone(time_zone), _address(statement.get_absolute_url())
    return Notice(level, name, tone, headline, parts, words["own_words"], at, language, address)


def trial(language: str) -> Notice:
    """What a test button sends."""
    country = Country.current()
    with country.localised(language):
        name, headline = _("TEST"), _("TEST. There is no tsunami")
        instruction = _("This is a test of tsunami alerts for %(country)s. You need do nothing.") % {
            "country": country.name
        }
        part = Part(PublicLevel.NONE, name, "drill", headline, (), instruction, None)
        now = timezone.localtime()
    return Notice(part.level, name, part.tone, headline, (part,), "", now, language, _address("/status/"))


def _address(path: str) -> str:
    base = public_url()
    return base and base + path


def _part(stored: dict[str, Any], own: Collection[int], time_zone: ZoneInfo) -> Part:
    zones = [zone for zone in stored["zones"] if not own or zone["id"] in own]
    times = [datetime.fromisoformat(zone["first_arrival"]) for zone in zones if zone["first_arrival"]]
    return Part(
        PublicLevel(stored["level"]),
        stored["level_name"],
        stored["tone"],
        stored["headline"],
        () if stored["everywhere"] else tuple(zone["name"] for zone in zones),
        stored["instruction"],
        min(times).astimezone(time_zone) if times else None,
    )


def _facts(part: Part, room: int) -> list[str]:
    names, facts = list(part.zone_names), []
    while len(names) > 1 and len(", ".join(names)) > room:
        names.pop()
    if names:
        values = {"zones": ", ".join(names), "count": len(part.zone_names) - len(names)}
        facts.append(
            (_("Where: %(zones)s and %(count)d more.") if values["count"] else _("Where: %(zones)s.")) % values
        )
    if part.first_arrival:
        facts.append(_("Waves from %(time)s.") % {"time": f"{part.first_arrival:%H:%M}"})
    return facts


def _joined(pieces: list[tuple[int, str]], kept: Collection[int]) -> str:
    return (
        " ".join(text for place, (_rank, text) in enumerate(pieces) if place in kept and text)
        .replace(" \n", "\n")
        .strip()
    )
