"""What officers see: where a decision will be posted, each channel's result, and what to post by hand."""

from typing import Any
from urllib.parse import quote

from django.template.loader import render_to_string
from django.urls import reverse

from bulletins.model import Mode
from contacts import languages
from contacts.models import Staff
from publish.models import HandPosting, PostCause, PostChannel, PublicStatement
from publish.posts import by_hand, card, results, text
from publish.statements.notices import Notice, notice
from sop.models import Event
from sop.rules.position import Change


def beside_event(event: Event, staff: Staff) -> str:
    """Never an earlier event's statement: its "all clear" must not stand beside a new threat."""
    statement = newest(rehearsal=event.is_rehearsal)
    if statement is None or event.mode == Mode.TEST:
        return ""
    is_own = statement.event in [event, *event.joined()]
    is_later = not event.is_rehearsal and event.is_open and statement.at > event.opened_at
    return drawn(statement) if is_own or is_later else ""


def when_idle(staff: Staff) -> str:
    """For a message that belongs to no event, and an ending whose event was closed before it was posted."""
    statement = newest(rehearsal=False)
    return drawn(statement) if statement and not by_hand.objection(statement) else ""


def reach(event: Event | None, change: Change | None) -> str:
    mode, hand = event.mode if event else Mode.LIVE, HandPosting.current()
    if mode not in (Mode.LIVE, Mode.DRILL, Mode.EXERCISE):
        return ""
    channels = [each for each in PostChannel.objects.filter(is_on=True) if mode == Mode.LIVE or each.takes_drills]
    return render_to_string("publish/staff/_posts_reach.html", {"channels": channels, "hand": hand})


def newest(*, rehearsal: bool) -> PublicStatement | None:
    return PublicStatement.objects.of_sort(rehearsal=rehearsal).select_related("event").last()


def drawn(statement: PublicStatement) -> str:
    context = panel_context(statement)
    if not statement.sends or not (context["hand"].is_on or context["has_results"]):
        return ""
    return render_to_string("publish/staff/_posts.html", context)


def panel_context(statement: PublicStatement) -> dict[str, Any]:
    objection, tick, found = by_hand.objection(statement), by_hand.tick_of(statement), results.of(statement)
    shown = [] if objection == PostCause.REPLACED else found  # they would be taken for those of the newer statement
    return {
        "statement": statement,
        "objection": objection,
        "has_results": bool(found),
        "troubles": [each for each in shown if each.is_trouble],
        "others": [each for each in shown if not each.is_trouble],
        "hand": HandPosting.current(),
        "tick": tick,
        "covered": by_hand.covered(tick),
        "due": by_hand.due(statement),
    }


def drafts(statement: PublicStatement) -> list[dict[str, Any]]:
    notices = [notice(statement, words["language"]) for words in statement.words]
    return [draft(each, reverse("posts:card", args=[statement.slug, each.language])) for each in notices]


def draft(notice: Notice, card_url: str) -> dict[str, Any]:
    words = text.whole(notice)
    return {
        "language": notice.language,
        "language_name": languages.names().get(notice.language, notice.language),
        "headline": notice.headline,
        "text": words,
        "card": card_url,
        "file_name": card.file_name(notice),
        "whatsapp": f"https://wa.me/?text={quote(words, safe='')}",
    }
