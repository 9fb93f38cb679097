"""A person's own account."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from accounts import two_factor
from accounts.forms import DetailsForm
from accounts.sign_in_forms import ChangePasswordForm
from contacts.access import StaffRequest, for_own_account
from contacts.models import Staff
from core.merging import merged
from core.pages import warn
from logbook.log import record


@for_own_account
def account(request: StaffRequest) -> HttpResponse:
    form = merged(request, DetailsForm(request.POST or None, instance=Staff.objects.get(pk=request.user.pk)))
    if not form.is_valid():
        second_factor = {
            "two_factor": two_factor.is_on(request.user),
            "codes_left": request.user.recovery_codes.count(),
        }
        return render(request, "accounts/account.html", {"form": form, **second_factor})
    if changes := {name: form.cleaned_data[name] for name in form.changed_data}:
        with transaction.atomic():
            form.instance.save(update_fields=list(changes))
            record("account.changed", _("Changed their own details"), by=request.user, **changes)
    with translation.override(form.instance.language or request.country.desk_language):
        messages.success(request, _("Your details are saved."))
    warn(request, form.doubts)
    return redirect("accounts:account")


@for_own_account
def password(request: StaffRequest) -> HttpResponse:
    form = ChangePasswordForm(request)
    if not form.is_valid():
        intro = _("Every other browser where you are signed in will be signed out, open consoles included.")
        page = {"title": _("Change your password"), "intro": intro, "back": reverse("accounts:account")}
        return render(request, "core/form_page.html", {"form": form, **page})
    with transaction.atomic():
        form.save()
        record("account.password_changed", _("Changed their password"), by=request.user)
    update_session_auth_hash(request, request.user)
    messages.success(request, _("Your password is changed."))
    return redirect("accounts:account")
