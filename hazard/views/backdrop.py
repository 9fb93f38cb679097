"""Setting the map's backdrop, and serving its picture."""

from django.db import transaction
from django.http import Http404, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from contacts.access import StaffRequest, for_director, for_staff
from core.merging import merged
from core.pages import bound, form_page
from hazard.maps.backdrop import BackdropForm, origin_of
from hazard.models import Backdrop
from logbook.log import record


@for_director
def change(request: StaffRequest) -> HttpResponse:
    backdrop = Backdrop.current()
    stored_edges = backdrop.picture_edges
    form = merged(request, BackdropForm(*bound(request), instance=backdrop))

    @transaction.atomic
    def save() -> None:
        backdrop.save()
        if form.has_changed():
            origin = origin_of(backdrop.tiles)  # all staff read the log, and the rest of an address can be a key
            said = _("Changed the map's backdrop. Tile server: %(server)s. Picture: %(picture)s.")
            picture = ", ".join(f"{edge:.4f}" for edge in backdrop.picture_edges)
            record("backdrop.changed", said % {"server": origin or "–", "picture": picture or "–"}, by=request.user)

    return form_page(
        request, form, save, back=reverse("hazard:map"), template="hazard/backdrop.html", edges=stored_edges
    )


@for_staff
def picture(request: StaffRequest) -> HttpResponse:
    content = Backdrop.objects.values_list("picture", flat=True).first()
    if not content:
        raise Http404
    return HttpResponse(bytes(content), content_type="image/webp", headers={"Cache-Control": "private, max-age=86400"})
