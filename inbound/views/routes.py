"""The routes' pages. All staff see each route's state, and the Director sets them up."""

from django.conf import settings
from django.contrib import messages
from django.db.models import F, Max
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from bulletins.text import storable
from contacts.access import StaffRequest, for_director, for_staff
from core.merging import merged
from core.pages import posted
from inbound import changes, health
from inbound.forms import FORMS, SECRETS, RouteForm
from inbound.models import CommunicationTest, MonthlySchedule, Route
from inbound.sources.base import RouteError

FINDS_SHOWN = 30
TESTS_SHOWN = 12


@for_staff
def overview(request: StaffRequest) -> HttpResponse:
    context = {
        "routes": [(route, health.state_of(route)) for route in Route.objects.defer("position")],
        "kinds": [(form.kind, form.intro) for form in FORMS.values()],
        "next_test": MonthlySchedule.current().next(timezone.now()),
        "tests": CommunicationTest.objects.all()[:TESTS_SHOWN],
        "is_demo": settings.TWFP_DEMO,
    }
    return render(request, "inbound/routes.html", context)


@for_staff
def detail(request: StaffRequest, pk: int) -> HttpResponse:
    return _page(request, get_object_or_404(Route, pk=pk))


@for_director
@sensitive_post_parameters(*SECRETS)
def add(request: StaffRequest, kind: str) -> HttpResponse:
    form = FORMS[kind](posted(request), instance=Route(kind=kind, **FORMS[kind].defaults))
    return _edit(request, form, _("Add a route: %(kind)s") % {"kind": form.kind.label}, reverse("inbound:routes"))


@for_director
@sensitive_post_parameters(*SECRETS)
def change(request: StaffRequest, pk: int) -> HttpResponse:
    route = get_object_or_404(Route, pk=pk)
    title = _("Change the route “%(route)s”") % {"route": route}
    return _edit(
        request, merged(request, FORMS[route.kind](posted(request), instance=route)), title, route.get_absolute_url()
    )


@for_director
def try_out(request: StaffRequest, pk: int) -> HttpResponse:
    route = get_object_or_404(Route, pk=pk)
    if request.method != "POST":
        return redirect(route)
    try:
        return _page(request, route, found=changes.try_out(route))
    except RouteError as error:
        return _page(request, route, fault=storable(str(error)))


@for_director
@require_POST
def switch(request: StaffRequest, pk: int) -> HttpResponse:
    route = get_object_or_404(Route, pk=pk)
    if settings.TWFP_DEMO:
        return _not_in_demo(request)
    if request.POST.get("to") in ("on", "off"):
        changes.switch(route, request.POST["to"] == "on", request.user)
    return redirect(route)


@for_director
def remove(request: StaffRequest, pk: int) -> HttpResponse:
    route = get_object_or_404(Route, pk=pk)
    if request.method == "POST":
        changes.remove(route, request.user)
        return redirect("inbound:routes")
    context = {
        "title": _("Remove the route “%(route)s”?") % {"route": route},
        "intro": _("No more bulletins will come by it, and its settings are deleted. What it brought is kept."),
        "submit": _("Remove the route"),
        "danger": True,
        "back": route.get_absolute_url(),
    }
    return render(request, "core/form_page.html", context)


def _edit(request: StaffRequest, form: RouteForm, title: str, back: str) -> HttpResponse:
    if settings.TWFP_DEMO:
        return _not_in_demo(request)
    if form.is_valid():
        route = changes.save(form, request.user)
        messages.success(request, _("Saved.") if route.is_on else _("Saved. Try it, then switch it on."))
        return redirect(route)
    return render(request, "core/form_page.html", {"form": form, "title": title, "intro": form.intro, "back": back})


def _not_in_demo(request: StaffRequest) -> HttpResponse:
    messages.info(request, _("The demo reads no mailbox, folder or feed."))
    return redirect("inbound:routes")


def _page(request: StaffRequest, route: Route, **trial: object) -> HttpResponse:
    finds = route.finds.annotate(trusted=F("submission__trusted"), bulletin=Max("submission__receipts__bulletin"))
    context = {"route": route, "state": health.state_of(route), "finds": finds.order_by("-id")[:FINDS_SHOWN]}
    return render(request, "inbound/route.html", context | trial)
