"""The demo's own pages. They simulate the outside world, so every role may use them."""

from django.contrib import messages
from django.contrib.auth import login
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from bulletins.samples import SAMPLES
from contacts.access import StaffRequest, for_officers, for_staff, public
from contacts.models import Staff
from demo import country, earthquakes, samples
from demo.clock import clock
from demo.phones import exchange
from demo.story import playing
from sop.locking import Refused
from sop.models import Event


def _asked(request: HttpRequest, name: str) -> str:
    """The console's buttons share one form, and so put their choice in the address."""
    return request.POST.get(name) or request.GET.get(name, "")


@public
@require_POST
def sign_in(request: HttpRequest) -> HttpResponse:
    person = Staff.objects.filter(role=_asked(request, "role"), is_active=True).order_by("id").first()
    if person is None:
        raise Http404
    login(request, person)
    number = _asked(request, "event")
    event = Event.objects.filter(pk=number).first() if number.isdecimal() and len(number) < 10 else None
    return redirect(event or "sop:console")


@for_officers
@require_POST
def begin(request: StaffRequest) -> HttpResponse:
    try:
        return redirect(playing.begin(request.user))
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("demo:menu")


@for_officers
@require_POST
def next_scene(request: StaffRequest, pk: int, scene: str) -> HttpResponse:
    event = get_object_or_404(Event, pk=pk)
    playing.play_next(event, scene, request.user)
    return redirect(event)


@for_staff
def menu(request: StaffRequest) -> HttpResponse:
    rows = [{"name": name, "title": _(sample.title), "sop": sample.sop} for name, sample in SAMPLES.items()]
    quakes = [{"name": name, "title": _(sample.title)} for name, sample in earthquakes.SAMPLES.items()]
    return render(request, "demo/menu.html", {"samples": rows, "earthquakes": quakes})


@for_staff
@require_POST
def send(request: StaffRequest) -> HttpResponse:
    if (name := _asked(request, "sample")) not in SAMPLES:
        raise Http404
    receipt = samples.send(name)
    if receipt.duplicate:
        messages.info(request, _("That bulletin had already come, so it was filed as a copy and nothing changed."))
    return redirect(receipt.bulletin.event or "sop:console")


@for_staff
@require_POST
def earthquake(request: StaffRequest) -> HttpResponse:
    if (name := request.POST.get("sample", "")) not in earthquakes.SAMPLES:
        raise Http404
    earthquakes.play(name)
    return redirect("hazard:earthquakes" if name == "small" and Event.objects.open().exists() else "sop:console")


@for_staff
def phones(request: StaffRequest) -> HttpResponse:
    template = "demo/_phones.html" if request.headers.get("HX-Request") else "demo/phones.html"
    return render(request, template, {"phones": exchange().phones()})


@for_staff
@require_POST
def call(request: StaffRequest, sid: str) -> HttpResponse:
    provider = exchange().provider
    item = next((item for item in provider.calls() + provider.whatsapps() if item.sid == sid), None)
    if item and item.kind == "whatsapp":
        exchange().press(item)
    elif item and "pick_up" in request.POST:
        exchange().pick_up(item)
    elif item:
        exchange().hang_up(item, press=request.POST.get("press", ""))
    return phones(request) if request.headers.get("HX-Request") else redirect("demo:phones")


@for_staff
@require_POST
def start_afresh(request: StaffRequest) -> HttpResponse:
    request.session.flush()
    with playing.lock:
        clock.reset()
        country.start_afresh()
    exchange().clear()
    login(request, Staff.objects.get(username="officer"))
    messages.success(request, _("The demo is as new, and you are the duty officer."))
    return redirect("sop:console")
