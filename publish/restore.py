"""What a restored database must not publish."""

from publish import issuing
from publish.models import CapMessage, Post, PostCause, PublicStatement, PushBatch, PushRun, Withheld


def never_resend() -> None:
    """Alerts in the backup may have ended since, so renew none and issue no missing CAP message."""
    CapMessage.objects.exclude(renew_at=None).update(renew_at=None)
    CapMessage.objects.filter(names_threat=True).update(names_threat=False)
    PublicStatement.objects.update(sends=False, names_threat=False)
    PushBatch.objects.all().delete()
    PushRun.objects.filter(ending="").update(ending=PushRun.Ending.STOPPED)
    Post.objects.exclude(due_at=None).update(status=Post.Status.DROPPED, due_at=None, cause=PostCause.RESTORED)
    waiting = issuing.without_message()
    Withheld.objects.bulk_create(Withheld(decision_id=pk) for pk in waiting.values_list("pk", flat=True))
