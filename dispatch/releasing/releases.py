"""Releasing a message to a set of partners, and withdrawing what has not yet gone."""

import secrets
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from typing import Any

from django.db import transaction
from django.db.models import Max, Min, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts.models import Contact, Staff
from core import head_start
from dispatch import config, store
from dispatch.chasing import rungs
from dispatch.models import Asks, Delivery, Ladder, Notification, Release, Status, Topic
from dispatch.models.outbox import TOKEN_LENGTH, URGENT_LIFE
from dispatch.sending.waking import wake
from dispatch.wording.marking import marked
from dispatch.wording.stand_ins import StandIn
from logbook.log import record

_SECONDS_A_TEXT = 0.0015


@dataclass(frozen=True)
class Recipient:
    """Someone who is in neither the directory nor the staff. Numbers are E.164."""

    name: str
    mobile: str = ""
    phone: str = ""
    email: str = ""


@dataclass(frozen=True)
class Message:
    recipient: Contact | Staff | Recipient
    short: str  # in the recipient's language, leading with what to do; the link is added when it is sent
    full: str
    language: str
    step: str = ""  # the checklist step that it belongs to
    headline: str = ""  # the release's title in the recipient's language
    link: str = ""  # sent in place of the acknowledgement link
    purpose: str = ""  # in place of the release's, where one release means different things to different partners
    stand_ins: Mapping[str, StandIn] | None = None  # by channel, from `wording.stand_ins`


def release(
    *,
    key: str,
    topic: str,
    mode: str,
    purpose: str,
    title: str,
    messages: Sequence[Message],
    by: Staff | None = None,
    urgent: bool = True,
    supersedes: bool = True,
    devices: bool = False,
    payload: dict[str, Any] | None = None,
    chase: bool = True,
    webhooks_only: bool = False,
    asks: int = Asks.ACTION,
) -> Release:
    """Put `messages`, most important first, in the outbox, in the caller's transaction. A known key changes nothing.

    A release that `supersedes` stops the older ones on its topic for those whom it addresses. One that is not
    `urgent` rings nobody and has no ladder; without `chase`, an urgent one rings once. Only a live, urgent release
    fires webhooks, unless `devices` is set. One for `webhooks_only` leaves out whoever has none, replaces nothing,
    chases nobody, and shows on the board only where it fails. What an urgent one `asks` sets its place in the queue.
    """
    if webhooks_only:
        messages = [message for message in messages if getattr(message.recipient, "webhook_url", "")]
        supersedes = chase = False
    with store.writing():
        if known := Release.objects.filter(key=key).first():
            return known
        ladder = Ladder.current()
        new = Release.objects.create(
            key=key,
            topic=topic,
            mode=Mode(mode).value,
            purpose=purpose,
            title=_storable(title),
            urgent=urgent,
            asks=asks,
            supersedes=supersedes,
            devices=devices,
            webhooks_only=webhooks_only,
            to_staff=bool(messages) and all(isinstance(message.recipient, Staff) for message in messages),
            released_by=by,
            payload=payload or {},
            ladder=ladder.rungs if urgent and chase else [],
            extras_due=mode != Mode.PRACTICE and not webhooks_only,
        )
        queued = _fill_outbox(new, messages, call_at_once=ladder.call_at_once or not chase)
        _overtake(new)
        Topic.objects.get_or_create(name=topic)
        store.touch([topic])
        summary = _("Released “%(title)s”. Recipients: %(count)d.") % {"title": new.title, "count": len(messages)}
        record("release.made", summary, by=by, topic=topic, release=new.pk, mode=mode, purpose=purpose)
        transaction.on_commit(lambda: _start(queued), robust=True)
    return new


def _start(queued: Counter[str]) -> None:
    wake(queued)
    head_start.give(queued[rungs.SMS] * _SECONDS_A_TEXT)


def withdraw(topic: str, *, purpose: str | None = None, by: Staff | None = None) -> int:
    """Withdraw everything unsent on a topic and stop its ladders. Returns how many deliveries were withdrawn."""
    notifications = Notification.objects.filter(release__topic=topic)
    if purpose is not None:
        notifications = notifications.filter(release__purpose=purpose)
    with store.writing():
        return stop(notifications, by=by)


def stop(notifications: QuerySet[Notification], *, by: Staff | None = None) -> int:
    """Send nothing more for these notifications. Call it inside `store.writing`."""
    running = notifications.filter(withdrawn_at=None)
    topics = set(running.order_by().values_list("release__topic", flat=True).distinct())
    total = 0
    for topic in topics:
        unsent = Delivery.objects.filter(notification__in=running.filter(release__topic=topic), status=Status.QUEUED)
        if count := unsent.update(status=Status.WITHDRAWN, due_at=None):
            summary = _("Unsent messages withdrawn: %(count)d.") % {"count": count}
            record("release.withdrawn", summary, by=by, topic=topic, count=count)
            total += count
    if topics:
        running.update(withdrawn_at=timezone.now(), climb_at=None)
        store.touch(topics)
    return total


