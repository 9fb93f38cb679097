"""The console's buttons for the evacuation tasks."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from contacts.access import StaffRequest, for_officers
from reports import ticks
from sop.locking import Refused
from sop.models import Event


@for_officers
@require_POST
def tick(request: StaffRequest, pk: int, key: str, undo: bool = False) -> HttpResponse:
    event = get_object_or_404(Event, pk=pk)
    while event.merged_into:  # it was joined to another since the page was drawn
        event = event.merged_into
    try:
        (ticks.untick if undo else ticks.tick)(event, key, by=request.user)
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect(event)
