"""What a change to a delivery means for its partner."""

from collections.abc import Sequence

from django.db import connection
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from contacts.models import Contact
from dispatch import store
from dispatch.chasing import rungs
from dispatch.models import EXTRA_CHANNELS, Channel, Delivery, Notification, Status
from dispatch.sending import shared_numbers

DEAD_ENDS = (Status.FAILED, Status.UNANSWERED, Status.UNSENT)
ALIVE = (Status.QUEUED, Status.SENDING, Status.SENT, Status.DELIVERED)

# Written out because it runs for every batch and every callback, and the ORM takes longer to build it than to run it.
_ITS = (
    f"FROM dispatch_delivery d WHERE d.notification_id = dispatch_notification.id AND d.channel NOT IN {EXTRA_CHANNELS}"
)
_ROLL_UP = f"""
    UPDATE dispatch_notification SET
        sent_at = (SELECT MIN(d.sent_at) {_ITS}),
        delivered_at = (SELECT MIN(d.delivered_at) {_ITS}),
        failed = EXISTS (SELECT 1 {_ITS} AND d.status <> 'withdrawn')
            AND NOT EXISTS (SELECT 1 {_ITS} AND (
                d.status IN ('sent', 'delivered') OR (d.status IN ('queued', 'sending') AND d.error = '')))
    WHERE id IN
"""


def still_wanted(delivery: Delivery) -> bool:
    """An acknowledgement ends the chase. The first text, e-mail and webhook still go: they carry the words."""
    notification = delivery.notification
    chases = delivery.rung > 0 or delivery.channel == Channel.VOICE or delivery.is_extra
    return not notification.withdrawn_at and not (chases and notification.acknowledged_at)


def roll_up(changed: Sequence[Delivery]) -> None:
    """Bring the notifications up to date with their saved deliveries. Call it inside `store.writing`."""
    if not changed:
        return
    store.touch(delivery.notification.release.topic for delivery in changed)
    if not (changed := [delivery for delivery in changed if not delivery.is_extra]):
        return
    changed = [*changed, *shared_numbers.follow(changed)]
    ids = list({delivery.notification_id for delivery in changed})
    with connection.cursor() as cursor:
        cursor.execute(f"{_ROLL_UP} ({', '.join(['%s'] * len(ids))})", ids)
    if ended := [delivery.notification_id for delivery in changed if delivery.status in DEAD_ENDS]:
        _bring_calls_forward(ended)
        # With nothing on its way there is nothing to wait for.
        silent = Notification.objects.filter(pk__in=ended, acknowledged_at=None, withdrawn_at=None, by_hand_at=None)
        stuck = silent.exclude(Exists(Delivery.objects.main().filter(notification=OuterRef("pk"), status__in=ALIVE)))
        stuck.exclude(climb_at=None).update(climb_at=timezone.now())
        stuck.filter(climb_at=None).update(by_hand_at=timezone.now())


def _bring_calls_forward(notifications: Sequence[int]) -> None:
    """A partner whose text has failed has had no first contact, so the call must not wait behind second ones."""
    untexted = Delivery.objects.filter(notification__in=notifications, channel=Channel.SMS, status__in=DEAD_ENDS)
    calls = Delivery.objects.filter(notification__in=untexted.values("notification"), channel=Channel.VOICE)
    waiting = list(calls.filter(rung=0, status=Status.QUEUED).select_related("notification__release"))
    for call in waiting:
        call.priority = rungs.priority(call.notification, tries_before=0)
    store.update(waiting, ["priority"])


def blame_address(delivery: Delivery) -> None:
    """Show on the contact an error that no retry will mend."""
    if delivery.notification.contact_id and not delivery.is_extra:
        contact = Contact.objects.filter(pk=delivery.notification.contact_id)
        contact.update(failure=delivery.error, failed_address=delivery.to)


def clear_address(delivery: Delivery) -> None:
    """The address works after all. A call that gets through says nothing about texts to that mobile."""
    if delivery.notification.contact_id and not delivery.is_extra:
        same_use = ~Q(mobile=delivery.to) if delivery.channel == Channel.VOICE else Q()
        contact = Contact.objects.filter(same_use, pk=delivery.notification.contact_id, failed_address=delivery.to)
        contact.update(failure="", failed_address="")
