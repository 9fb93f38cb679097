"""The posts that are owed, as rows: queuing, claiming and settling them. Each change holds its channel's row."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from contacts.models import Country
from core.containment import each
from logbook.log import record
from publish.models import Post, PostCause, PostChannel, PublicStatement
from publish.posts import currency
from publish.posts.sending import Outcome

LEASE = timedelta(seconds=20)  # renewed for as long as the try lasts
# Few, since a service that is too slow to answer may have published each of them.
WAITS = [timedelta(seconds=seconds) for seconds in (5, 15, 30, 60, 120, 300, 600, 1200)]


def last_statement() -> int:
    return PublicStatement.objects.aggregate(last=Max("pk"))["last"] or 0


def queue_new() -> None:
    each(PostChannel.objects.filter(is_on=True, seen__lt=last_statement()).values_list("pk", flat=True), _queue)


def _queue(channel_id: int) -> None:
    with _holding(channel_id) as channel:
        if channel is None or not channel.is_on:
            return
        for statement in PublicStatement.objects.filter(pk__gt=channel.seen).defer("words"):
            if statement.sends and (channel.takes_drills or not statement.is_rehearsal):
                Post.objects.get_or_create(statement=statement, channel=channel, defaults={"due_at": timezone.now()})
            channel.seen = statement.pk
        channel.save(update_fields=["seen"])


def owed() -> QuerySet[Post]:
    return Post.objects.filter(due_at__isnull=False).select_related("channel", "statement__event")


def objection(post: Post) -> PostCause | None:
    if not post.channel.is_on or (post.statement.is_rehearsal and not post.channel.takes_drills):
        return PostCause.OFF
    return currency.objection(post.statement)


def claim(seen: Post) -> Post | None:
    """The post, leased, if it may go now. One that never may is ended here, however far off its next try is."""
    if not _needs_work(seen):  # which takes no lock
        return None
    with _holding(seen.channel_id):
        post = owed().filter(pk=seen.pk).first()
        if post is None or not _needs_work(post):
            return None
        if cause := objection(post):
            _end(post, Post.Status.FAILED if cause == PostCause.OLD else Post.Status.DROPPED, cause)
        elif post.attempts > len(WAITS):
            _end(post, Post.Status.FAILED, PostCause.STOPPED)
        else:
            post.status, post.due_at, post.attempts = Post.Status.SENDING, timezone.now() + LEASE, post.attempts + 1
            post.save()
            return post
    return None


def _needs_work(post: Post) -> bool:
    """A channel has one post under way at most, so that an older one cannot arrive after a newer."""
    now = timezone.now()
    if Post.objects.filter(channel=post.channel_id, status=Post.Status.SENDING, due_at__gt=now).exists():
        return False
    if cause := objection(post):
        return cause != PostCause.THREAT
    return bool(post.due_at and post.due_at <= now)


def renew(post: Post) -> None:
    ending = _leased(post).filter(due_at__lt=timezone.now() + LEASE / 2)
    if ending.exists():
        ending.update(due_at=timezone.now() + LEASE)


def may_still_go(post: Post) -> bool:
    fresh = _leased(post).first()
    return fresh is not None and objection(fresh) is None


def settle(claimed: Post, outcome: Outcome) -> None:
    with _holding(claimed.channel_id):
        post, now = _leased(claimed).first(), timezone.now()
        if post is None:  # its channel was removed, or another worker has taken it over
            return
        PostChannel.objects.filter(pk=post.channel_id).update(tried_at=now, cause=outcome.cause or "")
        if outcome.cause is None:
            post.status, post.due_at, post.cause = Post.Status.SENT, None, ""
            post.sent_at, post.lost_card = now, outcome.lost_card
            post.save()
            words = _("Posted to %(channel)s, without the card.") if post.lost_card else _("Posted to %(channel)s.")
            _log(post, "post.sent", words)
        elif post.attempts > len(WAITS):
            _end(post, Post.Status.FAILED, outcome.cause)
        else:
            wait = min(max(WAITS[post.attempts - 1], timedelta(seconds=outcome.retry_after)), max(WAITS))
            is_news = post.cause != outcome.cause
            post.status, post.due_at, post.cause = Post.Status.QUEUED, now + wait, outcome.cause
            post.save()
            if is_news:
                _log(post, "post.delayed", _("Not yet posted to %(channel)s, and being tried again. %(cause)s"))


def try_again(channel: PostChannel) -> None:
    """Its address has been mended, so what could not be posted starts afresh, if it is still current."""
    failed = channel.posts.filter(status__in=(Post.Status.QUEUED, Post.Status.FAILED))
    failed.filter(pk__in=[post.pk for post in failed if not objection(post)]).update(
        status=Post.Status.QUEUED, due_at=timezone.now(), attempts=0, cause=""
    )


def _leased(post: Post) -> QuerySet[Post]:
    return owed().filter(pk=post.pk, status=Post.Status.SENDING, attempts=post.attempts)


def _end(post: Post, status: Post.Status, cause: PostCause) -> None:
    post.status, post.due_at, post.cause = status, None, cause
    post.save()
    _log(post, f"post.{status}", _("Not posted to %(channel)s. %(cause)s"))


def _log(post: Post, action: str, words: str) -> None:
    summary = words % {"channel": post.channel, "cause": post.get_cause_display()}
    record(action, summary, topic=post.statement.topic, statement=post.statement.slug, tries=post.attempts)


@contextmanager
def _holding(channel_id: int) -> Iterator[PostChannel | None]:
    with Country.current().localised(), transaction.atomic():
        yield PostChannel.objects.select_for_update().filter(pk=channel_id).first()
