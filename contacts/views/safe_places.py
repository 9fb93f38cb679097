"""The safe places: all zones, one zone, and the import. A place is edited on the map, which `hazard` serves."""

import base64

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from contacts import outlines
from contacts.access import StaffRequest, for_director, for_staff
from contacts.forms.safe_places import DefaultsForm, PlacesFileForm
from contacts.models import SafePlace, VulnerableArea
from contacts.safe_places import changing, exporting, importing
from contacts.safe_places.ground import Ground
from contacts.safe_places.listing import numbered
from contacts.safe_places.withholding import withheld
from contacts.safe_places.zone_map import zone_map
from contacts.views.spreadsheets import content_in
from core.pages import bound, download


@for_staff
def overview(request: StaffRequest) -> HttpResponse:
    is_route = Q(safe_places__kind=SafePlace.Kind.ROUTE)
    counts = {"places": Count("safe_places", filter=~is_route), "routes": Count("safe_places", filter=is_route)}
    zones = list(VulnerableArea.objects.annotate(**counts).order_by("outlying", "name"))
    flooded = set(SafePlace.objects.filter(pk__in=withheld()).values_list("zone_id", flat=True))
    return render(request, "contacts/places/overview.html", {"zones": zones, "flooded": flooded})


@for_staff
def of_zone(request: StaffRequest, pk: int) -> HttpResponse:
    zone, ground = get_object_or_404(VulnerableArea, pk=pk), Ground(request.country.territory)
    places = numbered(zone.safe_places.all())
    context = {
        "zone": zone,
        "places": places,
        "withheld": withheld(),
        "cautions": [caution for _number, place in places for caution in ground.cautions(place)],
        "map": zone_map(zone, places, ground.zones.values()),
    }
    return render(request, "contacts/places/zone.html", context)


@for_director
@require_POST
def remove(request: StaffRequest, pk: int) -> HttpResponse:
    place = get_object_or_404(SafePlace, pk=pk)
    changing.remove_place(place, request.user)
    messages.success(request, _("Removed %(name)s") % {"name": place})
    return redirect("contacts:zone_places", place.zone_id)


@for_director
def upload(request: StaffRequest) -> HttpResponse:
    """The file is embedded in its preview, so an abandoned one leaves nothing on the server."""
    is_confirmed = "previewed" in request.POST
    form = (DefaultsForm if is_confirmed else PlacesFileForm)(*bound(request))
    if not form.is_valid():
        shown = PlacesFileForm(request.POST) if is_confirmed else form
        return render(request, "contacts/places/import.html", {"form": shown})
    chosen = {name: form.cleaned_data[name] for name in ("zone", "kind")}
    content = content_in(request) if is_confirmed else form.cleaned_data["file"].read(outlines.MOST_BYTES + 1)
    plan = importing.plan_import(content, **chosen)
    if plan.errors:
        return render(request, "contacts/places/import.html", {"form": PlacesFileForm(initial=chosen), "plan": plan})
    if is_confirmed:
        if request.POST["previewed"] == plan.fingerprint and importing.apply(plan, request.user):
            messages.success(request, plan.summary)
            return redirect("contacts:places")
        messages.warning(request, _("The directory has changed since the preview. Check this new one."))
    context = {"plan": plan, "content": base64.b64encode(content).decode(), "chosen": chosen}
    return render(request, "contacts/places/preview.html", context)


@for_staff
def export(request: StaffRequest) -> HttpResponse:
    # Excel needs the byte-order mark to read accents.
    content = exporting.as_csv(request.country).encode("utf-8-sig")
    return download(content, "text/csv; charset=utf-8", f"safe-places-{timezone.localdate()}.csv")
