"""How far this machine is with preparing our places' travel times."""

from django.http import HttpResponse
from django.shortcuts import render

from contacts.access import StaffRequest, for_staff
from hazard.estimates import places


@for_staff
def overview(request: StaffRequest) -> HttpResponse:
    ours = places.ours()
    total = sum(bool(place.field) for place in ours)
    context = {
        "total": total,
        "ready": total - len(places.unprepared()),
        "unplaced": [place for place in ours if place.zone and not place.landfall],
        "towns": [place.name for place in ours if place.kind != places.ZONE],
    }
    return render(request, "hazard/travel_times.html", context)
