"""Forms whose numbers are typed in any way and stored as E.164."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy

from contacts.models import Country
from contacts.numbers import Number, cautions, display, read_number
from contacts.text import tidy

NO_EXTENSION = gettext_lazy("This number cannot have an extension. Give a direct line.")


def direct_line(text: str) -> Number:
    number = read_number(text, Country.current().dialling_region)
    if number.extension:
        raise ValidationError(NO_EXTENSION)
    return number


class NumbersForm(forms.ModelForm):
    """Also tidies one-line text, and lists the numbers that were accepted but may be wrong."""

    number_fields: tuple[str, ...] = ()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.region = Country.current().dialling_region
        self.doubts: list[str] = []
        for name in self.number_fields:
            self.fields[name].widget = forms.TelInput()
            self.initial[name] = display(self.initial.get(name) or "")

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for name, value in data.items():
            if isinstance(value, str) and type(self.fields[name].widget) is forms.TextInput:
                data[name] = tidy(value)
        for name in self.number_fields:
            try:
                if data.get(name):
                    data[name] = self.accept(read_number(data[name], self.region), name)
            except ValidationError as error:
                self.add_error(name, error)
        return data

    def accept(self, number: Number, name: str) -> str:
        if number.extension:
            if name != "phone" or "extension" not in self.fields:
                raise ValidationError(NO_EXTENSION)
            self.cleaned_data["extension"] = number.extension
        if name in self.changed_data:
            self.doubts += cautions(number)
        return number.e164
