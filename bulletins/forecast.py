"""What a product says about who is threatened: its lists of coasts, and its words about everybody else."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from bulletins import phrases
from bulletins.framing import Frame
from bulletins.model import Forecast, Level, Mention, Threat, severity
from bulletins.places import Term, could_be_longer, terms

MAX_LIST_CHARS = 4000
SAFE_HEIGHT_M = 0.3


@dataclass
class _List:
    """Names that follow an opening phrase."""

    start: int
    end: int
    names: list[Term] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    broken: bool = False


def said(pattern: re.Pattern[str], text: str, unless: re.Pattern[str] = phrases.UNSAID) -> Iterator[re.Match[str]]:
    """Matches where the phrase is asserted, skipping ones like "until the threat has passed" or "no watch"."""
    for found in pattern.finditer(text):
        if not unless.search(text, max(0, found.start() - 40), found.start()):
            yield found


def read_forecast(frame: Frame) -> Forecast:
    text = frame.text
    alerts = list(said(phrases.ALERT_IN_EFFECT, text))
    openings = sorted(_openings(text, alerts), key=lambda opening: opening[0])
    limits = [start for start, *_ in openings[1:]] + [len(text)]
    lists = [
        (level, _read_list(text, end, limit, bulleted))
        for (_, end, level, bulleted), limit in zip(openings, limits, strict=False)
    ]
    scope = phrases.EXCEPT_LIST.search(text)
    excepted = _read_list(text, scope.end(), len(text), bulleted=False) if scope else _List(0, 0)
    strays = _strays(text, [coasts for _, coasts in lists])
    unread = [name for _, coasts in lists for name in coasts.unread] + excepted.unread + strays
    others_safe = phrases.OTHERS_SAFE.search(text)
    return Forecast(
        mentions=tuple(
            Mention(code, level, frame.flat.lines(name.start, name.end))
            for level, coasts in lists
            for name in coasts.names
            for code in name.codes or ()
        ),
        alert=_highest_alert([*alerts, *phrases.ALERT_CODE.finditer(text)]),
        has_lists=bool(lists or strays),
        unread_names=tuple(dict.fromkeys(unread)),
        list_broken=any(coasts.broken for _, coasts in lists),
        excepted=frozenset(code for name in excepted.names for code in name.codes or ()),
        reach_km=_reach_km(text),
        others_safe=frame.flat.lines(*others_safe.span()) if others_safe else (),
        three_hours=bool(phrases.THREE_HOURS.search(text)),
        region_wide=bool(phrases.REGION_WIDE.search(text)),
        not_computed=bool(phrases.NOT_COMPUTED.search(text)),
        ruled_out=any(said(phrases.RULED_OUT, text, unless=phrases.CONDITION)),
        nearby_only=bool(phrases.NEARBY_ONLY.search(text)),
        investigating=bool(phrases.INVESTIGATING.search(text)),
        waves_possible=any(said(phrases.WAVES_POSSIBLE, text)),
        qualified=bool(phrases.HOWEVER.search(text)),
        smudged=bool(frame.smudged_words),
        whole=frame.complete or bool(phrases.CLOSING_SECTION.search(text) or phrases.NO_ACTION.search(text)),
    )


def _openings(text: str, alerts: list[re.Match[str]]) -> Iterator[tuple[int, int, Level | None, bool]]:
    """Each phrase that opens a list: where it starts and ends, its level, and whether the names may have bullets."""
    for found in phrases.HEIGHT_LIST.finditer(text):
        yield found.start(), found.end(), _band(found[1], float(found[3])), False
    for found in phrases.POSSIBLE_LIST.finditer(text):
        if not phrases.HEIGHT_LIST.search(found[0]):
            yield found.start(), found.end(), Level.POSSIBLE, False
    for found in alerts:
        if opens := phrases.ALERT_LIST_OPENS.match(text, found.end()):
            yield found.start(), opens.end(), _alert_level(found[0]), True


def _alert_level(phrase: str) -> Level:
    return next(level for word, level in phrases.ALERT_LEVELS.items() if word in phrase)


def _highest_alert(alerts: list[re.Match[str]]) -> Level | None:
    levels = (_alert_level(alert[0]) for alert in alerts)
    return max(levels, key=lambda level: severity(Threat.THREATENED, level), default=None)


def _band(comparison: str | None, metres: float) -> Level | None:
    if comparison and comparison != "LESS THAN":
        return Level.OVER_3M if metres >= 3 else Level.UP_TO_3M if metres >= 1 else Level.UP_TO_1M
    if comparison and metres <= SAFE_HEIGHT_M:
        return None
    return Level.UP_TO_1M if metres <= 1 else Level.UP_TO_3M if metres <= 3 else Level.OVER_3M


def _read_list(text: str, start: int, limit: int, bulleted: bool) -> _List:
    limit = min(limit, start + MAX_LIST_CHARS)
    if not bulleted and (bullet := text.find(" * ", start, limit)) >= 0:
        limit = bullet
    coasts = _List(start, limit)
    unread: list[str] = []
    empty = True
    for term in terms(text, start, limit):
        if term.words in phrases.LIST_ENDS:
            coasts.end = term.start
            break
        empty = empty and term.is_separator
        if term.is_unknown:
            unread.append(term.words)
            continue
        if unread:
            coasts.unread.append(" ".join(unread))
            unread = []
        if term.codes and not (term.end == len(text) and could_be_longer(term)):
            coasts.names.append(term)
    if unread:
        coasts.unread.append(" ".join(unread))
    # Trailing dots mean that the list is cut off, except in a headline, which normally ends with them.
    last = phrases.UNFINISHED_LIST.search(text, max(start, coasts.end - 5), coasts.end)
    coasts.broken = empty or bool(last and not (bulleted and last[0].startswith(".")))
    return coasts


def _strays(text: str, lists: list[_List]) -> list[str]:
    """Territories in the forecast section that are in no list, because their list's opening phrase is damaged."""
    section = phrases.FORECAST_SECTION.search(text)
    if not section:
        return []
    at, end = section.span(1)
    gaps = []
    for coasts in lists:
        if at <= coasts.start < end:
            gaps.append((at, coasts.start))
            at = coasts.end
    gaps.append((at, max(at, end)))
    return [term.words for gap in gaps for term in terms(text, *gap) if term.codes]


def _reach_km(text: str) -> int | None:
    stated = [int(found[1].replace(",", "")) for found in phrases.REACH.finditer(text)]
    return max(stated + [km for watch, km in phrases.WATCH_REACH_KM.items() if watch in text], default=None)
