"""How a statement's post has fared on each channel."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils import timezone

from publish.models import Post, PostChannel, PublicStatement

LATE_AFTER = timedelta(seconds=45)


@dataclass(frozen=True)
class Result:
    channel: PostChannel
    post: Post | None  # none: no worker has queued it yet
    is_trouble: bool


def of(statement: PublicStatement) -> list[Result]:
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
