from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from contacts import languages
from dispatch import config
from dispatch.forms import e164
from dispatch.models import WhatsAppSettings, WhatsAppTemplate
from dispatch.whatsapp import content_api, templates


class SettingsForm(forms.ModelForm):
    class Meta:
        model = WhatsAppSettings
        fields = ["is_on", "sender"]
        help_texts = {"sender": _("The number that is registered as a WhatsApp sender in the Twilio account.")}

    def clean_sender(self) -> str:
        sender = self.cleaned_data["sender"].removeprefix("whatsapp:")
        return e164(sender) if sender else ""

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("is_on") and data.get("sender") == "":
            self.add_error("sender", _("Fill this in too."))
        if data.get("is_on") and not config.has_twilio(config.current()):
            self.add_error("is_on", _("Enter a Twilio account under Channels out."))
        return data


class TemplateForm(forms.Form):
    sid = forms.CharField(
        label=_("Content SID"),
        required=False,
        help_text=_("Twilio shows it once the template is made. Leave it empty to use no template here."),
    )

    def __init__(self, data: Any, slot: templates.Slot) -> None:
        super().__init__(data, initial={"sid": slot.template.sid if slot.template else ""})
        self.slot = slot

    def clean_sid(self) -> str:
        sid: str = self.cleaned_data["sid"]
        if sid and not content_api.SID.fullmatch(sid):
            raise forms.ValidationError(_("A content SID is HX followed by 32 letters and digits."))
        if WhatsAppTemplate.objects.filter(sid=sid).exclude(kind=self.slot.kind, language=self.slot.language).exists():
            raise forms.ValidationError(_("That template is already in use. Each needs one of its own."))
        return sid


class TestForm(forms.Form):
    mobile = forms.CharField(label=_("Mobile"), max_length=40)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        names = languages.names()
        choices = [(code, names[code]) for code in templates.languages_in_use()]
        self.fields["language"] = forms.ChoiceField(label=_("Language"), choices=choices)

    def clean_mobile(self) -> str:
        return e164(self.cleaned_data["mobile"])

    def clean(self) -> dict[str, Any]:
        if not WhatsAppSettings.current().is_on:
            raise forms.ValidationError(_("Switch WhatsApp on first."))
        return self.cleaned_data
