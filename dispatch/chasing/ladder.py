"""Chasing silence: each partner who has not acknowledged climbs the release's ladder, one rung at a time."""

from collections import Counter
from collections.abc import Collection
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from dispatch import config, store
from dispatch.channels.base import GATEWAY, TWILIO
from dispatch.chasing import rungs
from dispatch.config import desk_language
from dispatch.models import Channel, Delivery, Notification, Release, Status
from dispatch.releasing.holds import rehearsals_held
from dispatch.sending import progress
from dispatch.sending.waking import wake
from logbook import log

_AT_ONCE = 200


def climb_due() -> None:
    due = Notification.objects.filter(climb_at__isnull=False, climb_at__lte=timezone.now())
    while due.exists():
        with store.writing():
            _climb(list(due.order_by("climb_at", "pk")[:_AT_ONCE]))


def _climb(notifications: list[Notification]) -> None:
    now, ready, held = timezone.now(), config.open_channels(config.current()), rehearsals_held()
    releases = Release.objects.defer("payload").in_bulk({notification.release_id for notification in notifications})
    waiting = Delivery.objects.filter(notification__in=notifications, status__in=[Status.QUEUED, Status.SENDING])
    pending = set(waiting.values_list("notification", "channel", "to"))
    added: list[Delivery] = []
    given_up = []
    for notification in notifications:
        notification.release = release = releases[notification.release_id]
        if release.is_rehearsal and held:
            notification.climb_at, notification.withdrawn_at = None, now
        elif ways := _next_ways(notification, now, ready):
            # A call that is still waiting its turn is not queued a second time.
            added += [_delivery(notification, way, now) for way in ways if (notification.pk, *way) not in pending]
        else:
            notification.climb_at, notification.by_hand_at = None, notification.by_hand_at or now
            given_up.append(notification)
    store.update(notifications, ["rung", "climb_at", "by_hand_at", "withdrawn_at"])
    _learn_from_last_texts(added)
    progress.roll_up(Delivery.objects.bulk_create(added))
    transaction.on_commit(lambda: wake(Counter(delivery.channel for delivery in added)), robust=True)
    store.touch(release.topic for release in releases.values())
    with translation.override(desk_language()):
        summary = _("%(organisation)s has not acknowledged, and must be reached by hand.")
    log.record_all(
        log.entry("notification.silent", summary % {"organisation": silent.organisation}, topic=silent.release.topic)
        for silent in given_up
    )


def _next_ways(notification: Notification, now: datetime, ready: Collection[str]) -> list[rungs.Way]:
    """Step onto the next rung that can send, and set the time of the one after. Empty at the top."""
    release, reach = notification.release, notification.reach
    while now < release.stale_at and (index := rungs.next_rung(release.ladder, notification.rung, reach)) is not None:
        notification.rung = index + 1
        ways = [way for way in rungs.rung_ways(release.ladder[index][0], reach) if way[0] in ready]
        if ways and (following := rungs.next_rung(release.ladder, notification.rung, reach)) is not None:
            notification.climb_at = now + timedelta(seconds=release.ladder[following][1])
            return ways
    return []


def _delivery(notification: Notification, way: rungs.Way, now: datetime) -> Delivery:
    channel, to = way
    rung, priority = notification.rung, rungs.priority(notification, notification.rung + 1)
    return Delivery(
        notification=notification, channel=channel, to=to, rung=rung, priority=priority, due_at=now, queued_at=now
    )


def _learn_from_last_texts(added: list[Delivery]) -> None:
    """A repeat goes by another route than a try that did not arrive, and without a link that was filtered out."""
    repeats = [delivery for delivery in added if delivery.channel == Channel.SMS]
    earlier = Delivery.objects.filter(notification__in=[text.notification for text in repeats], channel=Channel.SMS)
    last_tries = {(text.notification_id, text.to): text for text in earlier}
    for repeat in repeats:
        if last := last_tries.get((repeat.notification_id, repeat.to)):
            repeat.without_link = last.without_link
            if not last.delivered_at:
                repeat.route = {TWILIO: GATEWAY, GATEWAY: TWILIO}.get(last.route, "")
