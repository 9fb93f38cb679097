"""The list of earthquakes: its page, the idle console's panel, and an event's."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils import timezone
from django.views.decorators.http import require_POST

from contacts.access import StaffRequest, for_officers, for_staff
from contacts.models import Country, Staff
from hazard.models import Earthquake, Feed, Service
from hazard.quakes import matching, recent, small
from hazard.views import sources
from sop.locking import Refused
from sop.models import Event, Source
from sop.receiving.matching import FELT_WITHIN_KM
from sop.rules.earthquake import FirstProduct
from sop.telling import earthquakes

ON_THE_CONSOLE = 4
FIRST_PRODUCT_WITHIN = timedelta(hours=1)
STALE_AFTER = timedelta(minutes=5)


@dataclass(frozen=True)
class Line:
    quake: Earthquake
    event: Event | None = None
    has_statement: bool = False

    @property
    def product(self) -> str:
        """Only where the centre would issue one, and may have yet to."""
        is_recent = timezone.now() - self.quake.origin < FIRST_PRODUCT_WITHIN
        product = self.quake.leading.product if self.quake.is_credible and is_recent else ""
        return "" if product == FirstProduct.NONE else str(earthquakes.PRODUCTS.get(product, ""))

    @property
    def came_late(self) -> bool:
        return (
            self.quake.located.threatens
            and not self.quake.answered
            and self.quake.leading.urgent_until < timezone.now()
        )


def _lines(quakes: Sequence[Earthquake]) -> list[Line]:
    records, is_calm = matching.Records(quakes), not Event.objects.standing().exists()
    lines = []
    for quake in quakes:
        event = records.event(quake)
        is_free = event is None or small.is_abandoned(event)
        lines.append(Line(quake, event, is_calm and is_free and small.has_statement(quake)))
    return lines


def _feeds() -> dict[str, object]:
    """An empty list must not pass for a quiet day."""
    on = list(Feed.objects.filter(is_on=True, pk__in=(Service.USGS, Service.EMSC)))
    fresh_since = timezone.now() - STALE_AFTER
    stale = [feed for feed in on if feed.fault or not feed.succeeded_at or feed.succeeded_at < fresh_since]
    return {"is_off": not (on or settings.TWFP_DEMO), "stale": stale, "unread": stale if stale == on else []}


@for_staff
def overview(request: StaffRequest) -> HttpResponse:
    near = "near" in request.GET
    found = matching.listed().filter(reports__distance_km__lte=FELT_WITHIN_KM).distinct() if near else matching.listed()
    page = Paginator(found, 50).get_page(request.GET.get("page"))
    context = {"page": page, "lines": _lines(list(page)), "near": near, "near_km": FELT_WITHIN_KM}
    return render(request, "hazard/earthquakes.html", context | _feeds() | {"may_act": request.user.may_act})


@for_officers
@require_POST
def statement(request: StaffRequest, pk: int) -> HttpResponse:
    try:
        event = small.prepare(pk, by=request.user)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("hazard:earthquakes")
    return (
        redirect("sop:decide", event.pk) if event.source == Source.SMALL and event.needs_decision else redirect(event)
    )


def idle_panel(user: Staff) -> str:
    lines = _lines(sorted(recent.notable()[:ON_THE_CONSOLE], key=lambda quake: quake.origin, reverse=True))
    felt = [line.quake for line in lines if line.has_statement and line.quake.shaking >= 1]
    context = {"lines": lines, "felt": max(felt, key=matching.likelihood, default=None), "may_act": user.may_act}
    return render_to_string("hazard/_idle_earthquakes.html", context | _feeds() | {"is_director": user.is_director})


def source_panel(event: Event, user: Staff) -> str:
    """Under the next action, for as long as the centre has given no epicentre."""
    held, may_set = event.located, sources.may_set(event)
    if not ((may_set and (held or event.source == Source.FELT)) or earthquakes.from_feed(event)):
        return _setter(event, user) if may_set else ""
    quake = matching.held_by(event)
    is_small_and_felt = quake and quake.is_small and event.source == Source.FELT and not event.in_force
    is_alone = is_small_and_felt and list(Event.objects.standing()) == [event]
    unread = _feeds()["unread"] if event.source == Source.FELT else []
    context = {
        "event": event,
        "held": held,
        "name": held and earthquakes.name(held),
        "position": held and earthquakes.position(held.latitude, held.longitude),
        "distance_km": held and Country.current().territory.distance_km(held.latitude, held.longitude),
        "outlook": earthquakes.outlook(held) if held and held.feed and not earthquakes.from_feed(event) else "",
        "has_grown": held and event.source == Source.SMALL and held.product != FirstProduct.NONE,
        "quake": quake,
        "may_set": may_set and user.may_act,
        "unread": unread,
        "offers_statement": is_small_and_felt and is_alone and user.may_act and not unread,
        "phone": Country.current().ptwc_phone,
    }
    return render_to_string("hazard/_source.html", context)


def _setter(event: Event, user: Staff) -> str:
    return render_to_string("hazard/_set_source.html", {"event": event}) if user.may_act else ""


def feeds_panel(event: Event, user: Staff) -> str:
    """The feeds' figures beside the centre's."""
    quake = matching.of_event(event) if event.location else None
    return render_to_string("hazard/_second_opinion.html", {"quake": quake}) if quake else ""
