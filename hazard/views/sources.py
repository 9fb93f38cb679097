"""Giving an event its source: on the felt report, or later from the event's page."""

from dataclasses import replace

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletins.model import Mode
from bulletins.text import storable
from contacts.access import StaffRequest, for_officers
from contacts.country import in_main_language
from core.merging import merged
from core.pages import form_page, posted
from hazard import epicentres
from hazard.quakes import following
from hazard.views.source_form import SourceForm
from logbook.log import record
from sop.locking import Refused, exclusive
from sop.models import Event, Source
from sop.rules.earthquake import Located
from sop.telling import earthquakes

TYPED = ("epicentre", "magnitude", "time")
DRAFT = "unread_source"  # in the session: what the felt report could not use, to be corrected


def may_set(event: Event) -> bool:
    """Not where the centre has given the epicentre, or the event is a feed's own."""
    epicentre = epicentres.of(event)
    has_room = event.source in (Source.FELT, Source.VOLCANO) or (event.source == Source.BULLETIN and event.severity > 0)
    return event.is_open and has_room and not (epicentre and epicentre.given_by == epicentres.CENTRE)


def _set(event: Event, source: Located, request: StaffRequest) -> None:
    with exclusive(event):
        if not may_set(event):
            raise Refused(gettext_lazy("The source was not changed: the centre has given it, or the event is closed."))
        held = event.located
        corrects_a_feed = bool(held and (held.feed or held.pinned))
        following.set_source(event, replace(source, pinned=source.pinned or corrects_a_feed), request.user)
    request.session.pop(DRAFT, None)


def draw_on_felt_report(request: StaffRequest) -> str:
    form = SourceForm(None, initial=request.POST.dict())
    return render_to_string("hazard/_felt_source.html", {"form": form})


def save_from_felt_report(request: StaffRequest, event: Event) -> None:
    typed = {name: storable(request.POST.get(name, "")).strip()[:60] for name in TYPED}
    form = SourceForm(request.POST, event)
    if not (request.POST.get("earthquake") or any(typed.values())):
        if event.mode == Mode.LIVE:
            following.follow(event)
    elif form.is_valid() and form.source:
        try:
            _set(event, form.source, request)
        except Refused as refusal:
            messages.info(request, str(refusal))
    else:
        said = {"typed": " · ".join(filter(None, typed.values())) or "–"}
        with in_main_language():
            summary = _("The source could not be used: “%(typed)s”.") % said
        record("earthquake.unread", summary, by=request.user, topic=event.topic)
        request.session[DRAFT] = {"event": event.pk, **typed}
        problems = [str(error) for errors in form.errors.values() for error in errors]
        lead = _("SOP A has started, but the source could not be used: “%(typed)s”.") % said
        messages.error(request, " ".join([lead, *problems, _("Correct the source below.")]))


@for_officers
def change(request: StaffRequest, pk: int) -> HttpResponse:
    event = get_object_or_404(Event, pk=pk)
    if not may_set(event):
        messages.warning(request, _("The source was not changed: the centre has given it, or the event is closed."))
        return redirect(event)
    held, draft, stored = event.located, request.session.get(DRAFT, {}), dict.fromkeys(TYPED, "")
    if held and not held.feed:
        stored["epicentre"] = earthquakes.position(held.latitude, held.longitude)
        stored |= {"magnitude": str(held.magnitude or ""), "time": f"{timezone.localtime(held.origin):%H:%M}"}
    initial = draft if draft.get("event") == event.pk else stored
    form = merged(request, SourceForm(posted(request), event, initial), stored)

    def save() -> None:
        assert form.source
        _set(event, form.source, request)

    now = _("Source: %(place)s.") % {"place": earthquakes.name(held)} if held else ""
    return form_page(
        request,
        form,
        save,
        back=event.get_absolute_url(),
        refusals=(Refused,),
        title=_("Set the source"),
        intro=" ".join([now, _("It gives the arrival estimates. It changes no verdict, and sends nothing.")]),
    )
