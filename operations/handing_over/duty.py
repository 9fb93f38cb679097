"""Who is on duty and who is next, as the pages say it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from contacts import holding, roster
from contacts.models import Shift, Staff
from core.names import named
from core.notices import Notice


@dataclass(frozen=True)
class Duty:
    hold: holding.Hold | None
    first: list[Staff]  # whom an alarm rings first
    behind: list[Staff]  # and whom it rings after them, in turn
    until: datetime | None  # the end of the shift that is running; None in a gap
    next_shift: Shift | None  # the next that someone else takes
    gap_at: datetime | None  # where the roster runs out before that

    @property
    def first_names(self) -> str:
        return named(self.first)

    @property
    def behind_names(self) -> str:
        return named(self.behind)

    @property
    def without_number(self) -> str:
        return named(person for person in self.first if not person.has_number)


def current() -> Duty:
    now = timezone.now()
    hold, (first, *later) = holding.current(now), roster.call_order(now) or [[]]
    shifts = Shift.objects.staffed().filter(ends__gt=now).select_related("primary")
    running = list(shifts.filter(starts__lte=now))
    present = [hold.officer] if hold and not hold.is_due else [shift.primary for shift in running]
    coming = shifts.filter(starts__gt=now).exclude(primary__in=present).first()
    until = max((shift.ends for shift in running), default=None)
    gaps = roster.gaps(until, coming.starts) if until and coming else []
    behind = [person for group in later for person in group]
    return Duty(hold, first, behind, until, coming, gaps[0][0] if gaps else None)


def notices() -> Iterator[Notice]:
    now = timezone.now()
    if (hold := holding.current(now)) and hold.is_due:
        text = _("The hand-over is due. Until someone accepts the duty, alarms go to: %(names)s.")
        yield Notice(
            text % {"names": named(roster.duty_staff(now))}, reverse("operations:hand_over"), for_all_staff=True
        )
