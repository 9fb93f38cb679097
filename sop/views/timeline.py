"""An event's whole timeline, and adding a note to it."""

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from contacts.access import StaffRequest, for_officers, for_staff
from sop.console import timeline
from sop.models import Event
from sop.tracking import notes


class NoteForm(forms.Form):
    text = forms.CharField(
        label=_("Add a note"),
        max_length=notes.LONGEST,
        error_messages={
            "required": _("Type the note first."),
            "max_length": _("A note can have %(limit_value)d characters, and this has %(show_value)d."),
        },
    )


@for_staff
def whole(request: StaffRequest, pk: int) -> HttpResponse:
    return _page(request, get_object_or_404(Event, pk=pk), NoteForm())


@for_officers
@require_POST
def note(request: StaffRequest, pk: int) -> HttpResponse:
    """The console's script asks for plain text, so that the page stays as it is."""
    event, form = get_object_or_404(Event, pk=pk), NoteForm(request.POST)
    in_place = "HX-Request" in request.headers
    if form.is_valid():
        notes.add(event, " ".join(form.cleaned_data["text"].split()), request.user)
        return HttpResponse(status=204) if in_place else redirect("sop:timeline", event.pk)
    if in_place:
        return HttpResponse(
            " ".join(map(str, form.errors["text"])), content_type="text/plain; charset=utf-8", status=422
        )
    return _page(request, event, form)


def _page(request: StaffRequest, event: Event, form: NoteForm) -> HttpResponse:
    context = {"event": event, "happenings": timeline.of(event, request.country), "form": form}
    return render(request, "sop/timeline.html", context)
