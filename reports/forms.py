import re
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date, timedelta
from typing import Any

from django import forms
from django.core.validators import validate_email
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from contacts.models import Contact
from reports.evaluation import Finding, Grade
from reports.models import Improvement
from reports.responsibilities import Responsibility

MOST_MINUTES = 7 * 24 * 60
FURTHEST_DUE = timedelta(days=3653)


def _prose(label: Any, longest: int, *, rows: int, required: bool = False, help_text: Any = "") -> forms.CharField:
    widget = forms.Textarea({"rows": rows})
    return forms.CharField(label=label, max_length=longest, required=required, help_text=help_text, widget=widget)


class RecordForm(forms.Form):
    shared_notes = ("comments",)
    recorder_name = forms.CharField(label=_("Name of the recorder"), max_length=120, required=False)
    recorder_title = forms.CharField(label=_("Title of the recorder"), max_length=120, required=False)
    comments = _prose(
        _("Comments"), 10_000, rows=8, help_text=_("What went well or badly, that the log does not show.")
    )


class UnansweredForm(forms.Form):
    text = _prose(_("Report to the Director"), 1_000_000, rows=16, required=True)


class EvaluationForm(forms.Form):
    shared_notes = ("conclusions",)

    def __init__(self, *args: Any, findings: Sequence[Finding], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.count = len(findings)
        for index, row in enumerate(findings):
            # Sent back with its result, in case the drill's objectives are edited meanwhile.
            self.fields[f"objective_{index}"] = forms.CharField(initial=row.objective, widget=forms.HiddenInput)
            self.fields[f"result_{index}"] = forms.ChoiceField(
                label=row.objective, choices=Grade.choices, initial=row.result, required=False, widget=forms.RadioSelect
            )
            self.fields[f"comment_{index}"] = _prose(_("What shows it"), 1000, rows=2)
            self.fields[f"comment_{index}"].initial = row.comment
        self.fields["conclusions"] = _prose(
            _("Conclusions and recommendations"), 3000, rows=6, help_text=_("A few lines, for page one.")
        )

    def evaluation(self) -> list[dict[str, str]]:
        parts = ("objective", "result", "comment")
        return [
            asdict(Finding(*(self.cleaned_data[f"{part}_{index}"] for part in parts))) for index in range(self.count)
        ]


class ResponsibilitiesForm(forms.Form):
    def __init__(self, *args: Any, rows: Sequence[Responsibility], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.rows = rows
        for row in rows:
            minutes: dict[str, Any] = {"min_value": 0, "max_value": MOST_MINUTES, "required": False}
            # A tick from beyond the field's range would stop the whole form from being saved.
            actual = row.given if 0 <= (row.given or 0) <= MOST_MINUTES else None
            fields = {
                "agency": forms.CharField(label=_("Agency"), initial=row.agency, max_length=120, required=False),
                "target": forms.FloatField(label=_("Target"), initial=row.target, **minutes),
                "actual": forms.FloatField(label=_("Actual"), initial=actual, **minutes),
            }
            for part, field in fields.items():
                field.label = field.widget.attrs["aria-label"] = f"{row.task} ({field.label})"
                self.fields[f"{row.key}_{part}"] = field

    def table(self) -> list[tuple[Responsibility, list[forms.BoundField]]]:
        return [(row, [self[f"{row.key}_{part}"] for part in ("agency", "target", "actual")]) for row in self.rows]

    def responsibilities(self) -> dict[str, dict[str, object]]:
        """A time that a tick filled in is not stored, so that undoing the tick still takes it away."""
        parts = ("agency", "target", "actual")
        entered = {row.key: {part: self.cleaned_data[f"{row.key}_{part}"] for part in parts} for row in self.rows}
        for row in self.rows:
            if entered[row.key]["actual"] == row.ticked:
                entered[row.key]["actual"] = None
        return entered


class ImprovementForm(forms.ModelForm):
    class Meta:
        model = Improvement
        fields = ["action", "owner", "due_on"]
        widgets = {"due_on": forms.DateInput({"type": "date"}, format="%Y-%m-%d")}
        help_texts = {"owner": _("The agency or the post that answers for it.")}

    def __init__(self, *args: Any, since: date | None = None, **kwargs: Any) -> None:
        """`since` is the day of the drill."""
        super().__init__(*args, **kwargs)
        self.earliest, self.latest = since or timezone.localdate(), timezone.localdate() + FURTHEST_DUE
        self.fields["due_on"].widget.attrs |= {"min": self.earliest.isoformat(), "max": self.latest.isoformat()}

    def clean_due_on(self) -> date:
        day: date = self.cleaned_data["due_on"]
        if not self.earliest <= day <= self.latest:
            days = {"earliest": date_format(self.earliest), "latest": date_format(self.latest)}
            raise forms.ValidationError(_("Give a day from %(earliest)s to %(latest)s. Check the year.") % days)
        return day


class CloseImprovementForm(forms.Form):
    outcome = forms.CharField(label=_("What was done"), max_length=300)


class FinaliseForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)


class _Agencies(forms.ModelMultipleChoiceField):
    def label_from_instance(self, obj: Contact) -> str:
        return f"{obj.organisation} ({obj.email})"


def addresses_in(text: str) -> list[str]:
    addresses = re.findall(r"[^\s,;]+", text)
    for address in addresses:
        try:
            validate_email(address if len(address) < 255 else "")
        except forms.ValidationError:
            raise forms.ValidationError(_("“%(text)s” is not an e-mail address.") % {"text": address}) from None
    return addresses


class MailForm(forms.Form):
    contacts = _Agencies(
        Contact.objects.active().exclude(email=""),
        label=_("Agencies"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    others = _prose(
        _("Other addresses"), 5000, rows=3, help_text=_("Such as the Prime Minister's office and CDEMA, one to a line.")
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not Contact.objects.active().exclude(email="").exists():
            self.fields["contacts"].widget = forms.MultipleHiddenInput()

    def clean_others(self) -> list[str]:
        return addresses_in(self.cleaned_data["others"])

    def clean(self) -> None:
        if not self.errors and not (self.cleaned_data["contacts"] or self.cleaned_data["others"]):
            raise forms.ValidationError(_("Choose an agency, or enter an address."))
