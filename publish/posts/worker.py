"""The job that posts. Each try has its own thread, so that a slow service holds up no other."""

import threading

from django.conf import settings
from django.db import connections

from core.containment import contained, each, in_turn
from publish.models import Post, PostCause, PostChannel
from publish.posts import addresses, outbox, sending
from publish.statements.notices import notice

_TRIES_WITH_CARD = 2


class Poster:
    def __init__(self) -> None:
        self.under_way: dict[threading.Thread, Post] = {}

    def sweep(self) -> None:
        if not settings.TWFP_DEMO:
            in_turn(self._renew, outbox.queue_new, lambda: each(outbox.owed(), self._start))

    def _renew(self) -> None:
        self.under_way = {thread: post for thread, post in self.under_way.items() if thread.is_alive()}
        each(self.under_way.values(), outbox.renew)

    def _start(self, owed: Post) -> None:
        if post := outbox.claim(owed):
            thread = threading.Thread(target=_on_own_thread, args=[post], name=f"post-{post.pk}", daemon=True)
            thread.start()
            self.under_way[thread] = post


def _on_own_thread(post: Post) -> None:
    try_once(post)
    connections.close_all()


def try_once(post: Post) -> None:
    outcome = sending.Outcome(PostCause.OWN)
    with contained("Making a post"):
        outcome = sending.send(
            post.channel.address,
            notice(post.statement, post.channel.language),
            with_card=post.attempts <= _TRIES_WITH_CARD,
            may_go=lambda: outbox.may_still_go(post),
        )
    with contained("Recording a post's result"):  # if this fails, the lease runs out and it goes again
        outbox.settle(post, outcome)


def prepare() -> None:
    """Load Apprise ahead of time, so that it takes no processor from a warning's texts."""
    for channel in PostChannel.objects.filter(is_on=True):
        addresses.is_usable(channel.address)
