"""Resetting the routes after a restore from a backup."""

from django.utils import timezone

from inbound.models import MonthlySchedule, Route


def never_resend() -> None:
    """The routes stay on and catch up. Earlier bulletins fire no standing order, and no earlier test is reported."""
    now = timezone.now()
    Route.objects.update(restored_at=now, claim=None, claimed_until=None, due_at=now)
    if Route.objects.exists():
        MonthlySchedule.objects.update_or_create(defaults={"not_before": now})
