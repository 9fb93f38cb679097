"""What officers see: where a decision will be posted, each channel's result, and what to post by hand."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any
from urllib.parse import quote

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from bulletins.model import Mode
from contacts import languages
from contacts.models import Staff
from publish.models import HandPosting, Post, PostCause, PostChannel, PublicStatement
from publish.posts import by_hand, card, text
from publish.statements.notices import Notice, notice
from sop.models import Event
from sop.rules.position import Change

LATE_AFTER = timedelta(seconds=45)


@dataclass(frozen=True)
class Result:
    channel: PostChannel
    post: Post | None  # none: no worker has queued it yet
    is_trouble: bool


def beside_event(event: Event, staff: Staff) -> str:
    """Never an earlier event's statement: its "all clear" must not stand beside a new threat."""
    statement = newest(rehearsal=event.is_rehearsal)
    if statement is None or event.mode == Mode.TEST:
        return ""
    is_own = statement.event in [event, *event.joined()]
    is_later = not event.is_rehearsal and event.is_open and statement.at > event.opened_at
    return drawn(statement, staff) if is_own or is_later else ""


def when_idle(staff: Staff) -> str:
    """For a message that belongs to no event, and an ending whose event was closed before it was posted."""
    statement = newest(rehearsal=False)
    return drawn(statement, staff) if statement and not by_hand.objection(statement) else ""


def reach(event: Event | None, change: Change | None) -> str:
    mode, hand = event.mode if event else Mode.LIVE, HandPosting.current()
    if mode not in (Mode.LIVE, Mode.DRILL, Mode.EXERCISE):
        return ""
    channels = [each for each in PostChannel.objects.filter(is_on=True) if mode == Mode.LIVE or each.takes_drills]
    return render_to_string("publish/staff/_posts_reach.html", {"channels": channels, "hand": hand})


def newest(*, rehearsal: bool) -> PublicStatement | None:
    return PublicStatement.objects.of_sort(rehearsal=rehearsal).select_related("event").last()


def drawn(statement: PublicStatement, staff: Staff, *, message: int | None = None) -> str:
    """`message` is the id of the officer's message on whose page it stands."""
    hand, results = HandPosting.current(), _results(statement)
    if not statement.sends or not (hand.is_on or results):
        return ""
    objection, troubles = by_hand.objection(statement), [each for each in results if each.is_trouble]
    tick = by_hand.tick_of(statement) if hand.is_on else None
    notices = [] if objection else [notice(statement, words["language"]) for words in statement.words]
    if objection == PostCause.REPLACED:
        results = troubles = []  # they would be taken for those of the newer statement
    context = {
        "statement": statement,
        "objection": objection,
        "troubles": troubles,
        "others": [each for each in results if not each.is_trouble],
        "hand": hand,
        "tick": tick,
        "drafts": [draft(each, _card(statement, each)) for each in notices if hand.is_on or troubles],
        "may_act": staff.may_act,
        "message": message,
    }
    return render_to_string("publish/staff/_posts.html", context)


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


def _card(statement: PublicStatement, notice: Notice) -> str:
    return reverse("posts:card", args=[statement.slug, notice.language])


def _results(statement: PublicStatement) -> list[Result]:
    """Failures first."""
    posts = {post.channel_id: post for post in statement.posts.all()}
    found = []
    for channel in PostChannel.objects.all():
        is_owed = channel.is_on and channel.seen < statement.pk and (channel.takes_drills or not statement.is_rehearsal)
        if (post := posts.get(channel.pk)) or is_owed:
            found.append(Result(channel, post, _is_trouble(post, statement.at)))
    return sorted(found, key=lambda each: not each.is_trouble)


def _is_trouble(post: Post | None, since: datetime) -> bool:
    if post and post.status in (Post.Status.SENT, Post.Status.DROPPED):
        return False
    return bool(post and post.cause) or timezone.now() - since > LATE_AFTER
