"""The partners' messages go first."""

from datetime import timedelta

from django.db.models import Max, Q
from django.utils import timezone

from dispatch.models import Channel, Delivery, Status

LONGEST_WAIT = timedelta(minutes=1)  # after a release. By then the provider's rate is the limit, and not our processor.
STALLED_AFTER = timedelta(seconds=5)  # with nothing sent, the provider is down, and waiting would help nobody


def partners_go_first() -> bool:
    """Whether a fresh release's texts or webhooks are going out. Calls and e-mail are slow, and are not waited for."""
    now = timezone.now()
    fresh = Delivery.objects.filter(
        channel__in=[Channel.SMS, Channel.WEBHOOK],
        notification__release__to_staff=False,
        notification__release__released_at__range=(now - LONGEST_WAIT, now + STALLED_AFTER),
    )
    going = fresh.filter(Q(due_at__lte=now) | Q(status=Status.SENDING), due_at__isnull=False)
    released = going.aggregate(last=Max("notification__release__released_at"))["last"]
    if released is None:
        return False
    return released > now - STALLED_AFTER or fresh.filter(sent_at__gt=now - STALLED_AFTER).exists()
