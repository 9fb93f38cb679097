from itertools import takewhile
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from contacts import directory, languages, outlines
from contacts.forms.fields import NumbersForm
from contacts.models import Attachment, Contact, Country, PartnerGroup, VulnerableArea
from contacts.numbers import display, read_numbers
from contacts.safe_places.figures import read_population
from contacts.text import folded, tidy


class DetailsForm(NumbersForm):
    """Who answers for a partner, and how they are reached."""

    number_fields = ("mobile", "phone", "satellite", "deputy_phone")
    other_numbers = forms.CharField(
        label=_("Other numbers"), required=False, help_text=_("Put a comma between one number and the next.")
    )

    class Meta:
        model = Contact
        fields = [
            *("name", "mobile", "phone", "extension", "satellite", "other_numbers", "radio", "email", "language"),
            *("deputy_name", "deputy_phone"),
        ]
        help_texts = {
            "name": _("The person or desk that answers at any hour."),
            "mobile": _("Texts go here. Write a local number as you dial it, and any other with its country code."),
            "language": _("Leave it blank for the country's main language."),
            "deputy_name": _("Who is tried when the emergency contact does not acknowledge."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["other_numbers"] = ", ".join(map(display, self.instance.other_numbers))
        if field := self.fields.get("language"):
            offered = {"", *languages.names(), self.instance.language}
            field.choices = [row for row in field.choices if row[0] in offered]  # type: ignore[attr-defined]

    def clean_other_numbers(self) -> list[str]:
        numbers = read_numbers(self.cleaned_data["other_numbers"], self.region)
        return [self.accept(number, "other_numbers") for number in numbers]

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if not self.errors:
            kept = {name: getattr(self.instance, name) for name in ("attachment", "role", "webhook_url")}
            own = {name: value for name, value in data.items() if name in self._meta.fields}  # type: ignore[operator]
            for name, problem in directory.problems(Contact(**kept | own)).items():
                self.add_error(name if name in self.fields else None, problem)
        return data


class ContactForm(DetailsForm):
    on_whatsapp = forms.BooleanField(
        label=_("They have agreed to WhatsApp messages on this mobile"),
        required=False,
        help_text=_("If WhatsApp is switched on, it goes beside the text and the call, never in their place."),
    )
    webhook_url = forms.URLField(
        label=_("Webhook address"),
        required=False,
        max_length=300,
        assume_scheme="https",
        help_text=_("Only for a siren or a system that a signed web request can trigger. Its maker gives the address."),
    )
    zones = forms.ModelMultipleChoiceField(
        VulnerableArea.objects.defer("outline"),
        label=_("Zones"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("They get only the orders for the ticked zones. With none ticked, they get every order."),
    )
    groups = forms.ModelMultipleChoiceField(
        PartnerGroup.objects.all(), label=_("Groups"), required=False, widget=forms.CheckboxSelectMultiple
    )

    class Meta(DetailsForm.Meta):
        fields = ["attachment", "organisation", "role", *DetailsForm.Meta.fields, "webhook_url"]
        help_texts = DetailsForm.Meta.help_texts | {
            "role": _("For Attachment A only. It sets the order of the calls, and the coast guard gets its own script.")
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            self.initial.update(zones=list(self.instance.tied_areas.all()), groups=list(self.instance.groups.all()))
        for name, model in (("zones", VulnerableArea), ("groups", PartnerGroup)):
            # A program that posts this form without the ties leaves them as they are.
            if not model.objects.exists() or (self.is_bound and not {name, "shows_ties"} & set(self.data)):
                del self.fields[name]
        self.initial["on_whatsapp"] = self.instance.on_whatsapp
        if self.is_bound and not {"on_whatsapp", "shows_ties"} & set(self.data):
            del self.fields["on_whatsapp"]
        self.order_fields([*takewhile("mobile".__ne__, self.fields), "mobile", "on_whatsapp"])
        self.fields["shows_ties"] = forms.CharField(widget=forms.HiddenInput, initial="yes", required=False)

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if not self.errors:
            same = {name: data[name] for name in ("attachment", "organisation", "name", "phone", "mobile")}
            if not self.instance.pk and Contact.objects.active().filter(**same).exists():
                self.add_error("organisation", _("This partner is already listed with the same contact and numbers."))
        if "on_whatsapp" in data and "mobile" in data:
            self.instance.whatsapp = data["mobile"] if data["on_whatsapp"] else ""
            if data["on_whatsapp"] and not data["mobile"]:
                self.add_error("on_whatsapp", _("WhatsApp needs a mobile, which also gets the text."))
        return data


class AreaForm(forms.ModelForm):
    population = forms.CharField(
        label=_("Population"),
        required=False,
        help_text=_("How many people would have to leave, if you know."),
        widget=forms.TextInput({"inputmode": "numeric"}),
    )
    devices = forms.ModelMultipleChoiceField(
        Contact.objects.active().filter(attachment=Attachment.C),
        label=_("Alerting devices that cover it"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    outline_file = forms.FileField(
        label=_("Outline"),
        required=False,
        help_text=_(
            "A GeoJSON, KML or KMZ file of up to 5 MB, from Google Earth or QGIS. "
            "If a polygon in it has this area's name, only that one is used."
        ),
    )
    remove_outline = forms.BooleanField(label=_("Remove the present outline"), required=False)

    class Meta:
        model = VulnerableArea
        fields = ["name", "outlying", "population", "devices"]
        help_texts = {"name": _("As people know it. It is read out in the warning.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.outline:
            del self.fields["remove_outline"]

    def clean_population(self) -> int | None:
        if "population" not in self.data:  # a program's post leaves it as it is
            return self.instance.population
        return read_population(text) if (text := self.cleaned_data["population"]) else None

    def clean_name(self) -> str:
        name = tidy(self.cleaned_data["name"])
        others = VulnerableArea.objects.exclude(pk=self.instance.pk).values_list("name", flat=True)
        if folded(name) in map(folded, others):
            raise ValidationError(_("An area with this name is already listed."))
        return name

    def clean_outline_file(self) -> None:
        if upload := self.cleaned_data["outline_file"]:
            content, name = upload.read(outlines.MOST_BYTES + 1), self.cleaned_data.get("name", "")
            self.instance.outline = outlines.read_outline(content, name, Country.current().territory)

    def clean_remove_outline(self) -> None:
        if self.cleaned_data["remove_outline"] and not self.files:
            self.instance.outline = []


class GroupForm(forms.ModelForm):
    members = forms.ModelMultipleChoiceField(
        Contact.objects.active().exclude(attachment=Attachment.C),
        label=_("Members"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta:
        model = PartnerGroup
        fields = ["name", "members"]
        help_texts = {"name": _("For example, hotels, schools, ports or a district.")}

    def clean_name(self) -> str:
        name = tidy(self.cleaned_data["name"])
        if folded(name) in map(
            folded, PartnerGroup.objects.exclude(pk=self.instance.pk).values_list("name", flat=True)
        ):
            raise ValidationError(_("A group with this name is already listed."))
        return name
