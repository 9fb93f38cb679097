"""The forms by which someone proves who they are. Every check in them is throttled."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from django import forms
from django.contrib.auth import authenticate
from django.contrib.auth.forms import SetPasswordForm, UsernameField
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts import throttle, two_factor
from accounts.forms import PASSWORD_HINT
from contacts import passwords
from contacts.access import StaffRequest
from contacts.models import Staff


@contextmanager
def _throttled(request: HttpRequest, kind: str, username: str) -> Iterator[None]:
    try:
        with throttle.attempt(request, kind, username):
            yield
    except throttle.Throttled as refusal:
        message = _(
            "There have been too many failed tries. Wait %(minutes)d min, or use another browser where staff have "
            "signed in before."
        )
        raise forms.ValidationError(message, code="throttled", params={"minutes": refusal.minutes}) from None


def _password_field(label: Any) -> forms.CharField:
    return forms.CharField(label=label, strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"}))


def _code_field(hint: Any) -> forms.CharField:
    attributes = {"autocomplete": "one-time-code", "autocapitalize": "none", "spellcheck": "false"}
    return forms.CharField(label=_("Code"), help_text=hint, max_length=40, widget=forms.TextInput(attributes))


class SignInForm(forms.Form):
    username = UsernameField(label=_("User name"), max_length=150, widget=forms.TextInput({"autofocus": True}))
    password = _password_field(_("Password"))

    def __init__(self, request: HttpRequest) -> None:
        super().__init__(request.POST or None)
        self.request = request

    def clean_username(self) -> str:
        """Match the name in any case, unless two accounts differ only by case."""
        typed: str = self.cleaned_data["username"]
        matches = list(Staff.objects.filter(username__iexact=typed).values_list("username", flat=True))
        return matches[0] if len(matches) == 1 else typed

    def clean(self) -> None:
        if self.errors:
            return
        with _throttled(self.request, "password", self.cleaned_data["username"]):
            person = authenticate(self.request, **self.cleaned_data)
            if not isinstance(person, Staff):
                raise forms.ValidationError(_("The user name or the password is wrong."))
        self.person = person


class CodeForm(forms.Form):
    code = _code_field(_("The six digits in your authenticator app, or one of your recovery codes."))

    def __init__(self, request: HttpRequest, person: Staff) -> None:
        super().__init__(request.POST or None)
        self.request, self.person = request, person
        self.fields["code"].widget.attrs["autofocus"] = True

    def clean(self) -> None:
        if self.errors:
            return
        with _throttled(self.request, "code", self.person.username):
            if not two_factor.accept(self.person, self.cleaned_data["code"]):
                raise forms.ValidationError({"code": _("That code is wrong, or has been used. Try the next one.")})


class ConfirmForm(forms.Form):
    """A console is often left open, so a change to how its user signs in asks for their password."""

    password = _password_field(_("Your password"))

    def __init__(self, request: StaffRequest) -> None:
        super().__init__(request.POST or None)
        self.request = request

    def clean_password(self) -> None:
        passwords.check_own(self.request, self.cleaned_data["password"])


class EnrolForm(ConfirmForm):
    code = _code_field(_("The six digits that the app now shows."))
    field_order = ["code", "password"]

    def __init__(self, request: StaffRequest, device: TOTPDevice) -> None:
        super().__init__(request)
        self.device = device

    def clean(self) -> None:
        if not self.errors and not two_factor.shows(self.device, self.cleaned_data["code"]):
            self.add_error("code", _("That code is wrong. Check that the phone's clock is right."))


class ChangePasswordForm(SetPasswordForm):
    old_password = _password_field(_("Your present password"))
    field_order = ["old_password"]

    def __init__(self, request: StaffRequest) -> None:
        super().__init__(request.user, request.POST or None)
        self.request = request
        self.fields["new_password1"].help_text = PASSWORD_HINT
        self.fields["new_password2"].help_text = ""

    def clean_old_password(self) -> None:
        passwords.check_own(self.request, self.cleaned_data["old_password"])


def limit_password_tries(request: StaffRequest) -> AbstractContextManager[None]:
    return _throttled(request, "password", request.user.username)
