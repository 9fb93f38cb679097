"""A safe place, whose position comes as text that the map fills in, and the file of an import."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contacts import languages
from contacts.models import Country, SafePlace, VulnerableArea
from contacts.models.safe_places import LONGEST_DIRECTIONS
from contacts.safe_places import figures
from contacts.safe_places.ground import Ground
from contacts.text import tidy


class PlaceForm(forms.ModelForm):
    position = forms.CharField(
        label=gettext_lazy("Position"),
        help_text=gettext_lazy(
            "Latitude and longitude, such as 13.0975, -59.6165. A route has one point to a line, from the coast to "
            "safety."
        ),
        required=False,
        max_length=50_000,
        widget=forms.Textarea({"rows": 3, "spellcheck": "false"}),
    )

    class Meta:
        model = SafePlace
        fields = ["zone", "kind", "name", "directions"]
        widgets = {"directions": forms.Textarea({"rows": 3})}
        help_texts = {"directions": gettext_lazy("Short, with streets and landmarks. The public reads them.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        country, names = Country.current(), languages.names()
        self.ground, self.languages = Ground(country.territory), country.languages[1:]
        self.doubts: list[str] = []
        self.initial["position"] = figures.as_text(self.instance.points)
        for language in self.languages:
            self.fields[f"directions_{language}"] = forms.CharField(
                label=_("Directions in %(language)s") % {"language": names.get(language, language)},
                required=False,
                max_length=LONGEST_DIRECTIONS,
                initial=self.instance.translations.get(language, ""),
                widget=forms.Textarea({"rows": 3, "lang": language}),
            )
        self.order_fields([name for name in self.fields if name != "position"])

    def clean_name(self) -> str:
        return self.fields["name"].clean(tidy(self.cleaned_data["name"]))

    def clean_directions(self) -> str:
        return tidy(self.cleaned_data["directions"])

    def clean_position(self) -> list[list[float]]:
        points = figures.read_points(self.cleaned_data["position"])
        return self.ground.checked(self.cleaned_data["kind"], points) if "kind" in self.cleaned_data else []

    def clean(self) -> dict[str, Any]:
        data, place = self.cleaned_data, self.instance
        if not self.errors:
            words = place.translations | {code: tidy(data[f"directions_{code}"]) for code in self.languages}
            place.points, place.translations = data["position"], {code: text for code, text in words.items() if text}
            draft = SafePlace(zone=data["zone"], kind=data["kind"], name=data["name"], points=place.points)
            self.doubts = list(self.ground.cautions(draft))
        return data


class DefaultsForm(forms.Form):
    zone = forms.ModelChoiceField(
        VulnerableArea.objects.defer("outline"),
        label=gettext_lazy("Zone, where the file gives none"),
        required=False,
        empty_label=gettext_lazy("The nearest zone"),
    )
    kind = forms.ChoiceField(
        label=gettext_lazy("Kind, where the file gives none"),
        required=False,
        choices=[("", "–"), *SafePlace.Kind.choices],
    )


class PlacesFileForm(DefaultsForm):
    file = forms.FileField(
        label=gettext_lazy("File"),
        help_text=gettext_lazy("A CSV file or a workbook of up to 2 MB, or GeoJSON, KML or KMZ of up to 5 MB."),
    )
    field_order = ["file"]
