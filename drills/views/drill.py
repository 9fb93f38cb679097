"""One drill's page, and the script that the Director prepares on it."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from bulletins.model import Mode
from bulletins.reader import MAX_BYTES
from contacts.access import StaffRequest, for_director, for_officers, for_staff
from core.merging import merged
from core.pages import download, posted
from drills import panel, planning, running, suspension, timeline, uploads, wording
from drills.forms import FiguresForm, InjectForm, PressReleaseForm, UploadForm
from drills.models import OUTSIDE, OWN, Cue, Drill, Trigger
from drills.views.common import controlled, find, form_page
from sop.locking import Refused


@for_staff
@never_cache
def page(request: StaffRequest, uid: UUID) -> HttpResponse:
    drill, country = find(request, uid), request.country
    controller = drill.may_control(request.user)
    scenario = timeline.scenario_of(drill, country)
    # Players see only the cues already released.
    cues = list(drill.cues.all() if controller else drill.cues.exclude(released_at=None))
    context: dict[str, Any] = panel.context(drill, request.user) | {
        "controller": controller,
        "editable": controller and (drill.is_scheduled or drill.is_under_way),
        "scenario": scenario,
        "outlook": wording.outlook(scenario, country) if scenario else "",
        "outside": drill.scenario == OUTSIDE,
        "is_own": drill.scenario == OWN,
        "cues": cues,
        "awaits_mail": drill.scenario == OUTSIDE and all(cue.kind == Cue.Kind.INJECT for cue in cues),
        "is_practice": drill.mode == Mode.PRACTICE,
        "press_release": wording.press_release(drill, country),
        "notice": suspension.last_notice(drill),
        "may_discard": request.user.is_director and planning.is_empty(drill),
    }
    return render(request, "drills/drill.html", context)


@for_officers
def preview(request: StaffRequest, uid: UUID, pk: int) -> HttpResponse:
    drill = controlled(request, uid)
    cue = get_object_or_404(drill.cues.exclude(kind=Cue.Kind.INJECT), pk=pk)
    text, scenario = cue.text, timeline.scenario_of(drill, request.country)
    if scenario and cue.number and not text:
        lead_in = timeline.lead_in(drill) * (drill.trigger != Trigger.DUMMY)
        text = scenario.text(cue.number, drill.origin or timeline.whole_minute(drill.scheduled_at) - lead_in)
    return render(request, "drills/cue.html", {"drill": drill, "cue": cue, "text": text})


@for_director
def figures(request: StaffRequest, uid: UUID) -> HttpResponse:
    drill = find(request, uid)
    if (scenario := timeline.as_written(drill, request.country)) is None:
        raise Http404
    initial = {"minutes": drill.our_minutes, "metres": drill.our_height_m}
    form = merged(request, FiguresForm(posted(request), initial=initial, scenario=scenario, country=request.country))
    return form_page(
        request,
        form,
        lambda: timeline.change_figures(drill, by=request.user, **form.cleaned_data),
        title=_("Change our arrival time and height"),
        intro=_(
            "In the scenario: %(outlook)s. An empty box keeps the scenario's figure. "
            "The scenario's messages and injects that are still to come are laid out afresh."
        )
        % {"outlook": wording.outlook(scenario, request.country)}
        + " "
        + _("Our own estimates and the map go by the epicentre, so they will not follow a changed time."),
        back=drill.get_absolute_url(),
    )


@for_director
def upload(request: StaffRequest, uid: UUID) -> HttpResponse:
    drill, form = find(request, uid), UploadForm(posted(request), request.FILES or None)

    def act() -> None:
        files = [(file.name, file.read(MAX_BYTES + 1)) for file in form.cleaned_data["messages"]]
        count = uploads.upload(drill, files, by=request.user)
        text = ngettext("The timeline has %(count)d message.", "The timeline has %(count)d messages.", count)
        messages.success(request, text % {"count": count})

    return form_page(
        request,
        form,
        act,
        title=_("Upload this year's messages"),
        intro=_(
            "Choose them all at once: they take the place of the exercise's bulletins. Each is marked as an "
            "exercise whatever it says, and its times are moved to the day."
        ),
        submit=_("Upload"),
        back=drill.get_absolute_url(),
    )


@for_officers
def inject(request: StaffRequest, uid: UUID) -> HttpResponse:
    drill = controlled(request, uid)
    form = InjectForm(posted(request), drill=drill)
    return form_page(
        request,
        form,
        lambda: running.inject(drill, by=request.user, **form.cleaned_data),
        title=_("Add an inject"),
        submit=_("Add the inject"),
        back=drill.get_absolute_url(),
    )


@for_officers
@require_POST
def remove_cue(request: StaffRequest, uid: UUID, pk: int) -> HttpResponse:
    drill = controlled(request, uid)
    try:
        timeline.remove(drill, pk, by=request.user)
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect(f"{drill.get_absolute_url()}#timeline")


def _national(request: StaffRequest, uid: UUID) -> Drill:
    drill = find(request, uid)
    if drill.mode == Mode.PRACTICE:
        raise Http404
    return drill


@for_director
def press_release(request: StaffRequest, uid: UUID) -> HttpResponse:
    drill = _national(request, uid)
    form = merged(
        request, PressReleaseForm(posted(request), initial={"text": wording.press_release(drill, request.country)})
    )
    return form_page(
        request,
        form,
        lambda: planning.set_press_release(drill, form.cleaned_data["text"], by=request.user),
        title=_("Edit the press release"),
        intro=_("This drill is a surprise. Publishing its time would give it away.") if drill.is_secret else "",
        back=drill.get_absolute_url(),
    )


@for_director
def download_press_release(request: StaffRequest, uid: UUID) -> HttpResponse:
    return download(
        wording.press_release(_national(request, uid), request.country) + "\n",
        "text/plain; charset=utf-8",
        "press-release.txt",
    )
