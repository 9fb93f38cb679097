"""Who holds the duty by having accepted it, and for how long.

The end is worked out from today's roster, so that a shift that is changed after the acceptance counts.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta

from contacts.models import Acceptance, Shift, Staff

STAND_IN_FOR = timedelta(hours=12)  # at most, for someone who accepts outside a shift of their own
LAPSES_AFTER = timedelta(hours=12)  # from when the hand-over fell due
_SHIFTS_READ = 60


@dataclass(frozen=True)
class Hold:
    officer: Staff
    since: datetime
    due_at: datetime  # when the next hand-over is due
    is_due: bool


def latest() -> Acceptance | None:
    return Acceptance.objects.select_related("officer").last()


def current(at: datetime) -> Hold | None:
    """None if nobody has accepted, if the last who did can no longer act, or if their acceptance has lapsed."""
    accepted = latest()
    if accepted is None or not (accepted.officer.is_active and accepted.officer.may_act):
        return None
    due_at = due_after(accepted.officer, accepted.at)
    return Hold(accepted.officer, accepted.at, due_at, at >= due_at) if at < due_at + LAPSES_AFTER else None


def due_after(officer: Staff, since: datetime) -> datetime:
    """When the shift that they took ends, or sooner if someone else's starts. Their own run of shifts is one."""
    shifts = list(Shift.objects.staffed().filter(ends__gt=since)[:_SHIFTS_READ])
    own = [shift for shift in shifts if shift.primary_id == officer.pk]
    running = [shift.ends for shift in shifts if shift.starts <= since]
    end = min(max(running), since + STAND_IN_FOR) if running else since + STAND_IN_FOR
    if own and own[0].starts <= end:
        end = own[0].ends
        for shift in own[1:]:
            end = max(end, shift.ends) if shift.starts <= end else end
    # A shift that starts together with one of their own is a second desk, and relieves nobody.
    reliefs = {shift.starts for shift in shifts if shift.starts > since} - {shift.starts for shift in own}
    return min([end, *reliefs])
