"""The procedures in force, their editors and their history."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from adaptation import manual
from adaptation import procedure_editing as editing
from adaptation.procedure_forms import NewStepForm, RecommendationsForm, RevisionForm, StepsForm
from contacts.access import StaffRequest, for_director, for_staff
from core.merging import merged
from core.pages import bound, form_page, warn
from sop.models import ProcedureVersion, Sop
from sop.protocol import procedures


@for_staff
def overview(request: StaffRequest) -> HttpResponse:
    current = procedures.current()
    sops = [(sop, label, editing.shown_rows(current, sop, request.country)) for sop, label in Sop.choices]
    context = {
        "sops": sops,
        "recommendations": editing.recommendation_rows(current),
        "history": editing.history(),
        "staleness": manual.staleness(),
    }
    return render(request, "adaptation/procedures.html", context)


def _revise(request: StaffRequest, kind: type[RevisionForm], sop: str, **page: Any) -> HttpResponse:
    if sop and sop not in Sop.values:
        raise Http404
    form = merged(request, kind(*bound(request), sop=sop))
    return form_page(
        request,
        form,
        lambda: form.save(request.user),
        back=reverse("adaptation:procedures"),
        names=procedures.names(request.country),
        **page,
    )


@for_director
def steps(request: StaffRequest, sop: str) -> HttpResponse:
    title = _("Change the steps of SOP %(sop)s") % {"sop": sop}
    return _revise(request, StepsForm, sop, title=title, template="adaptation/steps.html")


@for_director
def add_step(request: StaffRequest, sop: str) -> HttpResponse:
    title = _("Add a step to SOP %(sop)s") % {"sop": sop}
    return _revise(request, NewStepForm, sop, title=title, template="adaptation/new_step.html")


@for_director
def recommendations(request: StaffRequest) -> HttpResponse:
    intro = _(
        "This is the choice that the officer finds ready, and that a standing order may release. "
        "“Stand by” tells the civil authorities only: the public hears nothing."
    )
    return _revise(request, RecommendationsForm, "", title=_("The recommended action for each threat"), intro=intro)


@for_director
@require_POST
def go_back(request: StaffRequest, number: int) -> HttpResponse:
    """Make an earlier version the newest. Version 0 is the original."""
    old = editing.shipped()
    if number:
        old = procedures.Procedures.load(get_object_or_404(ProcedureVersion, pk=number).content)
    note = _("Back to version %(number)d") % {"number": number} if number else _("Back to the original")
    try:
        if old != procedures.current():
            procedures.revise(by=request.user, steps=old.steps, recommendations=old.recommendations, note=note)
        messages.success(request, _("Saved."))
    except ValidationError as refusal:
        warn(request, refusal.messages)
    return redirect("adaptation:procedures")
