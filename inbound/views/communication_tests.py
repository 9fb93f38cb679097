"""A communications test's page, and the monthly test's schedule."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from contacts.access import StaffRequest, for_director, for_officers, for_staff
from core.merging import merged
from core.pages import posted
from inbound.communication_tests import mark_replied
from inbound.forms import ScheduleForm
from inbound.models import CommunicationTest, MonthlySchedule
from inbound.panels import test_context
from logbook.log import record


@for_staff
def detail(request: StaffRequest, pk: int) -> HttpResponse:
    test = get_object_or_404(CommunicationTest, pk=pk)
    return render(request, "inbound/test.html", test_context(test, request.user))


@for_officers
@require_POST
def replied(request: StaffRequest, pk: int) -> HttpResponse:
    test = get_object_or_404(CommunicationTest, pk=pk)
    mark_replied(test, request.user)
    return redirect(test.event or test)


@for_director
def schedule(request: StaffRequest) -> HttpResponse:
    form = merged(request, ScheduleForm(posted(request), instance=MonthlySchedule.current()))
    if form.is_valid():
        with transaction.atomic():
            form.instance.not_before = timezone.now()
            summary = _("Changed when PTWC's monthly test is expected: %(schedule)s") % {"schedule": form.save()}
            record("test.schedule_changed", summary, by=request.user)
        messages.success(request, _("Saved."))
        return redirect("inbound:routes")
    context = {
        "form": form,
        "title": _("When PTWC's monthly test comes"),
        "intro": _("Each monthly test states its schedule. Change this when PTWC does."),
        "back": reverse("inbound:routes"),
    }
    return render(request, "core/form_page.html", context)
