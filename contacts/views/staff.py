"""The staff and the duty roster."""

from datetime import timedelta

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from contacts import changes, roster, staffing
from contacts.access import StaffRequest, for_director, for_staff
from contacts.forms.staff import NewShiftForm, ShiftForm, StaffForm
from contacts.models import Role, Shift, Staff
from core.merging import merged
from core.pages import bound, form_page


@for_staff
def staff(request: StaffRequest) -> HttpResponse:
    return render(request, "contacts/staff.html", {"people": Staff.objects.order_by("-is_active", "role", "username")})


@for_director
def edit_staff(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    person = get_object_or_404(Staff, pk=pk) if pk else Staff(role=Role.OFFICER)
    title = _("Change %(name)s") % {"name": person} if pk else _("Add a member of staff")
    form = merged(request, StaffForm(*bound(request), instance=person, request=request))

    def save() -> None:
        staffing.save_staff(person, request.user, form.cleaned_data["new_password"])
        if person == request.user and form.cleaned_data["new_password"]:
            request.user = person
            update_session_auth_hash(request, person)

    return form_page(
        request,
        form,
        save,
        title=title,
        back=reverse("contacts:staff"),
        template="contacts/logged_form.html",
        entries=changes.history(person)[:20],
    )


@for_staff
def duty_roster(request: StaffRequest) -> HttpResponse:
    now = timezone.now()
    shifts = Shift.objects.filter(ends__gt=now).select_related("primary", "alternate").order_by("starts", "pk")
    context = {
        "now": now,
        "call_order": roster.call_order(now),
        "gaps": roster.gaps(now, now + timedelta(days=14)),
        "page": Paginator(shifts, 60).get_page(request.GET.get("page")),
    }
    return render(request, "contacts/roster.html", context)


@for_director
def add_shift(request: StaffRequest) -> HttpResponse:
    now = timezone.now().replace(minute=0, second=0, microsecond=0)
    starts = next((start for start, _end in roster.gaps(now, now + timedelta(days=366))), now)
    form = NewShiftForm(*bound(request), initial={"starts": starts, "ends": starts + timedelta(hours=12)})

    def save() -> None:
        roster.add_shifts(form.instance, request.user, form.cleaned_data["every_days"], form.cleaned_data["until"])

    return form_page(request, form, save, title=_("Add a shift"), back=reverse("contacts:roster"))


@for_director
def edit_shift(request: StaffRequest, pk: int) -> HttpResponse:
    shift = get_object_or_404(Shift, pk=pk)
    return form_page(
        request,
        merged(request, ShiftForm(*bound(request), instance=shift)),
        lambda: changes.save(shift, request.user),
        title=_("Change this shift"),
        back=reverse("contacts:roster"),
        template="contacts/shift_form.html",
    )


@for_director
@require_POST
def remove_shift(request: StaffRequest, pk: int) -> HttpResponse:
    roster.remove_shifts(get_object_or_404(Shift, pk=pk), request.user, with_later_repeats="repeats" in request.POST)
    messages.success(request, _("Removed from the roster."))
    return redirect("contacts:roster")
