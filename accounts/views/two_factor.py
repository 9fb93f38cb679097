"""Switching two-factor sign-in on and off, and the Director's reset for someone who has lost it."""

from base64 import b32encode
from textwrap import wrap

import segno
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django_otp.plugins.otp_totp.models import TOTPDevice, default_key

from accounts import two_factor
from accounts.sign_in_forms import ConfirmForm, EnrolForm
from contacts.access import StaffRequest, for_director, for_own_account
from contacts.models import Staff

DRAFT_KEY = "two_factor_draft"


def _confirm(request: StaffRequest, form: ConfirmForm, back: str = "accounts:account", **page: object) -> HttpResponse:
    return render(request, "core/form_page.html", {"form": form, "back": reverse(back), **page})


@for_own_account
def turn_on(request: StaffRequest) -> HttpResponse:
    if two_factor.is_on(request.user):
        return redirect("accounts:account")
    key = request.session.setdefault(DRAFT_KEY, default_key())
    device = TOTPDevice(user=request.user, name="app", key=key, confirmed=False)
    form = EnrolForm(request, device)
    if form.is_valid():
        del request.session[DRAFT_KEY]
        return render(request, "accounts/recovery_codes.html", {"codes": two_factor.turn_on(device)})
    page = {
        "form": form,
        "picture": segno.make(device.config_url).svg_data_uri(scale=5, light="#fff"),
        "key": " ".join(wrap(b32encode(device.bin_key).decode(), 4)),
        "title": _("Switch on two-factor sign-in"),
        "submit": _("Switch it on"),
        "back": reverse("accounts:account"),
    }
    return render(request, "accounts/enrol.html", page)


@for_own_account
def turn_off(request: StaffRequest) -> HttpResponse:
    form = ConfirmForm(request)
    if not form.is_valid():
        title, intro = _("Switch off two-factor sign-in?"), _("Your password alone will then sign you in.")
        return _confirm(request, form, title=title, intro=intro, submit=_("Switch it off"), danger=True)
    two_factor.turn_off(request.user, by=request.user)
    messages.success(request, _("Two-factor sign-in is off."))
    return redirect("accounts:account")


@for_own_account
def renew_codes(request: StaffRequest) -> HttpResponse:
    if not two_factor.is_on(request.user):
        return redirect("accounts:account")
    form = ConfirmForm(request)
    if not form.is_valid():
        title = _("Make new recovery codes")
        return _confirm(request, form, title=title, intro=_("Your old codes will stop working."), submit=title)
    return render(request, "accounts/recovery_codes.html", {"codes": two_factor.renew_recovery_codes(request.user)})


@for_director
def staff(request: StaffRequest) -> HttpResponse:
    people = Staff.objects.filter(is_active=True)
    return render(request, "accounts/two_factor_staff.html", {"people": people, "enrolled": two_factor.enrolled()})


@for_director
def reset(request: StaffRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(Staff, pk=pk)
    form = ConfirmForm(request)
    if not form.is_valid():
        return _confirm(
            request,
            form,
            back="accounts:two_factor_staff",
            title=_("Reset two-factor sign-in for %(name)s?") % {"name": person},
            intro=_("Their password alone will then sign them in. Be sure that the request came from them."),
            submit=_("Reset it"),
            danger=True,
        )
    two_factor.turn_off(person, by=request.user)
    messages.success(request, _("%(name)s can now sign in with their password alone.") % {"name": person})
    return redirect("accounts:two_factor_staff")
