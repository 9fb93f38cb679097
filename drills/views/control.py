"""The controller's buttons, and starting a practice."""

from collections.abc import Callable
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from contacts.access import StaffRequest, for_director, for_officers
from contacts.models import Contact
from core.merging import merged
from core.pages import posted
from dispatch.wording.marking import word
from drills import running, suspension
from drills.forms import DiscardForm, PaceForm, PracticeForm
from drills.models import Drill
from drills.views.common import controlled, find, form_page
from sop.locking import Refused


@for_director
def start(request: StaffRequest, uid: UUID) -> HttpResponse:
    drill, count = find(request, uid), Contact.objects.active().count()
    values = {"count": count, "word": word(drill.mode, request.country.desk_language)}
    consequence = [
        _("The duty officer is alarmed, and the clock starts."),
        ngettext(
            "The officer can then send to %(count)d partner. Every message begins with %(word)s.",
            "The officer can then send to %(count)d partners. Every message begins with %(word)s.",
            count,
        )
        % values,
        _("The alerting devices will be triggered.") if drill.sounds_devices else _("No alerting device is triggered."),
    ]
    if other := Drill.objects.national().under_way().exclude(pk=drill.pk).first():
        consequence.insert(0, _("“%(title)s” is already under way.") % {"title": other.title})
    return form_page(
        request,
        forms.Form(posted(request)),
        lambda: running.start(drill, by=request.user),
        title=_("Start “%(title)s” now?") % {"title": drill.title},
        intro=" ".join(consequence),
        submit=_("Start it now"),
        back=drill.get_absolute_url(),
    )


@for_officers
def end(request: StaffRequest, uid: UUID) -> HttpResponse:
    drill = controlled(request, uid)
    return form_page(
        request,
        forms.Form(posted(request)),
        lambda: running.end(drill, by=request.user),
        title=_("End “%(title)s”?") % {"title": drill.title},
        intro=_("Its event is closed, and nothing more is released or sent. This cannot be undone."),
        submit=_("End it"),
        back=drill.get_absolute_url(),
    )


@for_director
def discard(request: StaffRequest, uid: UUID) -> HttpResponse:
    drill, form = find(request, uid), DiscardForm(posted(request))
    return form_page(
        request,
        form,
        lambda: running.discard(drill, by=request.user, reason=form.cleaned_data["reason"]),
        title=_("Discard “%(title)s”?") % {"title": drill.title},
        intro=_(
            "This is for a drill that started by mistake. It ends, counts in no result and needs no report. "
            "The log keeps it, with your reason."
        ),
        submit=_("Discard it"),
        danger=True,
        back=drill.get_absolute_url(),
    )


@for_officers
def pace(request: StaffRequest, uid: UUID) -> HttpResponse:
    drill = controlled(request, uid)
    form = merged(request, PaceForm(posted(request), initial={"speed": drill.speed}))
    return form_page(
        request,
        form,
        lambda: running.set_pace(drill, form.cleaned_data["speed"], by=request.user),
        title=_("Change the pace"),
        back=drill.get_absolute_url(),
    )


def _press(request: StaffRequest, uid: UUID, act: Callable[[Drill], None]) -> HttpResponse:
    drill = controlled(request, uid)
    try:
        act(drill)
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect(drill.event if drill.event and "console" in request.GET else drill)


@for_officers
@require_POST
def pause(request: StaffRequest, uid: UUID) -> HttpResponse:
    return _press(request, uid, lambda drill: running.pause(drill, by=request.user))


@for_officers
@require_POST
def resume(request: StaffRequest, uid: UUID) -> HttpResponse:
    return _press(request, uid, lambda drill: suspension.resume(drill, by=request.user))


@for_officers
@require_POST
def release_next(request: StaffRequest, uid: UUID, after: int) -> HttpResponse:
    return _press(request, uid, lambda drill: running.release_next(drill, by=request.user, after=after))


@for_officers
def practice(request: StaffRequest) -> HttpResponse:
    form = PracticeForm(posted(request), country=request.country)

    def act() -> object:
        drill = running.start_practice(by=request.user, **form.cleaned_data)
        return drill.event or drill

    return form_page(
        request,
        form,
        act,
        title=_("Practise on your own"),
        intro=_(
            "You work the real console, and nothing is sent to anyone. Open consoles show the practice and sound "
            "its alarm. A real threat suspends it."
        ),
        submit=_("Start the practice"),
        template="drills/practice.html",
        back=reverse("drills:calendar"),
    )
