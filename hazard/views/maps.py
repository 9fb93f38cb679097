"""The full map, its tables, and the poll that keeps every map current."""

import json

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from contacts.access import StaffRequest, for_staff
from core import head_start
from hazard.maps.backdrop import allow_tiles, for_page
from hazard.maps.catalogue import SOURCES
from hazard.maps.scene import Scene
from hazard.models import Backdrop, KmzPicture
from sop.console.live import Console
from sop.models import Event
from sop.telling import wording

FIRST_ROWS = 60
ROWS_A_PAGE = 500


@for_staff
def page(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    scene, backdrop = _scene(request, pk), Backdrop.current()
    context = {"event": scene.event, "backdrop": for_page(backdrop), "heading": _heading(scene.event)}
    return allow_tiles(render(request, "hazard/map.html", context), backdrop)


@for_staff
def tables(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    """The first rows of every layer, or with `layer` all the rows of one."""
    scene, chosen = _scene(request, pk), request.GET.get("layer")
    if chosen is not None and chosen not in SOURCES:
        raise Http404
    head_start.wait()
    shown = []
    for source in [SOURCES[chosen]] if chosen else SOURCES.values():
        if layer := json.loads(source.shared(scene).json):
            rows = Paginator(layer["marks"], ROWS_A_PAGE if chosen else FIRST_ROWS)
            shown.append((source.key, layer, rows.get_page(request.GET.get("page") if chosen else 1)))
    context = {"event": scene.event, "heading": _heading(scene.event), "tables": shown, "chosen": chosen}
    return render(request, "hazard/map_tables.html", context | _addresses(scene.event))


@for_staff
@never_cache
def layers(request: StaffRequest) -> HttpResponse:
    """`showing` is as the console's. The poll says which version of each layer it has, and gets those that differ."""
    head_start.wait()
    event = Console(request.user, request.country, request.GET.get("showing", ""), polling=True).event
    scene, changed = Scene(request.country, event), []
    for key, source in SOURCES.items():
        built = source.shared(scene)
        if request.GET.get(key) != built.version:
            changed.append(f'"{key}":{{"version":"{built.version}","layer":{built.json}}}')
    about = {"event": event and event.pk, "heading": _heading(event), "order": list(SOURCES), **_addresses(event)}
    about |= {"mode": event.mode, "mode_name": event.get_mode_display()} if event else {}
    body = f'{{"about":{json.dumps(about)},"layers":{{{",".join(changed)}}}}}'
    return HttpResponse(body, content_type="application/json")


@for_staff
def kmz_picture(request: StaffRequest, pk: int) -> HttpResponse:
    return HttpResponse(bytes(get_object_or_404(KmzPicture, pk=pk).content), content_type="image/webp")


def _scene(request: StaffRequest, pk: int | None) -> Scene:
    return Scene(request.country, None if pk is None else get_object_or_404(Event, pk=pk))


def _heading(event: Event | None) -> str:
    if event is None:
        return _("The national position")
    flags = [_("Unverified")] * event.unverified + [event.get_state_display()] * (not event.is_open)
    return " · ".join([wording.name(event), *flags])


def _addresses(event: Event | None) -> dict[str, str]:
    prefix, args = ("hazard:event_", [event.pk]) if event else ("hazard:", [])
    return {"map_url": reverse(f"{prefix}map", args=args), "tables_url": reverse(f"{prefix}map_tables", args=args)}
