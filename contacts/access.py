"""Who may open what. Every view states its rule, and one that states none is refused."""

from collections.abc import Callable
from enum import Enum
from typing import Any, TypeVar

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.utils import timezone, translation

from contacts.models import Country, Role, Staff

View = TypeVar("View", bound=Callable[..., Any])

READING = ("GET", "HEAD", "OPTIONS")


class Rule(Enum):
    PUBLIC = "public"  # anyone; a link's token or a signature may still be needed
    TOKEN = "token"  # the API, which checks its own bearer token
    OWN_ACCOUNT = "own account"
    STAFF = "staff"
    OFFICER = "officer"
    DIRECTOR = "director"


ROLES = {
    Rule.OWN_ACCOUNT: set(Role),
    Rule.STAFF: set(Role),
    Rule.OFFICER: {Role.OFFICER, Role.DIRECTOR},
    Rule.DIRECTOR: {Role.DIRECTOR},
}


class StaffRequest(HttpRequest):
    """A request that has passed a staff rule."""

    user: Staff
    country: Country


def allow(rule: Rule) -> Callable[[View], View]:
    def state(view: View) -> View:
        view.access = rule  # type: ignore[attr-defined]
        return view

    return state


public = allow(Rule.PUBLIC)
for_own_account = allow(Rule.OWN_ACCOUNT)  # the only pages to which an observer may post
for_staff = allow(Rule.STAFF)  # observers too, to read
for_officers = allow(Rule.OFFICER)
for_director = allow(Rule.DIRECTOR)


def rule_of(view: Callable[..., Any]) -> Rule | None:
    return getattr(view, "access", None)


def may_open(user: object, view: Callable[..., Any]) -> bool:
    rule = rule_of(view)
    if rule in (Rule.PUBLIC, Rule.TOKEN):
        return True
    return rule is not None and isinstance(user, Staff) and user.role in ROLES[rule]


class AccessMiddleware:
    """Enforces each view's rule. Staff pages get `request.country`, its time zone and the user's language."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        try:
            return self.get_response(request)
        finally:
            timezone.deactivate()

    def process_view(self, request: StaffRequest, view: Callable[..., Any], *_: object) -> HttpResponse | None:
        if rule_of(view) in (Rule.PUBLIC, Rule.TOKEN):
            return None
        if not request.user.is_authenticated:
            return _ask_to_sign_in(request)
        request.country = Country.current()
        timezone.activate(request.country.zone)
        translation.activate(request.user.language or request.country.desk_language or settings.LANGUAGE_CODE)
        if not may_open(request.user, view):
            raise PermissionDenied
        if request.method not in READING and not request.user.may_act and rule_of(view) is not Rule.OWN_ACCOUNT:
            raise PermissionDenied
        return None


def _ask_to_sign_in(request: HttpRequest) -> HttpResponse:
    if request.headers.get("HX-Request"):
        # A redirect would make an htmx poll insert the sign-in page into the console.
        return HttpResponse(status=401)
    return redirect_to_login(request.get_full_path() if request.method in READING else "/")
