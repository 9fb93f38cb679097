"""Keeping an older message, still on its way or behind a link, from being a partner's last word."""

from collections.abc import Collection

from django.db.models import Exists, OuterRef, Q
from django.utils import timezone, translation

from bulletins.model import Mode
from contacts.models import Contact, Staff
from dispatch import store
from dispatch.models import Delivery, Notification, Release, Status
from dispatch.models.outbox import ROUTINE_LIFE, URGENT_LIFE
from dispatch.releasing.releases import Message, release, stop
from sop.models import ENDINGS, Action, Event
from sop.telling import wording
from sop.telling.audiences import GET_READY, alerts_in_force, other_alerts, warned

# These could be taken to mean that all is well.
CALMING = (Action.NO_THREAT, Action.REPORT_FINAL, Action.REPORT_TEST, *ENDINGS)


def successors(release: Release, **_signal: object) -> list[int]:
    """Other events' releases that replace this one: the joined event's, a later alert, or the end of one."""
    kind, _colon, number = release.topic.partition(":")
    event = Event.objects.filter(pk=number).first() if kind == "event" and number.isdecimal() else None
    if event is None:
        return []
    if event.merged_into:
        while event.merged_into:
            event = event.merged_into
        later = Release.objects.filter(topic=event.topic, supersedes=True, pk__gt=release.pk)
        return [*later.values_list("pk", flat=True), *_alert_releases(event)]
    if event.is_rehearsal or release.purpose not in (*CALMING, *GET_READY):
        return []
    alerts = [pk for other in other_alerts(event) for pk in _alert_releases(other) if pk > release.pk]
    if release.purpose not in GET_READY:
        return alerts
    endings = Release.objects.filter(mode=Mode.LIVE, purpose__in=ENDINGS, pk__gt=release.pk)
    return [*alerts, *endings.values_list("pk", flat=True)]


def _alert_releases(event: Event) -> list[int]:
    return [alert.release_id for alert in alerts_in_force(event) if alert.release_id]


def overtake_joined(event: Event, contacts: Collection[Contact | int], by: Staff | None) -> None:
    """Stop chasing these partners with the messages of events that were joined to this one."""
    if topics := event.joined_topics():
        with store.writing():
            stop(Notification.objects.filter(release__topic__in=topics, contact__in=contacts), by=by)


def after_joining(kept: Event, by: Staff | None) -> None:
    """Nobody is told to stand by who has already had the order."""
    overtake_joined(kept, warned(kept), by)


def withdraw_keeping_in_force(event: Event, by: Staff | None) -> None:
    """The event's alert is ending, so no other event may go on telling its partners to keep it in force."""
    if event.mode == Mode.LIVE:
        since = Release.objects.filter(
            mode=Mode.LIVE, purpose__in=GET_READY, released_at__gt=timezone.now() - URGENT_LIFE
        )
        with store.writing():
            stop(Notification.objects.filter(release__in=since, contact__in=warned(event)), by=by)


def withdraw_good_news(event: Event) -> None:
    """The event's own threat has risen, so its "no threat" or all clear must go no further."""
    topics = [event.topic, *event.joined_topics()]
    with store.writing():
        stop(Notification.objects.filter(release__topic__in=topics, release__purpose__in=CALMING))


def guard_good_news(event: Event) -> None:
    """A threat has opened. Other events' good news that is still being sent goes on in words that say so."""
    queued = Delivery.objects.filter(notification=OuterRef("pk"), status=Status.QUEUED)
    recent = Release.objects.filter(
        purpose__in=CALMING, mode__in=(Mode.LIVE, Mode.TEST), released_at__gt=timezone.now() - ROUTINE_LIFE
    )
    for old in recent.exclude(topic=event.topic):
        running = old.notifications.filter(Q(climb_at__isnull=False) | Exists(queued), withdrawn_at=None)
        first = running.first()
        if first is None or _is_guarded(first):
            continue
        rows = list(running.select_related("contact").order_by("position"))
        with store.writing():
            stop(Notification.objects.filter(pk__in=[row.pk for row in rows]))
        release(
            key=f"guarded:{old.pk}",
            topic=old.topic,
            mode=old.mode,
            purpose=old.purpose,
            title=old.title,
            messages=[_guarded(row, row.contact) for row in rows if row.contact],
            by=old.released_by,
            urgent=old.urgent,
            asks=old.asks,
            supersedes=old.supersedes,
            payload=old.payload,
        )


def _is_guarded(row: Notification) -> bool:
    with translation.override(row.language):
        return row.short.startswith(wording.guarded("", "")[0])


def _guarded(row: Notification, contact: Contact) -> Message:
    with translation.override(row.language):
        short, full = wording.guarded(row.short, row.full)
    return Message(contact, short, full, row.language, step=row.step, headline=row.headline)
