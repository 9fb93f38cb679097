"""Entering a safe place or a route on the map, or changing one."""

import json

from django.http import Http404, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from contacts.access import StaffRequest, for_director
from contacts.forms.safe_places import PlaceForm
from contacts.models import SafePlace, VulnerableArea
from contacts.safe_places.changing import save_place
from contacts.safe_places.listing import numbered
from contacts.safe_places.zone_map import sign
from core.merging import merged
from core.pages import form_page, posted
from hazard.maps.backdrop import allow_tiles, for_page
from hazard.models import Backdrop


@for_director
def place(request: StaffRequest, zone: int, pk: int | None = None) -> HttpResponse:
    found = SafePlace.objects.filter(pk=pk or 0).first()
    is_gone, has_zone = pk is not None and found is None, VulnerableArea.objects.filter(pk=zone).exists()
    if (is_gone or not has_zone) and "name" not in request.POST:
        raise Http404
    title = _("Change %(name)s") % {"name": found} if found else _("Add a place or a route")
    form = PlaceForm(posted(request), instance=found or SafePlace(zone_id=zone, kind=SafePlace.Kind.ASSEMBLY))
    if found:
        merged(request, form)
    elif is_gone and "opened_with" in request.POST:  # what was typed is kept, and can be saved as a new place
        form.add_error(None, _("While your page was open, someone else removed this place. Save again to add it."))
    backdrop = Backdrop.current()
    around = {
        "zones": [{"id": each.pk, "name": each.name, "outline": each.outline} for each in form.ground.zones.values()],
        "places": [
            {"name": each.name, "points": each.points, "sign": sign(each.kind, number)}
            for number, each in numbered(SafePlace.objects.filter(zone=zone))
            if each.pk != pk
        ],
        "signs": {kind: sign(kind) for kind in SafePlace.Kind.values},
    }
    shown = form.cleaned_data["zone"].pk if form.is_valid() else zone if has_zone else None
    response = form_page(
        request,
        form,
        lambda: save_place(form.instance, request.user),
        back=reverse("contacts:zone_places", args=[shown]) if shown else reverse("contacts:places"),
        template="hazard/place.html",
        title=title,
        around=json.dumps(around),
        backdrop=for_page(backdrop),
    )
    return allow_tiles(response, backdrop)
