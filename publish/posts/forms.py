"""The Director's forms for the public channels."""

from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from contacts import languages
from contacts.models import Country
from publish.models import HandPosting, PostChannel
from publish.posts import addresses


class ChannelForm(forms.ModelForm):
    # Not the model's field, so that nothing can put the stored address into a page.
    new_address = forms.CharField(
        label=_("Apprise address"),
        max_length=2000,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_("It holds a token, so it is never shown again."),
    )
    language = forms.ChoiceField(label=_("Language"))
    field_order = ["name", "new_address"]

    class Meta:
        model = PostChannel
        fields = ["name", "language", "is_on", "takes_drills"]
        help_texts = {"name": _("As officers will see it, such as “Telegram: Tsunami alerts”.")}

    def __init__(self, *args: Any, country: Country, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        names, address = languages.names(), self.fields["new_address"]
        choices = [(code, names.get(code, code)) for code in country.languages or [country.language]]
        self.fields["language"].choices = choices  # type: ignore[attr-defined]
        if self.instance.pk:
            address.required, address.help_text = False, _("Leave it empty to keep the stored address.")

    def clean_new_address(self) -> str:
        if address := self.cleaned_data["new_address"]:
            try:
                self.instance.service = str(addresses.service_at(address).service_name)[:60]
            except addresses.Unusable as refusal:
                raise forms.ValidationError(str(refusal)) from None
        return str(address)

    def clean_name(self) -> str:
        if "://" in self.cleaned_data["name"]:
            raise forms.ValidationError(_("The name is shown and logged, so it must not be the address."))
        return str(self.cleaned_data["name"])

    def clean_is_on(self) -> bool:
        if settings.TWFP_DEMO and self.cleaned_data["is_on"]:
            raise forms.ValidationError(_("The demo posts to no outside service."))
        return bool(self.cleaned_data["is_on"])


class HandPostingForm(forms.ModelForm):
    class Meta:
        model = HandPosting
        fields = ["is_on", "places"]
        widgets = {"places": forms.Textarea({"rows": 3})}
        help_texts = {"places": _("One to a line, such as “Facebook page” or “Fishers' WhatsApp group”.")}

    def clean(self) -> None:
        if self.cleaned_data.get("is_on") and self.cleaned_data.get("places") == "":
            self.add_error("places", _("Name at least one place."))
