"""Making a `PublicStatement` of each public decision and message. A job does it, so that no decision waits for it."""

import heapq
import secrets
from collections.abc import Collection
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Exists, Max, OuterRef, Q
from django.utils import timezone

from bulletins.model import Mode
from contacts.models import Country
from core.containment import each
from dispatch.releasing.holds import rehearsals_held
from logbook.models import Entry
from publish.models import PublicStatement
from publish.statements import own_words
from publish.statements.wording import Content, frozen
from sop.models import Action, Announcement, Decision, Event
from sop.rules.position import PublicLevel
from sop.telling.statements import Statement
from sop.tracking import nation, positions

NEWS_FOR = timedelta(hours=2)  # after that, only an alert that is still in force is worth sending
_MODES = (Mode.LIVE, Mode.EXERCISE, Mode.DRILL)

Said = Decision | Announcement


def record_new() -> None:
    """Every worker runs it. One that cannot be worded is tried again until a later one has been recorded."""
    waiting = _waiting()
    newest = {_mode(said) == Mode.LIVE: said for said in waiting}
    each(waiting, lambda said: _record(said, is_newest=said in newest.values()))
    if not waiting:
        _correct()
        _take_words_out()


def _waiting() -> list[Said]:
    """Both kinds are written under the events' lock, so their ids are in the order in which they were committed."""
    last = PublicStatement.objects.aggregate(decided=Max("decision"), announced=Max("announcement"))
    public = Q(zones__isnull=False) | Q(action=Action.DRILL)
    decisions = Decision.objects.filter(public, pk__gt=last["decided"] or 0, event__mode__in=_MODES)
    # Under an alert, a message to the public comes with a decision that says the position again.
    carried = Decision.objects.public().filter(
        event=OuterRef("event"), message=OuterRef("text"), at__gte=OuterRef("at")
    )
    messages = Announcement.objects.filter(
        Q(event=None) | Q(event__mode__in=_MODES), ~Exists(carried), to_public=True, pk__gt=last["announced"] or 0
    ).exclude(key__startswith="decision:")
    sources: list[list[Said]] = [list(decisions), list(messages)]
    return list(heapq.merge(*sources, key=lambda said: said.at))


def _correct() -> None:
    """The last word must not stay "another threat still stands" when that threat has ended with no statement."""
    last = PublicStatement.objects.of_sort(rehearsal=False).exclude(decision=None).defer("words").last()
    if last and last.decision_id and last.names_threat and not Event.objects.threats().exists():
        _record(Decision.objects.get(pk=last.decision_id), is_newest=True, corrects=last)


def _take_words_out() -> None:
    """The last word must not hold words that have left the page. What still stands is said again without them."""
    last = PublicStatement.objects.of_sort(rehearsal=False).last()
    if not (last and last.sends and own_words.are_down(last)):
        return
    # A decision that has just come takes words down too, and its own statement will do.
    if (standing := _standing(last.decision)) and not _waiting() and not last.replaced_by():
        _record(standing, is_newest=True, corrects=last)


def _standing(own: Decision | None) -> Decision | None:
    """The decision to say again. An ending counts, or a channel that had not had it would keep the warning."""
    picture = nation.national(Country.current())
    if own in picture.statements:
        return own
    if picture.level >= PublicLevel.WATCH:
        return own if own and own.is_ending and _is_recent(own) else picture.statements[0]
    return None if Event.objects.threats().exists() else picture.ending


def _record(said: Said, *, is_newest: bool, corrects: PublicStatement | None = None) -> None:
    country, mode = Country.current(), _mode(said)
    at = timezone.now() if corrects else said.at
    content = _content(said, country, is_newest=is_newest, is_correction=bool(corrects))
    words = []
    for language in country.languages or [country.language]:
        with country.localised(language):
            words.append(frozen(content))
    decision = said if isinstance(said, Decision) else None
    names_threat = bool(decision and content.statements[0].others)
    settles = bool(decision and not names_threat and not (decision.after.top() and decision.in_doubt))
    news = _news(decision, content.names) | _owed(mode, content.names, settles=settles)
    news |= {zone for zone in content.names if corrects and corrects.concerns([zone])}
    source: dict[str, Any] = {"decision": said} if decision else {"announcement": said}
    key = f"correction:{corrects.pk}" if corrects else f"{'decision' if decision else 'message'}:{said.pk}"
    fields = source | {
        # The random part keeps a restored database from using an address again.
        "slug": f"{at.astimezone(country.zone):%Y%m%d}-{secrets.token_hex(3)}",
        "event": said.event,
        "mode": mode,
        "topic": said.topic if isinstance(said, Announcement) else said.event.topic,
        "at": at,
        "zones": {str(zone): zone in news for zone in content.names},
        "words": words,
        "sends": is_newest and _is_news(said, at),
        "names_threat": names_threat,
        "settles": settles,
    }
    PublicStatement.objects.get_or_create(key=key, defaults=fields)


def _mode(said: Said) -> str:
    return said.event.mode if said.event else Mode.LIVE


def _content(said: Said, country: Country, *, is_newest: bool, is_correction: bool) -> Content:
    """What else is in force can be known only for the newest."""
    mode, own = _mode(said), [said] if isinstance(said, Decision) else []
    text = said.message if isinstance(said, Decision) else said.text
    if is_correction and own_words.have_left_the_page(text, said.event):
        text = ""
    others: list[Decision] = []
    assessing = False
    if mode != Mode.LIVE:
        text = "" if own else text  # a rehearsed decision's instruction has it
    elif is_newest and _is_recent(said):
        picture = nation.national(country)
        standing = picture.statements if own else filter(None, [*picture.statements, picture.ending])
        others = [each for each in standing if not own or (each.event_id != said.event_id and each.in_doubt)]
        text, assessing = text or (picture.words.text if picture.words else ""), bool(picture.assessing)
    statements = [Statement(each, country) for each in (*own, *others)]
    if own and not _is_recent(said):
        statements[0].others = []  # today's threats are nothing to do with it
    return Content(country, mode, positions.zone_names([*own, *others]), statements, text, not own, assessing)


def _news(decision: Decision | None, zones: Collection[int]) -> set[int]:
    if decision is None or decision.zones is None:
        return set(zones)
    return {zone for zone in zones if max(decision.before.of(zone), decision.after.of(zone)) > PublicLevel.NONE}


def _owed(mode: str, zones: Collection[int], *, settles: bool) -> set[int]:
    """Zones that must hear this for an earlier one, which was never sent or left them waiting for an end."""
    owed: set[int] = set()
    recent = PublicStatement.objects.of_sort(rehearsal=mode != Mode.LIVE).defer("words").order_by("-pk")
    for earlier in recent.iterator(20):
        is_unsent = not earlier.sends and earlier.at > timezone.now() - NEWS_FOR
        if not is_unsent and (earlier.settles or not settles):
            break
        if earlier.decision_id or is_unsent:
            owed.update(zone for zone in zones if earlier.concerns([zone]))
    return owed


def _is_recent(said: Said) -> bool:
    return said.at > timezone.now() - NEWS_FOR or bool(isinstance(said, Decision) and said.event.in_force)


def _is_news(said: Said, at: datetime) -> bool:
    if _mode(said) != Mode.LIVE and rehearsals_held():
        return False
    is_restored = Entry.objects.filter(action="backup.restored", at__gt=at).exists()
    return not is_restored and (at > timezone.now() - NEWS_FOR or _is_recent(said))
