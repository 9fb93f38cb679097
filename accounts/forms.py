from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.utils.translation import gettext_lazy as _

from accounts.models import Scope
from bulletins.territories import TERRITORIES
from contacts.forms.fields import direct_line
from contacts.models import Staff
from contacts.numbers import cautions

PASSWORD_HINT = _("At least 10 characters. Three unrelated words work well.")


def _territories() -> list[tuple[str, str]]:
    return [("", ""), *sorted(((code, place.name) for code, place in TERRITORIES.items()), key=lambda row: row[1])]


class FirstRunForm(forms.Form):
    country = forms.ChoiceField(label=_("Country or territory"), choices=_territories)
    username = forms.CharField(
        label=_("The Director's user name"),
        max_length=150,
        validators=[UnicodeUsernameValidator()],
        widget=forms.TextInput({"autocomplete": "username", "autocapitalize": "none"}),
    )
    password = forms.CharField(
        label=_("Password"),
        help_text=PASSWORD_HINT,
        strip=False,
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )
    again = forms.CharField(
        label=_("The same password again"), strip=False, widget=forms.PasswordInput({"autocomplete": "new-password"})
    )

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if "password" in given and "again" in given and given["password"] != given["again"]:
            self.add_error("again", _("The two passwords differ."))
        return given


class DetailsForm(forms.ModelForm):
    class Meta:
        model = Staff
        fields = ["mobile", "language"]
        help_texts = {"mobile": _("Texted and rung when a bulletin needs a decision.")}
        widgets = {"mobile": forms.TextInput({"type": "tel", "autocomplete": "tel"})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.doubts: list[str] = []
        language = self.fields["language"]
        language.widget.choices = [("", _("The country's language")), *language.widget.choices[1:]]

    def clean_mobile(self) -> str:
        if not (typed := self.cleaned_data["mobile"]):
            return ""
        number = direct_line(typed)
        self.doubts = cautions(number) if "mobile" in self.changed_data else []
        return number.e164


class TokenForm(forms.Form):
    name = forms.CharField(label=_("Name"), help_text=_("The system that will use the token."), max_length=100)
    scopes = forms.MultipleChoiceField(
        label=_("What it may do"),
        choices=Scope.choices,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": _("Choose at least one.")},
    )
