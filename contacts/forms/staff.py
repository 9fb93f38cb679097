from datetime import timedelta
from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from contacts import passwords
from contacts.access import StaffRequest
from contacts.forms.fields import NumbersForm
from contacts.models import Role, Shift, Staff

LONGEST_SERIES = timedelta(days=731)


class StaffForm(NumbersForm):
    number_fields = ("mobile", "phone")
    role = forms.ChoiceField(
        label=_("Role"),
        choices=Role.choices,
        widget=forms.RadioSelect,
        help_text=_("A duty officer decides and sends. A Director also changes the set-up. An observer only reads."),
    )
    new_password = forms.CharField(
        label=_("Password"), strip=False, widget=forms.PasswordInput({"autocomplete": "new-password"})
    )
    own_password = forms.CharField(
        label=_("Your present password"),
        help_text=_("Needed only to set a Director's password, since a console is often left open."),
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "off"}),
    )

    class Meta:
        model = Staff
        fields = [
            *("username", "name", "title", "role", "is_deputy", "mobile", "phone", "email", "language", "is_active"),
        ]
        help_texts = {
            "mobile": _("Texted and rung when a bulletin needs a decision."),
            "is_active": _("Untick this when someone leaves. Their past records stay."),
        }

    def __init__(self, *args: Any, request: StaffRequest | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.request = request
        if not (request and self.instance.pk and self.instance.is_director):
            del self.fields["own_password"]
        if self.instance.pk:
            self.fields["new_password"].required = False
            self.fields["new_password"].help_text = _("Leave it blank to keep the present one.")

    def clean_username(self) -> str:
        username = Staff.normalize_username(self.cleaned_data["username"])
        if Staff.objects.exclude(pk=self.instance.pk).filter(username__iexact=username).exists():
            raise ValidationError(_("Someone already has this user name."))
        return str(username)

    def clean_new_password(self) -> str:
        password = str(self.cleaned_data["new_password"])
        if password:
            validate_password(password, Staff(username=self.cleaned_data.get("username", "")))
        return password

    def clean_own_password(self) -> None:
        if self.request and self.cleaned_data.get("new_password"):
            if not self.cleaned_data["own_password"]:
                raise ValidationError(_("Enter your present password to set a new one for a Director."))
            passwords.check_own(self.request, self.cleaned_data["own_password"])

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if data.get("is_deputy") and data.get("role") == Role.OBSERVER:
            self.add_error("is_deputy", _("An observer cannot be the Director's deputy."))
        return data


class ShiftForm(forms.ModelForm):
    class Meta:
        model = Shift
        fields = ["primary", "alternate", "starts", "ends"]
        widgets = {
            name: forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M") for name in ("starts", "ends")
        }
        help_texts = {"starts": _("In local time."), "alternate": _("Rung if the primary records no decision.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("primary", "alternate"):
            able = Staff.objects.filter(is_active=True).exclude(role=Role.OBSERVER)
            self.fields[name].queryset = able  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors:
            if not all(2000 < data[name].year < 3000 for name in ("starts", "ends")):
                self.add_error("starts", _("Check the year."))
            elif data["ends"] <= data["starts"]:
                self.add_error("ends", _("A shift must end after it starts."))
            if data["alternate"] == data["primary"]:
                self.add_error("alternate", _("The alternate must be someone other than the primary."))
        return data


class NewShiftForm(ShiftForm):
    every_days = forms.IntegerField(
        label=_("Repeat every so many days"),
        min_value=1,
        max_value=366,
        required=False,
        help_text=_("1 is daily and 7 is weekly. Leave it blank for a single shift."),
    )
    until = forms.DateField(
        label=_("Repeat until"), required=False, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if self.errors or not (data["every_days"] or data["until"]):
            return data
        if not data["every_days"]:
            self.add_error("every_days", _("Say how often the shift repeats."))
        elif not data["until"] or not timedelta(0) <= data["until"] - data["starts"].date() <= LONGEST_SERIES:
            self.add_error("until", _("Give a last day within two years after the first shift."))
        return data
