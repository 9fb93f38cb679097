from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from bulletins.territories import TERRITORIES
from contacts import languages
from contacts.country import name_and_zone
from contacts.forms.fields import NumbersForm
from contacts.levels import LEVEL_MEANINGS, LEVEL_NAMES, LONGEST_BETWEEN_UPDATES, LONGEST_NAME, level_name
from contacts.models import Country, StandingOrder
from contacts.numbers import Number, display
from contacts.scripts import languages_in_use
from contacts.text import folded, tidy


class CountryForm(NumbersForm):
    number_fields = ("ptwc_phone",)
    headings = {
        "code": _("Country and time zone"),
        "focal_point_name": _("The agencies' local names"),
        "standing_order": _("When nobody decides"),
    }
    code = forms.ChoiceField(
        label=_("Territory"),
        choices=sorted(((code, territory.name) for code, territory in TERRITORIES.items()), key=lambda row: row[1]),
        help_text=_("Every bulletin is assessed for this territory. The name and the time zone change with it."),
    )
    time_zone = forms.ChoiceField(label=_("Time zone"))
    language = forms.ChoiceField(
        label=_("Main language"),
        choices=languages.names,
        help_text=_("Any other can be chosen here once you have added and checked it, under Languages."),
    )
    other_languages = forms.MultipleChoiceField(
        label=_("Other languages of public alerts"),
        choices=languages.names,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    standing_order = forms.ChoiceField(
        label=_("Standing order"),
        choices=StandingOrder.choices,
        widget=forms.RadioSelect,
        help_text=_("Your decision, made in advance. It acts only on a current, live bulletin from a trusted route."),
    )
    hold_off = forms.IntegerField(
        label=_("Hold-off, in seconds"),
        min_value=0,
        max_value=3600,
        help_text=_("How long an officer has to decide before the third kind of standing order acts."),
    )
    chase_officer_after = forms.IntegerField(
        label=_("Seconds without a decision before the next person on the roster is rung"), min_value=10, max_value=1800
    )

    class Meta:
        model = Country
        fields = [
            *("code", "name", "time_zone", "language", "other_languages"),
            *("focal_point_name", "dmo_name", "police_name", "fire_name", "defence_name", "coast_guard_name"),
            *("operations_centre_name", "ptwc_phone", "ptwc_phone_confirmed"),
            *("standing_order", "hold_off", "chase_officer_after"),
        ]
        help_texts = {
            "name": _("Keep it short: it goes in every text."),
            "focal_point_name": _("This name and the next ones are used in the checklists, scripts and manual."),
            "defence_name": _("Leave it blank if there is none."),
            "ptwc_phone": _(
                "SOP B rings this number. The one supplied with this software is unverified: "
                "ask PTWC for its 24-hour operations number."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        zones = {zone for zone in available_timezones() if zone.startswith(("America/", "Atlantic/"))}
        self.fields["time_zone"].choices = [  # type: ignore[attr-defined]
            (zone, zone.replace("_", " ")) for zone in sorted(zones | {self.instance.time_zone})
        ]
        self.initial.update(language=self.instance.language, other_languages=self.instance.languages[1:])

    def accept(self, number: Number, name: str) -> str:
        return display(super().accept(number, name))  # an officer dials it by hand

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if not self.errors:
            self.instance.languages = list(dict.fromkeys([data["language"], *data["other_languages"]]))
            if "code" in self.changed_data:
                self._follow_territory(data)
        return data

    def _follow_territory(self, data: dict[str, Any]) -> None:
        """A name or a time zone that was left as it stood is the old territory's."""
        data |= {name: value for name, value in name_and_zone(data["code"]).items() if name not in self.changed_data}
        text = _(
            "The territory has changed. Messages now say “%(name)s”, and the time zone is %(time_zone)s. Check the "
            "languages, the agencies' names, the partners and the vulnerable areas."
        )
        self.doubts.append(text % data)


class LevelsForm(forms.ModelForm):
    """How the public is kept informed, and what the levels are called in each language in use."""

    headings: dict[str, Any] = {"lead_time": _("Timing")}
    lead_time = forms.IntegerField(
        label=_("Lead time for a distant wave, in minutes"),
        min_value=0,
        max_value=24 * 60,
        help_text=_(
            "A wave that is further off than this gets a watch, and the evacuation is recommended at this time before "
            "it. 0 means at once, which is the protocol's own rule."
        ),
    )
    update_every = forms.IntegerField(
        label=_("Minutes between public updates"),
        min_value=10,
        max_value=LONGEST_BETWEEN_UPDATES,
        help_text=_("Every public statement promises the next one within this time."),
    )

    class Meta:
        model = Country
        fields = ["lead_time", "update_every", "shows_assessing"]
        help_texts = {
            "shows_assessing": _("It does so from a trusted bulletin or a felt earthquake until the first statement.")
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.named = [(level, language) for language in languages_in_use(self.instance) for level in LEVEL_NAMES]
        self.headings = dict(self.headings)
        for level, language in self.named:
            with translation.override(language):
                ours = str(LEVEL_NAMES[level])
            self.fields[f"{level}_{language}"] = forms.CharField(
                label=LEVEL_MEANINGS[level],
                required=False,
                max_length=LONGEST_NAME,
                initial=self.instance.level_names.get(level, {}).get(language),
                widget=forms.TextInput({"placeholder": ours, "lang": language}),
            )
            if level == "information":
                heading = _("Names of the levels: %(language)s") % {"language": languages.names()[language]}
                self.headings[f"{level}_{language}"] = heading

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if self.errors:
            return data
        names = {level: dict(self.instance.level_names.get(level, {})) for level in LEVEL_NAMES}
        for level, language in self.named:
            names[level][language] = tidy(data[f"{level}_{language}"])
        kept = {level: {code: name for code, name in each.items() if name} for level, each in names.items()}
        self.instance.level_names = {level: each for level, each in kept.items() if each}
        for language in {language for _level, language in self.named}:
            with translation.override(language):
                distinct = {folded(level_name(self.instance, level)) for level in LEVEL_NAMES}
            if len(distinct) < len(LEVEL_NAMES):
                raise forms.ValidationError(_("Two levels have the same name, so people could not tell them apart."))
        return data
