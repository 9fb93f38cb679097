"""The forms that revise the procedures."""

from dataclasses import replace
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from adaptation import placeholders
from adaptation import procedure_editing as editing
from contacts.models import Country, Staff
from contacts.text import tidy
from core.merging import OPENED_WITH
from sop.locking import exclusive
from sop.protocol import procedures
from sop.protocol.steps import END, StepText


class StepTextField(forms.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_length=500, widget=forms.Textarea({"rows": 2}), **kwargs)

    def clean(self, value: Any) -> str:
        text = tidy(super().clean(value))
        if problems := placeholders.problems(text, procedures.names(Country())):
            raise ValidationError(problems)
        return text


def minutes_field(label: str, initial: int | None = None) -> forms.IntegerField:
    return forms.IntegerField(label=label, min_value=1, max_value=1440, required=False, initial=initial)


class RevisionForm(forms.Form):
    """A page's post is merged with later changes. A program's names its version, and is refused if that is old."""

    based_on = forms.IntegerField(widget=forms.HiddenInput, initial=editing.version_in_force)
    note = forms.CharField(label=gettext_lazy("Why you are changing it (optional)"), max_length=200, required=False)

    def __init__(self, *args: Any, sop: str = "") -> None:
        super().__init__(*args)
        self.sop, self.current = sop, procedures.current()
        self.doubts: list[str] = []
        self.add_fields()
        self.fields["note"] = self.fields.pop("note")  # move it to the end

    def add_fields(self) -> None:
        raise NotImplementedError

    def revised(self) -> procedures.Procedures:
        raise NotImplementedError

    def with_steps(self, steps: list[StepText]) -> procedures.Procedures:
        return replace(self.current, steps=self.current.steps | {self.sop: steps})

    def clean(self) -> None:
        if OPENED_WITH not in self.data and self.cleaned_data.get("based_on") != editing.version_in_force():
            raise ValidationError(_("The procedures have changed since you opened this page. Open it again."))

    def save(self, by: Staff) -> None:
        with exclusive():
            if procedures.current() != self.current:
                raise ValidationError(_("The procedures changed just as you saved. Save again."))
            if (new := self.revised()) != self.current:
                note = self.cleaned_data["note"]
                procedures.revise(by=by, steps=new.steps, recommendations=new.recommendations, note=note)
                self.doubts = editing.weakened(self.current, new)


class StepsForm(RevisionForm):
    def add_fields(self) -> None:
        for step in self.current.steps[self.sop]:
            number = {"number": step.number}
            self.fields[f"text_{step.key}"] = StepTextField(label=_("Step %(number)s") % number, initial=_(step.text))
            self.fields[f"minutes_{step.key}"] = minutes_field(
                _("Target minutes for %(number)s") % number, step.target_minutes
            )
            if editing.is_own(self.sop, step):
                label = _("Remove step %(number)s") % number
                self.fields[f"remove_{step.key}"] = forms.BooleanField(label=label, required=False)

    def rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [
            (
                str(editing.BRANCHES.get(step.branch, "")),
                [self[name] for part in ("text", "minutes", "remove") if (name := f"{part}_{step.key}") in self.fields],
            )
            for step in self.current.steps[self.sop]
        ]

    def revised(self) -> procedures.Procedures:
        data, steps = self.cleaned_data, []
        for step in self.current.steps[self.sop]:
            if not data.get(f"remove_{step.key}"):
                # Wording left as it was shown keeps its translations.
                text = step.text if data[f"text_{step.key}"] == tidy(_(step.text)) else data[f"text_{step.key}"]
                steps.append(replace(step, text=text, target_minutes=data[f"minutes_{step.key}"]))
        return self.with_steps(steps)


class NewStepForm(RevisionForm):
    def add_fields(self) -> None:
        country = Country.current()
        self.fields["text"] = StepTextField(label=_("What the officer must do"), help_text=_("It is ticked by hand."))
        self.fields["after"] = forms.ChoiceField(
            label=_("Put it after"),
            help_text=_("It belongs to the same branch as that step."),
            choices=[
                (step.key, Truncator(f"{step.number}. {procedures.step_text(step.text, country)}").chars(70))
                for step in self.current.steps[self.sop]
                if step.key != END
            ],
        )
        self.fields["minutes"] = minutes_field(_("Target minutes (optional)"))
        self.fields["minutes"].help_text = _("Counted from when the checklist opens.")

    def revised(self) -> procedures.Procedures:
        data = self.cleaned_data
        return self.with_steps(
            editing.with_new_step(self.current.steps[self.sop], data["after"], data["text"], data["minutes"])
        )


class RecommendationsForm(RevisionForm):
    # Levels such as ">3m" make poor names for fields.
    SITUATIONS = {f"situation_{index}": name for index, name in enumerate(procedures.SHIPPED_RECOMMENDATIONS)}

    def add_fields(self) -> None:
        for field, situation in self.SITUATIONS.items():
            self.fields[field] = forms.ChoiceField(
                label=editing.situation_label(situation),
                choices=list(editing.ACTIONS.items()),
                initial=self.current.recommendations[situation],
                error_messages=dict.fromkeys(
                    ("required", "invalid_choice"), _("That would leave a threat with nobody notified.")
                ),
            )

    def revised(self) -> procedures.Procedures:
        chosen = {situation: self.cleaned_data[field] for field, situation in self.SITUATIONS.items()}
        return replace(self.current, recommendations=chosen)
