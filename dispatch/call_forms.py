"""What an officer enters after speaking to a partner."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from contacts.models import Staff, VulnerableArea
from dispatch.chasing import corrections
from dispatch.chasing.acknowledgements import LONGEST_NAME, LONGEST_NOTE
from dispatch.chasing.call_list import ROUNDS
from dispatch.chasing.reporting import MOST_PEOPLE, report
from dispatch.models import Notification, Via
from dispatch.models.calling import Passed
from dispatch.models.reports import Kind

WAYS = [
    (Via.TELEPHONE.value, _("By telephone")),
    (Via.RADIO.value, _("By radio")),
    (Via.IN_PERSON.value, _("In person")),
]
_KINDS = [(kind.value, kind.label) for kind in Kind if kind != Kind.NOTE]


class ReportFields(forms.Form):
    kind = forms.ChoiceField(label=_("What did they report?"), choices=[("", "–"), *_KINDS], required=False)
    zone = forms.ModelChoiceField(
        VulnerableArea.objects.all(), label=_("Zone (optional)"), required=False, empty_label="–"
    )
    count = forms.IntegerField(
        label=_("People in the shelter (optional)"), required=False, min_value=0, max_value=MOST_PEOPLE
    )
    text = forms.CharField(label=_("Their words (optional)"), required=False, max_length=LONGEST_NOTE)

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if given.get("kind") == "" and (given.get("zone") or given.get("text") or given.get("count") is not None):
            self.add_error("kind", _("Choose what they reported."))
        elif given.get("kind") not in (None, Kind.SHELTER_OPEN) and given.get("count") is not None:
            self.add_error("count", _("Only an open shelter has a number of people."))
        return given

    def save_report(self, row: Notification, via: str, by: Staff) -> None:
        given = self.cleaned_data
        if given["kind"]:
            report(row, given["kind"], zone=given["zone"], count=given["count"], text=given["text"], by=by, via=via)


class ReportByHandForm(ReportFields):
    kind = forms.ChoiceField(
        label=_("What did they report?"),
        choices=_KINDS,
        widget=forms.RadioSelect,
        error_messages={"required": _("Choose what they reported.")},
    )
    via = forms.ChoiceField(label=_("How did it come?"), choices=WAYS, widget=forms.RadioSelect, initial=Via.RADIO)


class CallForm(ReportFields):
    """Each outcome is a button."""

    NEXT = "next"  # for a partner who no longer needs the call

    passes = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=ROUNDS)
    outcome = forms.ChoiceField(
        label=_("How did the call go?"), choices=[*WAYS, *Passed.choices, (NEXT, NEXT)], widget=forms.HiddenInput
    )
    name = forms.CharField(label=_("Who took the message? (optional)"), required=False, max_length=LONGEST_NAME)
    note = forms.CharField(label=_("Note (optional)"), required=False, max_length=LONGEST_NOTE)

    def clean(self) -> dict[str, Any]:
        given = super().clean()
        if given.get("kind") and given.get("outcome") in (*Passed.values, self.NEXT):
            self.add_error("kind", _("To record a report, press the way that you reached them."))
        return given

    @property
    def has_report(self) -> bool:
        return any(self[name].value() for name in ReportFields.base_fields)


class CorrectionForm(forms.Form):
    UNDO, MOVE, AMEND = "not_reached", "other_partner", "details"

    wrong = forms.ChoiceField(
        label=_("What was wrong?"),
        widget=forms.RadioSelect,
        choices=[
            (UNDO, _("They were not reached after all")),
            (MOVE, _("It was another partner")),
            (AMEND, _("The way or the name")),
        ],
        error_messages={"required": _("Choose what was wrong.")},
    )
    other = forms.ModelChoiceField(
        Notification.objects.none(), label=_("If it was another partner, which?"), required=False, empty_label="–"
    )
    via = forms.ChoiceField(label=_("How did you reach them?"), choices=WAYS, widget=forms.RadioSelect)
    name = forms.CharField(label=_("Who took the message? (optional)"), required=False, max_length=LONGEST_NAME)
    reason = forms.CharField(label=_("Note (optional)"), required=False, max_length=LONGEST_NOTE)

    def __init__(self, data: Any, row: Notification) -> None:
        super().__init__(data, initial={"via": row.acknowledged_via, "name": row.acknowledged_by})
        self.row = row
        others = row.release.notifications.exclude(pk=row.pk).only("release", "organisation", "name")
        field: Any = self.fields["other"]
        field.queryset = others.order_by("organisation")
        field.label_from_instance = lambda other: ", ".join(filter(None, [other.organisation, other.name]))

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if "wrong" in given and "other" in given:
            if given["wrong"] == self.MOVE and not given["other"]:
                self.add_error("other", _("Choose the partner whom you did reach."))
            elif given["wrong"] != self.MOVE and given["other"]:
                self.add_error("other", _("Choose “It was another partner”, or leave this empty."))
        return given

    def save(self, by: Staff) -> None:
        given = self.cleaned_data
        if given["wrong"] == self.UNDO:
            corrections.undo(self.row, by=by, reason=given["reason"])
        elif given["wrong"] == self.MOVE:
            corrections.move(self.row, given["other"], given["via"], given["name"], by=by, reason=given["reason"])
        else:
            corrections.amend(self.row, given["via"], given["name"], by=by, reason=given["reason"])
