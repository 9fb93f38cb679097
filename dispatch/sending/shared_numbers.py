"""Partners in one release who share a number get one text and one call, and its answer counts for them all.

Each keeps a delivery of its own. One of those is sent, and carries the others, which copy what becomes of it.
"""

from collections.abc import Sequence

from django.db.models import Q, QuerySet
from django.utils import timezone

from dispatch import store
from dispatch.models import Channel, Delivery, Notification, Status

_COPIED = ["status", "route", "sent_at", "delivered_at", "error", "our_fault"]


def combine(leased: Sequence[Delivery]) -> list[tuple[Delivery, tuple[Notification, ...]]]:
    """Those of these deliveries that are to be sent, each with the other partners that it is also for."""
    carriers: dict[object, Delivery] = {}
    carried = [row for row in leased if carriers.setdefault(_key(row), row) is not row]
    if leased and leased[0].channel in (Channel.SMS, Channel.VOICE):
        # A delivery that is claimed again after a crash still carries what it did.
        unsent = Q(status=Status.QUEUED) | Q(carried_by__in=[row.pk for row in leased if row.attempts > 1])
        waiting = Delivery.objects.filter(unsent, channel=leased[0].channel, to__in=[row.to for row in leased])
        if waiting.exists():  # which is rare, and quicker to ask
            wanted = waiting.filter(notification__withdrawn_at=None).select_related("notification")
            carried += [row for row in wanted if _key(row) in carriers]
    others: dict[int, list[Notification]] = {row.pk: [] for row in carriers.values()}
    for row in carried:
        carrier = carriers[_key(row)]
        row.carried_by_id, row.status, row.due_at = carrier.pk, Status.SENDING, None
        others[carrier.pk].append(row.notification)
    store.update(carried, ["carried_by", "status", "due_at"])
    return [(row, tuple(others[row.pk])) for row in carriers.values()]


def _key(row: Delivery) -> object:
    """A deputy's text is never shared: its link would not tell the deputy's answer from the partner's own."""
    to_own_mobile = row.channel == Channel.SMS and row.to == row.notification.reach.get("mobile")
    if row.channel == Channel.VOICE or (to_own_mobile and not row.notification.link):
        extension = row.notification.reach.get("extension") if row.to == row.notification.reach.get("phone") else None
        return row.notification.release_id, row.to, extension
    return row.pk


def follow(changed: Sequence[Delivery]) -> list[Delivery]:
    """Copy to the carried deliveries what became of these, and return them. If one was not sent, they wait again."""
    carriers = {row.pk: row for row in changed}
    carried = list(Delivery.objects.filter(carried_by__in=carriers).select_related("notification__release"))
    for row in carried:
        carrier = carriers[row.carried_by_id or 0]
        for field in _COPIED:
            setattr(row, field, getattr(carrier, field))
        if carrier.status in (Status.QUEUED, Status.WITHDRAWN):
            row.carried_by_id, row.status, row.due_at = None, Status.QUEUED, carrier.due_at or timezone.now()
    store.update(carried, [*_COPIED, "carried_by", "due_at"])
    return carried


def reached_with(deliveries: QuerySet[Delivery]) -> list[Notification]:
    """The other partners that these texts or calls were also for."""
    own = list(deliveries.values_list("pk", "carried_by", "notification"))
    sent = [carrier or pk for pk, carrier, _notification in own]
    together = Delivery.objects.filter(Q(pk__in=sent) | Q(carried_by__in=sent)).values("notification")
    others = Notification.objects.filter(pk__in=together).exclude(pk__in=[row[2] for row in own])
    return list(others.select_related("release"))