def _overtake(new: Release) -> None:
    older = Release.objects.filter(topic=new.topic, pk__lt=new.pk)
    if new.webhooks_only:
        older = older.filter(webhooks_only=True)
    elif not new.supersedes:
        # Urgent messages jump the queue, so a routine "no threat" left in it would arrive as the last word.
        older = older.filter(urgent=False) if new.urgent else older.none()
    if new.is_live_order:
        # Nobody under an order is told to get ready, for whichever event.
        recent = Release.objects.filter(released_at__gt=new.released_at - URGENT_LIFE)
        older |= recent.filter(mode=Mode.LIVE, asks=Asks.READINESS)
    if ids := list(older.values_list("pk", flat=True)):
        addressed = new.notifications.order_by()
        same = Q(contact__in=addressed.values("contact")) | Q(staff__in=addressed.values("staff"))
        stop(Notification.objects.filter(same, release__in=ids), by=new.released_by)


def _fill_outbox(new: Release, messages: Sequence[Message], *, call_at_once: bool) -> Counter[str]:
    """Returns how many deliveries it queued on each channel."""
    now = new.released_at
    practice = new.mode == Mode.PRACTICE
    ready = config.open_channels(config.current())
    worded = cache(lambda text, language: marked(_storable(text), new.mode, language))
    rows: list[dict[str, Any]] = [
        _copy(message, new.title, worded) | {"position": position, "token": token}
        for position, (message, token) in enumerate(zip(messages, _tokens(len(messages)), strict=True))
    ]
    ways = [[] if practice else rungs.first_ways(new, row["reach"], call_at_once=call_at_once) for row in rows]
    for row, own_ways in zip(rows, ways, strict=True):
        sendable = any(channel in ready for channel, _to in own_ways)
        rung = None if practice else rungs.next_rung(new.ladder, 0, row["reach"])
        row["failed"] = not sendable and not practice
        row["by_hand_at"] = None if sendable else now
        row["climb_at"] = now + timedelta(seconds=new.ladder[rung][1]) if sendable and rung is not None else None
        if not sendable and rung is not None and rungs.SMS in ready and "deputy_phone" in row["reach"]:
            row["climb_at"] = now  # the deputy is the only one who can be reached
    store.insert(Notification, rows, release_id=new.pk)

    ids = _ids(new, len(rows))
    first = rungs.first_priority(new)
    queued, unsent = Status.QUEUED.value, Status.UNSENT.value
    deliveries = [
        {
            "notification_id": pk,
            "channel": channel,
            "to": to,
            "priority": first
            + rungs.place(row["position"], row["role"], channel == rungs.VOICE and "mobile" in row["reach"]),
            "status": queued if channel in ready else unsent,
            "due_at": now if channel in ready else None,
        }
        for pk, row, own_ways in zip(ids, rows, ways, strict=True)
        for channel, to in own_ways
    ]
    store.insert(Delivery, deliveries)
    return Counter(channel for own_ways in ways for channel, _to in own_ways if channel in ready)


def _ids(new: Release, count: int) -> Sequence[int]:
    """The notifications' ids by position. Under the outbox's lock they run on, which saves reading every row."""
    first, last = new.notifications.aggregate(Min("pk"), Max("pk")).values()
    if count and last - first + 1 == count:
        return range(first, last + 1)
    return list(new.notifications.order_by("position").values_list("pk", flat=True))


def _copy(message: Message, title: str, worded: Callable[[str, str], str]) -> dict[str, Any]:
    who, language = message.recipient, message.language
    contact = who if isinstance(who, Contact) else None
    return {
        "contact_id": contact.pk if contact else None,
        "staff_id": who.pk if isinstance(who, Staff) else None,
        "attachment": str(contact.attachment) if contact else "",
        "organisation": contact.organisation if contact else who.name or str(who),
        "role": str(contact.role) if contact else "",
        "name": who.name if contact else "",
        "reach": rungs.reach_of(who),
        "step": str(message.step),
        "purpose": str(message.purpose),
        "language": language,
        "headline": worded(message.headline or title, language),
        "short": worded(message.short, language),
        "full": worded(message.full, language),
        "stand_ins": {
            channel: {name: _storable(str(text)) for name, text in words.items()}
            for channel, words in (message.stand_ins or {}).items()
        },
        "link": message.link,
    }


def _tokens(count: int) -> list[str]:
    """Letters and digits only, since phones leave a closing dash out of a link."""
    letters = secrets.token_urlsafe(count * TOKEN_LENGTH).replace("-", "x").replace("_", "y")
    return [letters[start : start + TOKEN_LENGTH] for start in range(0, count * TOKEN_LENGTH, TOKEN_LENGTH)]


def _storable(text: str) -> str:
    return str(text).replace("\0", "").strip()
