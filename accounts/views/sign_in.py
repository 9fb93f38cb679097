"""Signing in and out, and the first run."""

import time

from django import forms
from django.contrib import auth, messages
from django.core.exceptions import NON_FIELD_ERRORS
from django.db import IntegrityError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts import first_run, throttle, two_factor
from accounts.forms import FirstRunForm
from accounts.sign_in_forms import CodeForm, SignInForm
from contacts.access import StaffRequest, for_own_account, public
from contacts.models import Staff

HALFWAY = "awaiting_code"
SECONDS_FOR_THE_CODE = 600
FEW_RECOVERY_CODES = 3


def _next(request: HttpRequest) -> str:
    wanted = request.GET.get("next", "")
    return wanted if wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None) else "/"


def _ask(request: HttpRequest, template: str, form: forms.Form) -> HttpResponse:
    status = 429 if form.has_error(NON_FIELD_ERRORS, "throttled") else 200
    return render(request, template, {"form": form}, status=status)


def _let_in(request: HttpRequest, person: Staff, destination: str) -> HttpResponse:
    auth.login(request, person)
    response = redirect(destination)
    throttle.remember_browser(request, response, person)
    return response


@public
@never_cache
def sign_in(request: HttpRequest) -> HttpResponse:
    if not first_run.is_set_up():
        return render(request, "accounts/not_set_up.html")
    form = SignInForm(request)
    if not form.is_valid():
        return _ask(request, "accounts/sign_in.html", form)
    if not two_factor.is_on(form.person):
        return _let_in(request, form.person, _next(request))
    request.session.cycle_key()
    request.session[HALFWAY] = {
        "person": form.person.pk,
        "password": form.person.get_session_auth_hash(),
        "until": time.time() + SECONDS_FOR_THE_CODE,
        "next": _next(request),
    }
    return redirect("accounts:code")


@public
@never_cache
def code(request: HttpRequest) -> HttpResponse:
    halfway = request.session.get(HALFWAY, {})
    person = Staff.objects.filter(pk=halfway.get("person"), is_active=True).first()
    if person is None or halfway["until"] < time.time() or halfway["password"] != person.get_session_auth_hash():
        return redirect("accounts:sign_in")
    form = CodeForm(request, person)
    if not form.is_valid():
        return _ask(request, "accounts/code.html", form)
    del request.session[HALFWAY]
    if person.recovery_codes.count() < FEW_RECOVERY_CODES:
        messages.warning(request, _("You are running out of recovery codes. Make new ones on your account page."))
    return _let_in(request, person, halfway["next"])


@for_own_account
@require_POST
def sign_out(request: StaffRequest) -> HttpResponse:
    auth.logout(request)
    return redirect("accounts:sign_in")


@public
@never_cache
def set_up(request: HttpRequest, token: str) -> HttpResponse:
    if not first_run.opens(token):
        return render(request, "accounts/link_spent.html", status=404)
    form = FirstRunForm(request.POST or None)
    if not form.is_valid():
        return render(request, "accounts/first_run.html", {"form": form})
    given = form.cleaned_data
    try:
        director = first_run.set_up(given["country"], given["username"], given["password"])
    except IntegrityError:  # the second request of a double click
        return redirect("accounts:sign_in")
    return _let_in(request, director, "adaptation:guide")
