from datetime import UTC, datetime, time, timedelta
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bulletins.reader import MAX_BYTES
from contacts.models import VulnerableArea
from sop.models import Action, Sop
from sop.protocol.felt import STRONG_SIGNS
from sop.telling import wording
from sop.tracking.regrouping import Reading


def reason_field(*, required: bool) -> forms.CharField:
    return forms.CharField(
        label=_("Reason"),
        required=required,
        max_length=500,
        error_messages={"required": _("Give a short reason.")},
        widget=forms.TextInput({"autocomplete": "off"}),
    )


class ConfirmationForm(forms.Form):
    """Carries the revision of the event that the person was looking at."""

    revision = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=2**31 - 1)
    reason = reason_field(required=False)


class DecisionForm(ConfirmationForm):
    action = forms.ChoiceField(choices=Action, error_messages={"required": _("Choose a decision.")})
    areas = forms.ModelMultipleChoiceField(VulnerableArea.objects.all(), required=False)
    with_devices = forms.BooleanField(required=False)


class ChangeSopForm(forms.Form):
    sop = forms.ChoiceField(label=_("Work this SOP instead"), widget=forms.RadioSelect)
    reason = reason_field(required=True)

    def __init__(self, data: Any, sops: list[str]) -> None:
        super().__init__(data)
        self.fields["sop"].choices = [(sop, Sop(sop).label) for sop in sops]  # type: ignore[attr-defined]


class BulletinForm(forms.Form):
    text = forms.CharField(
        label=_("Paste the whole bulletin"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 14, "spellcheck": "false", "autofocus": True}),
    )
    file = forms.FileField(
        label=_("Or choose a file"), required=False, help_text=_("A text file or a saved e-mail, up to 10 MB.")
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["text"].validators = []  # a NUL in a damaged bulletin is no reason to turn it away

    def clean_file(self) -> "UploadedFile | None":
        file = self.cleaned_data["file"]
        if file and file.size > MAX_BYTES:
            raise forms.ValidationError(_("The file is over 10 MB. Paste the bulletin's text instead."))
        return file

    def clean(self) -> None:
        if not self.errors and not self.cleaned_data["text"].strip() and not self.cleaned_data["file"]:
            raise forms.ValidationError(_("Paste a bulletin or choose a file."))


class FeltForm(forms.Form):
    signs = forms.MultipleChoiceField(
        label=_("What has been seen?"),
        help_text=_("Any one of these suggests magnitude 7 or more. You need not tick any to go on."),
        choices=list(STRONG_SIGNS.items()),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    note = forms.CharField(label=_("Anything else"), required=False, max_length=500)

    def description(self) -> str:
        signs = [str(STRONG_SIGNS[sign]) for sign in self.cleaned_data["signs"]]
        return ". ".join(filter(None, [*signs, self.cleaned_data["note"]]))


class VolcanoForm(forms.Form):
    note = forms.CharField(
        label=_("Which volcano, who sent the notice, and what does it say?"),
        max_length=2000,
        widget=forms.Textarea({"rows": 4}),
    )

    def description(self) -> str:
        return str(self.cleaned_data["note"])


class ClassifyForm(forms.Form):
    reading = forms.ChoiceField(label=_("What does it say?"), choices=Reading, widget=forms.RadioSelect)
    level = forms.ChoiceField(
        label=_("If we are threatened: the forecast"),
        required=False,
        choices=[("", _("Not given")), *wording.LEVELS.items()],
    )
    arrival = forms.TimeField(
        label=_("If we are threatened: our first arrival, in UTC as printed"),
        help_text=_("For example, 1723 or 17:23."),
        required=False,
        input_formats=["%H:%M", "%H%M"],
    )

    def first_arrival(self) -> datetime | None:
        """The time of day on whichever day puts it between 6 hours ago and 18 hours ahead."""
        given: time | None = self.cleaned_data["arrival"]
        if given is None:
            return None
        earliest = timezone.now() - timedelta(hours=6)
        moment = datetime.combine(earliest.date(), given, UTC)
        return moment if moment >= earliest else moment + timedelta(days=1)
