"""The console, its poll, and the buttons on it that need no confirmation."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from contacts.access import StaffRequest, for_officers, for_staff
from core import head_start
from core.merging import merged
from core.pages import form_page, posted
from sop.console.live import FOLLOW, Console
from sop.deciding import standing_order
from sop.locking import Refused
from sop.models import Event, Step
from sop.protocol import checklists, procedures
from sop.protocol.steps import CALLS
from sop.tracking import events
from sop.views.forms import AnswerForm


@for_staff
@never_cache
def console(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    shown = Console(request.user, request.country, FOLLOW if pk is None else str(pk))
    if pk is not None and shown.event is None:
        raise Http404
    return _page(request, "sop/console.html", shown)


@for_staff
@never_cache
def wall(request: StaffRequest) -> HttpResponse:
    return _page(request, "sop/wall.html", Console(request.user, request.country, FOLLOW, is_wall=True))


def _page(request: StaffRequest, template: str, shown: Console) -> HttpResponse:
    parts = {part.name: part.html() for part in shown.event_parts()}
    return render(request, template, {"console": shown, "parts": parts})


@for_staff
@never_cache
def live(request: StaffRequest) -> HttpResponse:
    head_start.wait()
    showing = request.GET.get("showing", "")
    shown = Console(request.user, request.country, showing, polling=True, is_wall="wall" in request.GET)
    changed = "".join(part.html() for part in shown.changed(request.GET.dict()))
    # Countdowns run on the server's clock, since a desk's may be wrong.
    return HttpResponse(changed, status=200 if changed else 204, headers={"Server-Time": timezone.now().isoformat()})


@for_staff
def event_list(request: StaffRequest) -> HttpResponse:
    page = Paginator(Event.objects.all(), 50).get_page(request.GET.get("page"))
    return render(request, "sop/events.html", {"page": page})


@for_officers
@require_POST
def take(request: StaffRequest, pk: int) -> HttpResponse:
    event = get_object_or_404(Event, pk=pk)
    events.take(event, request.user)
    return redirect(event)


@for_officers
@require_POST
def stop_countdown(request: StaffRequest, pk: int) -> HttpResponse:
    event = get_object_or_404(Event, pk=pk)
    standing_order.stop(event, request.user)
    return redirect(event)


@for_officers
@require_POST
def tick(request: StaffRequest, pk: int, skip: bool = False) -> HttpResponse:
    step = get_object_or_404(Step, pk=pk)
    try:
        checklists.tick(step, request.user, skip=skip)
    except Refused as refusal:
        messages.error(request, str(refusal))
    anchor = f"#step-{step.pk}" if "stay" in request.POST else ""
    return redirect(step.checklist.event.get_absolute_url() + anchor)


@for_officers
def answer(request: StaffRequest, pk: int) -> HttpResponse:
    """Tick a call, with what the other end said."""
    step = get_object_or_404(Step, pk=pk, key__in=CALLS)
    form = merged(request, AnswerForm(posted(request), initial={"answer": step.answer}))
    return form_page(
        request,
        form,
        lambda: checklists.tick(step, request.user, answer=form.cleaned_data["answer"]),
        title=_("Record the answer"),
        intro=procedures.step_text(step.text, request.country),
        submit=_("The call is made"),
        back=step.checklist.event.get_absolute_url(),
    )
