"""Keeping the routes right when the server's clock is set back, which leaves past moments in the future."""

from datetime import datetime, timedelta

from django.db.models import Q
from django.utils import timezone

from core.workers import running_since
from inbound.models import MonthlySchedule, Route

SKEW = timedelta(seconds=30)  # machines' clocks may differ by this much

# Left in the future, these would hide a dead route, or make new bulletins and tests count as old.
_PAST = {
    Route: ("switched_on_at", "succeeded_at", "heard_at", "restored_at", "moved_at"),
    MonthlySchedule: ("not_before",),
}


def latest_possible() -> datetime:
    """A moment recorded as later than this was recorded before the clock was set back."""
    return timezone.now() + SKEW


def pull_back() -> None:
    """Set to now each past moment that lies in the future."""
    for model, names in _PAST.items():
        ahead = {name: Q(**{f"{name}__gt": latest_possible()}) for name in names}
        if model._default_manager.filter(Q(*ahead.values(), _connector=Q.OR)).exists():  # usually nothing is written
            for name, is_ahead in ahead.items():
                model._default_manager.filter(is_ahead).update(**{name: timezone.now()})


def restarted_at() -> datetime | None:
    """When the workers last started, or None if that is unknown or was before the clock was set back."""
    since = running_since()
    return since if since and since <= latest_possible() else None
