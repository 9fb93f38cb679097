"""The year's calendar, its export, and planning."""

from calendar import Calendar
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from bulletins.model import Mode
from contacts.access import StaffRequest, for_director, for_staff
from core.merging import merged
from core.pages import download, posted
from drills import ical, planning, wording
from drills.forms import CancelForm, DrillForm, ExerciseForm, OwnExerciseForm
from drills.models import OWN, Drill, DrillState, DrillType, Trigger
from drills.rotation import FIRST_YEAR, LAST_YEAR, rotation
from drills.views.common import find, form_page
from sop.locking import Refused


@dataclass(frozen=True)
class Entry:
    at: datetime
    drill: Drill | None = None  # None for a drill that the rotation only proposes


def _year(text: str | None) -> int:
    if not text:
        return timezone.localdate().year
    if not (len(text) == 4 and text.isdecimal() and FIRST_YEAR <= int(text) <= LAST_YEAR):
        raise Http404
    return int(text)


def _calendar_url(year: int) -> str:
    return f"{reverse('drills:calendar')}?year={year}"


@for_staff
def calendar(request: StaffRequest) -> HttpResponse:
    year, visible = _year(request.GET.get("year")), Drill.objects.visible_to(request.user)
    drills = list(visible.national().filter(scheduled_at__year=year))
    # Only Directors see proposals: a missing one would reveal a surprise drill.
    proposals = planning.proposals(year, request.country) if request.user.is_director else []
    entries = [Entry(timezone.localtime(drill.scheduled_at), drill) for drill in drills] + [*map(Entry, proposals)]
    entries.sort(key=lambda entry: entry.at)
    context = {
        "year": year,
        "earlier": year - 1 if year > FIRST_YEAR else None,
        "later": year + 1 if year < LAST_YEAR else None,
        "months": [_month(date(year, month, 1), entries) for month in range(1, 13)],
        "entries": entries,
        "proposals": proposals,
        "under_way": visible.under_way(),
        "missed": [drill for drill in drills if drill.state == DrillState.MISSED],
        "has_surprises": visible.filter(surprise=True, started_at=None).exists(),
        "today": timezone.localdate(),
    }
    return render(request, "drills/calendar.html", context)


def _month(first: date, entries: list[Entry]) -> dict[str, Any]:
    # Where a day has several entries, one that is not cancelled sorts last and is shown.
    ranked = sorted(entries, key=lambda entry: bool(entry.drill and entry.drill.state != DrillState.CANCELLED))
    by_day = {entry.at.date(): entry for entry in ranked}
    weeks = Calendar().monthdatescalendar(first.year, first.month)
    return {
        "first": first,
        "weekdays": weeks[0],
        "weeks": [[(day if day.month == first.month else None, by_day.get(day)) for day in week] for week in weeks],
    }


@for_staff
def export(request: StaffRequest) -> HttpResponse:
    """The file gets shared, so even the Director's export includes surprise drills only on request."""
    drills = Drill.objects.visible_to(request.user if request.GET.get("surprises") else None).national()
    return download(
        ical.export(drills.filter(is_sample=False), request.country), "text/calendar; charset=utf-8", "drills.ics"
    )


@for_director
@require_POST
def accept(request: StaffRequest) -> HttpResponse:
    year, day = _year(request.POST.get("year")), request.POST.get("day")
    days = [at.date() for at in planning.proposals(year, request.country) if not day or day == at.date().isoformat()]
    if count := len(planning.accept(year, days, by=request.user)):
        text = ngettext("%(count)d drill is scheduled.", "%(count)d drills are scheduled.", count)
        messages.success(request, text % {"count": count})
    else:
        messages.warning(request, _("Nothing was scheduled: that proposal has passed, or is accepted already."))
    return redirect(_calendar_url(year))


def _rotation_day(request: StaffRequest) -> date | None:
    if not (day := request.GET.get("rotation", "")):
        return None
    for moment in rotation(_year(day[:4])):
        if moment.date().isoformat() == day:
            return moment.date()
    raise Http404


def _no_longer_proposed(request: StaffRequest, day: date) -> HttpResponse:
    """The Back button leads here after the proposal has been moved or accepted."""
    if drill := Drill.objects.filter(rotation_day=day).first():
        messages.warning(request, _("That drill of the rotation is already in the calendar."))
        return redirect(drill)
    messages.warning(request, _("Nothing was scheduled: that proposal has passed, or is accepted already."))
    return redirect(_calendar_url(day.year))


@for_director
def add(request: StaffRequest, mode: str = Mode.DRILL, own: bool = False) -> HttpResponse:
    exercise, day = mode == Mode.EXERCISE, _rotation_day(request)
    proposals = planning.proposals(day.year, request.country) if day else []
    proposal = next((moment for moment in proposals if moment.date() == day), None)
    if day and not proposal and request.method != "POST":
        return _no_longer_proposed(request, day)
    initial = {
        "title": _("Tsunami exercise") if exercise else _("National tsunami drill"),
        "scheduled_at": proposal,
        "minutes": 180 if exercise else planning.USUAL_LENGTH // timedelta(minutes=1),
        "trigger": Trigger.TIME,
        "type": DrillType.FUNCTIONAL if exercise else DrillType.DRILL,
        "objectives": wording.objectives(mode),
    }
    kind = OwnExerciseForm if own else ExerciseForm if exercise else DrillForm
    form = kind(posted(request), initial=initial, country=request.country)

    def act() -> Drill:
        return planning.add(Drill(mode=mode, rotation_day=day, **form.values()), by=request.user)

    title = _("Add an exercise") if exercise else _("Add a drill")
    return form_page(
        request,
        form,
        act,
        title=_("Move a drill of the rotation") if day else title,
        submit=_("Schedule it"),
        back=reverse("drills:calendar"),
        template=form.page,
    )


@for_director
def change(request: StaffRequest, uid: UUID) -> HttpResponse:
    drill = find(request, uid)
    kind = OwnExerciseForm if drill.scenario == OWN else ExerciseForm if drill.scenario else DrillForm
    initial = {name: getattr(drill, name, drill.own_scenario.get(name)) for name in kind.base_fields}
    initial["minutes"] = planning.length(drill) // timedelta(minutes=1)
    form = merged(request, kind(posted(request), initial=initial, country=request.country, drill=drill))
    losses = [_("Another scenario takes the place of any uploaded messages.")] if drill.scenario else []
    if drill.our_minutes is not None or drill.our_height_m is not None:
        losses.append(_("Another scenario, epicentre or magnitude drops the arrival time and height that you gave us."))
    return form_page(
        request,
        form,
        lambda: planning.change(drill, form.values(), by=request.user),
        title=_("Move or change “%(title)s”") % {"title": drill.title},
        intro=" ".join(losses),
        template=form.page,
        back=drill.get_absolute_url(),
    )


@for_director
def cancel(request: StaffRequest, uid: UUID) -> HttpResponse:
    drill, form = find(request, uid), CancelForm(posted(request))
    return form_page(
        request,
        form,
        lambda: planning.cancel(drill, by=request.user, reason=form.cleaned_data["reason"]),
        title=_("Cancel “%(title)s”?") % {"title": drill.title},
        intro=_("It will not start. It stays in the calendar, marked as cancelled."),
        submit=_("Cancel the drill"),
        danger=True,
        back=drill.get_absolute_url(),
    )


@for_director
@require_POST
def again(request: StaffRequest, uid: UUID) -> HttpResponse:
    drill = find(request, uid)
    try:
        drill = planning.plan_again(drill, by=request.user)
        messages.success(request, _("This is the copy. Start it now, or move it to another time."))
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect(drill)
