"""While a live threat is open, no drill or exercise sends."""

from django.utils import timezone

from bulletins.model import REHEARSALS
from dispatch import store
from dispatch.models import Hold, Notification
from dispatch.models.outbox import ROUTINE_LIFE
from dispatch.releasing.releases import stop


def hold_rehearsals(topic: str) -> None:
    """Block every drill and exercise because of `topic`, and withdraw their unsent messages."""
    with store.writing():
        _hold, created = Hold.objects.get_or_create(topic=topic)
        if created:
            # Older releases are stale and send nothing, and updating years of them would delay the warning.
            recent = Notification.objects.filter(release__released_at__gt=timezone.now() - ROUTINE_LIFE)
            stop(recent.filter(release__mode__in=REHEARSALS))


def lift_hold(topic: str) -> None:
    Hold.objects.filter(topic=topic).delete()


def rehearsals_held() -> bool:
    return Hold.objects.exists()
