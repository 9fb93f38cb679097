from datetime import UTC, timedelta
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from contacts.models import Country
from drills import own_scenario, planning, wording
from drills.models import OUTSIDE, OWN, STEPPED, Drill, DrillType, Trigger
from drills.running import PACES
from drills.scenarios import SCENARIOS, Scenario
from drills.sweep import WAITS
from hazard.travel import grid

FURTHEST = timedelta(days=366 * 30)


def _scenario_choices(country: Country) -> list[tuple[str, Any]]:
    return [(key, f"{one.title}: {wording.outlook(one, country)}") for key, one in SCENARIOS.items()]


def _pace(**options: Any) -> forms.TypedChoiceField:
    return forms.TypedChoiceField(label=_("Pace"), choices=list(PACES.items()), coerce=int, **options)


class DrillForm(forms.Form):
    """The plan of a national drill. `values` gives it as the fields of a `Drill`."""

    page = "core/form_page.html"

    title = forms.CharField(label=_("Title"), max_length=120)
    scheduled_at = forms.DateTimeField(
        label=_("Day and time"),
        help_text=_("Local time."),
        widget=forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M"),
    )
    minutes = forms.IntegerField(
        label=_("Length, in minutes"),
        help_text=_("For the calendar. It does not end by itself."),
        min_value=5,
        max_value=7 * 24 * 60,
    )
    trigger = forms.ChoiceField(
        label=_("How it starts"),
        choices=[choice for choice in Trigger.choices if choice[0] != Trigger.DUMMY],
        widget=forms.RadioSelect,
    )
    type = forms.ChoiceField(label=_("Type"), choices=DrillType.choices)
    objectives = forms.CharField(
        label=_("Objectives"),
        help_text=_("One to a line. The report judges the drill against them."),
        widget=forms.Textarea({"rows": 5}),
        required=False,
        max_length=4000,
    )
    surprise = forms.BooleanField(
        label=_("Keep it a surprise"),
        help_text=_("Only Directors see it until it starts. Anyone can work out the rotation, so choose another time."),
        required=False,
    )
    sounds_devices = forms.BooleanField(
        label=_("Trigger the alerting devices"),
        help_text=_("Their webhooks are called, so sirens may really sound. Tell the public first."),
        required=False,
    )

    def __init__(self, *args: Any, country: Country, drill: Drill | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.drill = drill

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        moment, trigger, now = data.get("scheduled_at"), data.get("trigger"), timezone.now()
        if moment and trigger:
            if moment <= now - (timedelta() if trigger == Trigger.TIME else WAITS[trigger]):
                self.add_error("scheduled_at", _("That time has passed. Choose a later one."))
            elif moment > now + FURTHEST:
                self.add_error("scheduled_at", _("That is more than 30 years away. Check the year."))
            elif trigger == Trigger.TIME and (other := planning.clash(moment, self.drill)):
                text = _("“%(title)s” starts within ten minutes of that. Choose another time, or cancel that one.")
                self.add_error("scheduled_at", text % {"title": other.title})
        return data

    def values(self) -> dict[str, Any]:
        values = dict(self.cleaned_data)
        values["scheduled_at"] = values["scheduled_at"].astimezone(UTC)
        values["scheduled_end"] = values["scheduled_at"] + timedelta(minutes=values.pop("minutes"))
        values["objectives"] = values["objectives"].replace("\r\n", "\n")
        return values


class ExerciseForm(DrillForm):
    trigger = forms.ChoiceField(label=_("How it starts"), choices=Trigger.choices, widget=forms.RadioSelect)
    scenario = forms.ChoiceField(
        label=_("Scenario"),
        help_text=_("On the next page you can change our figures, add injects, or upload messages."),
        widget=forms.RadioSelect,
    )
    speed = _pace()
    field_order = ["title", "scenario", "scheduled_at", "minutes", "trigger", "speed"]

    def __init__(self, *args: Any, country: Country, **kwargs: Any) -> None:
        super().__init__(*args, country=country, **kwargs)
        outside = (OUTSIDE, _("This year's messages: uploaded from the handbook, or e-mailed by PTWC"))
        self.fields["scenario"].choices = [*_scenario_choices(country), outside]  # type: ignore[attr-defined]


class OwnExerciseForm(DrillForm):
    """An exercise from a point on the map."""

    page = "drills/from_the_map.html"
    SOURCE = ("latitude", "longitude", "magnitude")

    latitude = forms.FloatField(label=_("Latitude"), min_value=grid.SOUTH, max_value=grid.NORTH)
    longitude = forms.FloatField(
        label=_("Longitude"),
        help_text=_("West is negative."),
        min_value=grid.WEST,
        max_value=grid.EAST,
        error_messages={"max_value": _("Give a western longitude, with a minus sign.")},
    )
    magnitude = forms.FloatField(
        label=_("Magnitude"),
        help_text=_("Up to 7.0, the only bulletin is a statement of no threat."),
        min_value=5,
        max_value=9.5,
    )
    trigger = forms.ChoiceField(label=_("How it starts"), choices=Trigger.choices, widget=forms.RadioSelect)
    speed = _pace()
    field_order = [*SOURCE, "title", "scheduled_at", "minutes", "trigger", "speed"]

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if not self.errors:
            source = {name: round(data.pop(name), 1) for name in self.SOURCE}  # as a bulletin prints them
            stored = self.drill.own_scenario if self.drill else {}
            try:
                data["own_scenario"] = stored if source.items() <= stored.items() else own_scenario.work_out(**source)
            except own_scenario.Unusable as error:
                raise forms.ValidationError(str(error)) from None
            data["scenario"] = OWN
        return data


class PracticeForm(forms.Form):
    scenario = forms.ChoiceField(label=_("What to practise"), widget=forms.RadioSelect)
    speed = _pace(initial=STEPPED)

    SOP_F = "sop_f"

    def __init__(self, *args: Any, country: Country, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [*_scenario_choices(country), (self.SOP_F, _("A national drill (SOP F)"))]
        self.fields["scenario"].choices = choices  # type: ignore[attr-defined]

    def clean_scenario(self) -> str:
        return "" if self.cleaned_data["scenario"] == self.SOP_F else str(self.cleaned_data["scenario"])


class PaceForm(forms.Form):
    speed = _pace()


class FiguresForm(forms.Form):
    minutes = forms.IntegerField(
        label=_("Minutes from the earthquake to our first wave"),
        help_text=_("Our other forecast points move with it."),
        min_value=1,
        max_value=24 * 60,
        required=False,
    )
    metres = forms.FloatField(
        label=_("Height of our waves, in metres"),
        help_text=_("Messages give it as a band: under 0.3, 0.3 to 1, 1 to 3, or over 3 m."),
        min_value=0,
        max_value=50,
        required=False,
    )

    def __init__(self, *args: Any, scenario: Scenario, country: Country, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.scenario, self.code = scenario, country.code

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        minutes, metres = data.get("minutes"), data.get("metres")
        changed = self.scenario.for_us(self.code, minutes, metres)
        if not self.errors and minutes is not None and metres is None and not changed.threatens(self.code):
            self.add_error("metres", _("The scenario forecasts no wave for us, so give a height too."))
        return data


class InjectForm(forms.Form):
    text = forms.CharField(
        label=_("What happens"),
        help_text=_("It appears on the console, and is sent to nobody."),
        widget=forms.Textarea({"rows": 3}),
        max_length=1000,
    )
    minutes = forms.IntegerField(label=_("Minutes after the earthquake"), min_value=0, max_value=48 * 60)

    def __init__(self, *args: Any, drill: Drill, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if drill.is_under_way:
            self.fields["minutes"].required = False
            self.fields["minutes"].help_text = _("Leave it empty to release it now.")


class _ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class _ManyFiles(forms.FileField):
    widget = _ManyFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        return [super(_ManyFiles, self).clean(one, initial) for one in data or [None]]


class UploadForm(forms.Form):
    messages = _ManyFiles(
        label=_("Messages"),
        help_text=_("Text files, saved e-mails or a zip file. Copy the messages out of a PDF first."),
        allow_empty_file=True,  # so that the error can name it
    )


class PressReleaseForm(forms.Form):
    text = forms.CharField(
        label=_("Press release"),
        help_text=_("Empty the box to go back to our draft."),
        widget=forms.Textarea({"rows": 18}),
        required=False,
        max_length=20_000,
    )


class CancelForm(forms.Form):
    reason = forms.CharField(label=_("Reason (optional)"), required=False, max_length=300)


class DiscardForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=300)
