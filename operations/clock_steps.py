"""After the clock steps back, every stored deadline lies too far ahead. This brings each back within its wait.

It needs no memory of the step, so it also works after a restart. A step forward only brings deadlines early.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import Attempt
from contacts.levels import LONGEST_BETWEEN_UPDATES
from contacts.models import Acceptance, Country
from core.containment import each
from core.workers import SLACK
from dispatch.channels.voice import LONGEST_CALL
from dispatch.chasing.relaying import SLOWER_AFTER
from dispatch.models import (
    AccountCheck,
    AccountFault,
    Delivery,
    Ladder,
    Notification,
    PartnerReport,
    RouteState,
    Status,
)
from dispatch.sending.claims import LEASE
from dispatch.sending.delivery_reports import POLL_FOR
from dispatch.sending.pacing import LONGEST_PAUSE
from hazard import feeds
from hazard.estimates import spreads
from hazard.models import Feed, Spread
from inbound import fetching
from inbound.models import MonthlySchedule, Route
from publish.models import Post, PushBatch
from publish.posts import outbox as posts
from publish.push import leases
from reports.models import SituationMail
from reports.situation import sending
from sop.deciding.decisions import STAND_BY_FOR, VOLCANO_STAND_BY_FOR
from sop.models import Event, Source
from sop.models.decision import REMIND_AHEAD
from sop.tracking.alarms import BULLETIN_WITHIN


@dataclass(frozen=True)
class Deadline:
    rows: QuerySet[Any]
    field: str
    longest: timedelta = timedelta()  # that it can rightly lie ahead
    waits_again: bool = False  # the wait protects something, so it starts anew; otherwise it is due at once


def pull_in() -> None:
    each(deadlines(), _pull_in)


def _pull_in(deadline: Deadline) -> None:
    now = timezone.now()
    too_far = deadline.rows.filter(**{f"{deadline.field}__gt": now + deadline.longest + SLACK})
    if too_far.exists():  # which takes no lock
        too_far.update(**{deadline.field: now + deadline.longest * deadline.waits_again})


def deadlines() -> Iterator[Deadline]:
    unsent = Delivery.objects.filter(due_at__isnull=False)
    yield Deadline(unsent.filter(status=Status.QUEUED), "due_at", timedelta(seconds=LONGEST_PAUSE))
    yield Deadline(unsent.filter(status=Status.SENDING), "due_at", LEASE, waits_again=True)
    yield Deadline(Delivery.objects.all(), "poll_at", POLL_FOR)
    yield Deadline(Delivery.objects.all(), "listening_until", LONGEST_CALL)
    longest_rung = timedelta(seconds=max(wait for _rung, wait in Ladder.current().rungs))
    yield Deadline(Notification.objects.all(), "climb_at", longest_rung, waits_again=True)

    yield Deadline(PushBatch.objects.filter(holder=""), "due_at", leases.LONGEST_PAUSE)
    yield Deadline(PushBatch.objects.exclude(holder=""), "due_at", leases.LEASE, waits_again=True)
    yield Deadline(Route.objects.all(), "due_at", timedelta(seconds=fetching.LONGEST_RETRY_AFTER))
    yield Deadline(Route.objects.all(), "claimed_until", fetching.LEASE)
    yield Deadline(Feed.objects.all(), "due_at", feeds.LONGEST_PAUSE)
    yield Deadline(Spread.objects.all(), "due_at", spreads.LEASE)
    yield Deadline(Post.objects.filter(status=Post.Status.QUEUED), "due_at", max(posts.WAITS))
    yield Deadline(Post.objects.filter(status=Post.Status.SENDING), "due_at", posts.LEASE, waits_again=True)
    yield Deadline(SituationMail.objects.all(), "due_at", max(sending.WAITS))

    if country := Country.objects.first():
        longest_pause = max(SLOWER_AFTER, timedelta(seconds=country.chase_officer_after))
        yield Deadline(PartnerReport.objects.all(), "tell_at", longest_pause)
        events = Event.objects.open()
        yield Deadline(events, "release_at", timedelta(seconds=country.hold_off), waits_again=True)
        yield Deadline(events, "chase_at", timedelta(seconds=country.chase_officer_after), waits_again=True)
        yield Deadline(events.exclude(source=Source.VOLCANO), "remind_at", STAND_BY_FOR, waits_again=True)
        yield Deadline(events, "bulletin_due_at", BULLETIN_WITHIN)
        yield Deadline(events, "update_remind_at", timedelta(minutes=LONGEST_BETWEEN_UPDATES) + REMIND_AHEAD)
        yield Deadline(events.filter(source=Source.VOLCANO), "remind_at", VOLCANO_STAND_BY_FOR, waits_again=True)

    # Past moments that a wait counts from. Left ahead, they would hide a stall or a dead route, or make news look old.
    past: list[tuple[QuerySet[Any], list[str]]] = [
        (unsent, ["queued_at"]),
        (RouteState.objects.all(), ["worked_at", "failed_at", "limited_at", "limited_since"]),
        (AccountFault.objects.all(), ["at"]),
        (AccountCheck.objects.all(), ["checked_at"]),
        (Route.objects.all(), ["switched_on_at", "succeeded_at", "heard_at", "restored_at", "moved_at"]),
        (Feed.objects.all(), ["succeeded_at"]),
        (MonthlySchedule.objects.all(), ["not_before"]),
        (Attempt.objects.all(), ["at"]),
        (Acceptance.objects.all(), ["at"]),
    ]
    yield from (Deadline(rows, field) for rows, fields in past for field in fields)
