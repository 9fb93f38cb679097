"""What a restored database must not publish."""

from publish import issuing
from publish.models import CapMessage, Withheld
from sop.models import Decision


def never_resend() -> None:
    """Alerts in the backup may have ended since, so renew none and issue no missing CAP message."""
    CapMessage.objects.exclude(renew_at=None).update(renew_at=None)
    waiting = Decision.objects.filter(action__in=issuing.ACTIONS, cap_messages=None, withheld=None)
    Withheld.objects.bulk_create(Withheld(decision_id=pk) for pk in waiting.values_list("pk", flat=True))
