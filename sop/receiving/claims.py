"""Which process reads a stored submission. A claim only saves work: filing a copy twice changes nothing."""

from datetime import datetime, timedelta

from django.db.models import QuerySet
from django.utils import timezone

from sop.models import Submission

LEASE = timedelta(seconds=10)  # renewed during the reading, so that a dead reader's submission is soon free
RETRY_AFTER = timedelta(seconds=30)


def lease() -> datetime:
    return timezone.now() + LEASE


def free(submissions: QuerySet[Submission]) -> QuerySet[Submission]:
    """A claim that ends further ahead than any could was made before the clock was set back."""
    now = timezone.now()
    return submissions.filter(read_at=None).exclude(claimed_until__range=(now, now + RETRY_AFTER + LEASE))


def take(pk: int) -> bool:
    return bool(free(Submission.objects.filter(pk=pk)).update(claimed_until=lease()))


def renew(submission: Submission) -> None:
    """It writes only when half of the lease has gone."""
    until = submission.claimed_until
    if until is None or not LEASE / 2 < until - timezone.now() <= LEASE:
        submission.claimed_until = lease()
        Submission.objects.filter(pk=submission.pk).update(claimed_until=submission.claimed_until)


def hand_on(pk: int) -> None:
    Submission.objects.filter(pk=pk).update(claimed_until=None)


def give_up(pk: int) -> None:
    Submission.objects.filter(pk=pk).update(failed=True, claimed_until=timezone.now() + RETRY_AFTER)
