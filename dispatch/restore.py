"""After a restore, nothing that was in the outbox may be sent."""

from django.db.models import F, Q
from django.db.models.functions import Coalesce

from dispatch import store
from dispatch.models import Delivery, Notification, PartnerReport, Release, Status
from dispatch.releasing.releases import stop


def never_resend() -> int:
    """Withdraw whatever the backup held unsent or in flight, and stop its ladders. Returns how many deliveries."""
    with store.writing():
        # These stay on the staff's pages until they are seen, but ring nobody.
        PartnerReport.objects.exclude(tell_at=None).update(told_at=Coalesce(F("told_at"), F("at")), tell_at=None)
        Release.objects.filter(extras_due=True).update(extras_due=False)
        Delivery.objects.filter(status=Status.SENDING).update(status=Status.QUEUED)
        Delivery.objects.exclude(poll_at=None).update(poll_at=None, listening_until=None)
        waiting = Delivery.objects.filter(status=Status.QUEUED)
        unfinished = Q(climb_at__isnull=False) | Q(pk__in=list(waiting.values_list("notification", flat=True)))
        count = stop(Notification.objects.filter(unfinished))
        return count + waiting.update(status=Status.WITHDRAWN, due_at=None)
