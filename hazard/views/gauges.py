"""The gauges' pages: our own traces, sightings from the shore, and the list of stations."""

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bulletins.model import Mode
from bulletins.territories import TERRITORIES
from contacts.access import StaffRequest, for_director, for_officers, for_staff
from core.pages import form_page, posted
from hazard.gauges import alarms, following, panels, sightings, stations, watch
from hazard.gauges.forms import SightingForm, StationForm
from hazard.models import Service, Sighting, StationChoice
from logbook.log import record
from sop.models import Event
from sop.tracking import clocks


@for_staff
def overview(request: StaffRequest) -> HttpResponse:
    context = {
        "traces": panels.drawn(watch.idle_traces(), with_origin=False),
        "can_read": bool(stations.feeds_on()),
        "events": [event for event in following.events() if event.is_open],
        "sightings": sightings.lately(),
        "may_act": request.user.may_act,
    }
    return render(request, "hazard/gauges.html", context)


@for_officers
def enter_sighting(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    if pk is None:  # it is about the real sea, and so about the latest real event
        event = next((each for each in following.events() if each.mode == Mode.LIVE), None)
    else:
        event = get_object_or_404(Event, pk=pk)
        while event.merged_into:
            event = event.merged_into
        if not (following.has_gauges(event) and (event.is_open or following.is_followed(event))):
            messages.warning(request, _("This event takes no sightings. Enter it on the page of gauges."))
            return redirect("hazard:gauges")
    now, origin = (clocks.of(event).now(), following.origin_of(event)) if event else (timezone.now(), None)
    form = SightingForm(posted(request), Sighting(event=event, by=request.user), now, origin if pk else None)

    def save() -> None:
        if origin and form.instance.seen_at < origin and pk is None:
            form.instance.event = None
        sightings.enter(form.instance)
        if form.instance.event:
            alarms.check(form.instance.event)
        elif form.instance.is_wave_here:
            messages.warning(
                request, _("No event is open for it, and nothing was sent. If it may be a tsunami, ring PTWC.")
            )

    return form_page(
        request,
        form,
        save,
        back=event.get_absolute_url() if event else reverse("hazard:gauges"),
        done=_("The sighting is logged."),
        template="hazard/sighting.html",
        title=_("Enter a sighting from the shore"),
        event=event,
        now=now,
    )


@for_officers
@require_POST
def withdraw_sighting(request: StaffRequest, pk: int) -> HttpResponse:
    sighting = get_object_or_404(Sighting, pk=pk)
    sightings.withdraw(sighting, request.user)
    for event in following.events():
        if sighting in sightings.of(event):
            alarms.rearm(event)
    messages.success(request, _("The sighting is withdrawn."))
    return redirect(sighting.event or "hazard:gauges")


@for_staff
def station_list(request: StaffRequest) -> HttpResponse:
    rows = [
        {
            "station": station,
            "territory": TERRITORIES.get(station.territory),
            "service": Service(station.service).label,
            "km": round(request.country.territory.distance_km(station.latitude, station.longitude)),
        }
        for station in stations.known(request.country.code)
    ]
    return render(request, "hazard/stations.html", {"rows": rows})


@for_director
def add_station(request: StaffRequest) -> HttpResponse:
    form = StationForm(posted(request), stations.known(request.country.code), request.country.territory)

    @transaction.atomic
    def save() -> None:
        row = form.save()
        record("station.added", _("Added the gauge %(name)s.") % {"name": row.name}, by=request.user, station=row.key)

    return form_page(request, form, save, back=reverse("hazard:stations"), title=_("Add a station"))


@for_director
@require_POST
@transaction.atomic
def change_station(request: StaffRequest) -> HttpResponse:
    """The button that was pressed is named "on", "off" or "remove", and holds the station's key."""
    done = {
        "on": _("Switched on the gauge %(name)s."),
        "off": _("Switched off the gauge %(name)s."),
        "remove": _("Removed the gauge %(name)s."),
    }
    change = next((name for name in done if name in request.POST), "")
    station = next(
        (each for each in stations.known(request.country.code) if each.key == request.POST.get(change)), None
    )
    if station is None or (change == "remove" and not station.added):
        raise Http404
    if change == "remove":
        StationChoice.objects.filter(pk=station.key).delete()
    else:
        StationChoice.objects.update_or_create(pk=station.key, defaults={"is_on": change == "on"})
    said = done[change] % {"name": station.name}
    record("station.changed", said, by=request.user, station=station.key, change=change)
    messages.success(request, said)
    return redirect("hazard:stations")
