"""Who is on duty."""

import uuid
from datetime import date, datetime, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from contacts import changes, holding
from contacts.models import Country, Role, Shift, Staff


def call_order(at: datetime) -> list[list[Staff]]:
    """The groups to ring in turn: whoever has accepted the duty, and then the roster. None is empty.

    The holder is rung together with the roster's first once a hand-over is due, or if they have no number.
    """
    rostered, hold = _rostered(at), holding.current(at)
    if hold is None:
        return rostered
    first, *later = [[person for person in group if person != hold.officer] for group in rostered] or [[]]
    is_alone = hold.officer.has_number and not hold.is_due
    leading = [[hold.officer], first] if is_alone else [[hold.officer, *first]]
    return [group for group in (*leading, *later) if group]


def _rostered(at: datetime) -> list[list[Staff]]:
    """The primary, the alternate, then the Director. Where the roster has a gap, every duty officer comes first."""
    staff = list(Staff.objects.filter(is_active=True, role__in=[Role.OFFICER, Role.DIRECTOR]))
    shifts = list(Shift.objects.filter(starts__lte=at, ends__gt=at))
    primaries = [person for person in staff if person.pk in {shift.primary_id for shift in shifts}]
    alternates = [person for person in staff if person.pk in {shift.alternate_id for shift in shifts}]
    first = primaries or [person for person in staff if not person.is_director]
    second = [person for person in alternates if person not in first]
    last = [person for person in staff if person.is_director and person not in first + second]
    return [group for group in (first, second, last) if group]


def duty_staff(at: datetime) -> list[Staff]:
    """Those who are told first."""
    return next(iter(call_order(at)), [])


def gaps(start: datetime, end: datetime) -> list[tuple[datetime, datetime]]:
    """The spans between two times with no primary who can act."""
    shifts = Shift.objects.staffed().filter(starts__lt=end, ends__gt=start)
    found, covered = [], start
    for starts, ends in shifts.order_by("starts").values_list("starts", "ends"):
        if starts > covered:
            found.append((covered, starts))
        covered = max(covered, ends)
    return [*found, (covered, end)] if covered < end else found


@transaction.atomic
def add_shifts(first: Shift, by: object, every_days: int = 0, until: date | None = None) -> int:
    """Add a shift and its repeats, which keep the same hours on the local clock. Returns how many were new."""
    zone = Country.current().zone
    starts, ends = first.starts.astimezone(zone), first.ends.astimezone(zone)
    days = range(0, (until - starts.date()).days + 1, every_days) if every_days and until else range(1)
    series = uuid.uuid4() if len(days) > 1 else None
    # A second click on Save must not double the roster.
    listed = Shift.objects.filter(primary=first.primary, alternate=first.alternate, starts__gte=starts)
    spans = {(a.timestamp(), b.timestamp()) for a, b in listed.values_list("starts", "ends")}
    new = Shift.objects.bulk_create(
        Shift(starts=starts + step, ends=ends + step, primary=first.primary, alternate=first.alternate, series=series)
        for step in map(timedelta, days)
        if ((starts + step).timestamp(), (ends + step).timestamp()) not in spans
    )
    if new:
        summary = _("Added shifts for %(name)s from %(first)s to %(last)s: %(count)d in all") % _extent(new)
        changes.entry(new[0], "added", summary, by, changes.differences({}, changes.snapshot(new[0]))).save()
    return len(new)


@transaction.atomic
def remove_shifts(shift: Shift, by: object, *, with_later_repeats: bool = False) -> None:
    doomed = Shift.objects.filter(pk=shift.pk)
    if with_later_repeats and shift.series:
        doomed = Shift.objects.filter(series=shift.series, starts__gte=shift.starts)
    summary = _("Removed shifts of %(name)s from %(first)s to %(last)s: %(count)d in all") % _extent(list(doomed))
    changes.entry(shift, "removed", summary, by, changes.differences(changes.snapshot(shift), {})).save()
    doomed.delete()


def _extent(shifts: list[Shift]) -> dict[str, object]:
    first, last = (timezone.localdate(shift.starts).isoformat() for shift in (shifts[0], shifts[-1]))
    return {"name": shifts[0].primary, "first": first, "last": last, "count": len(shifts)}
