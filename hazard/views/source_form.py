"""Picking an earthquake from the list, or typing its figures."""

from dataclasses import replace
from datetime import UTC, datetime, time, timedelta
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from hazard.catalogue.typed import read_epicentre
from hazard.models import Earthquake
from hazard.quakes import matching, storing
from sop.models import Event
from sop.rules.earthquake import SAME_ORIGIN, Located
from sop.tracking import clocks

LOOKS_BACK = timedelta(hours=6)
MOST_OFFERED = 6


class SourceForm(forms.Form):
    earthquake = forms.IntegerField(
        label=gettext_lazy("Pick it from the feeds"), required=False, min_value=1, max_value=2**31 - 1
    )
    epicentre = forms.CharField(
        label=gettext_lazy("Type its epicentre"),
        help_text=gettext_lazy("In degrees, such as 15.0 N 60.5 W or 15.0, -60.5."),
        required=False,
        max_length=60,
    )
    magnitude = forms.CharField(
        label=gettext_lazy("Magnitude"), required=False, max_length=12, widget=forms.TextInput({"inputmode": "decimal"})
    )
    time = forms.TimeField(
        label=gettext_lazy("Local time of the earthquake"),
        help_text=gettext_lazy("Such as 03:04. If you leave it empty, it is the time of the report."),
        required=False,
        input_formats=["%H:%M", "%H%M", "%H:%M:%S", "%H.%M", "%Hh%M"],
        widget=forms.TimeInput(format="%H:%M"),
    )

    def __init__(self, data: QueryDict | None, event: Event | None = None, initial: Any = None) -> None:
        super().__init__(data, initial=initial)
        self.now = clocks.of(event).now() if event else timezone.now()
        self.reported_at = self.now - (timezone.now() - event.opened_at) if event else self.now
        self.source: Located | None = None
        choices = [(quake.pk, _label(quake)) for quake in _offered(event.opened_at if event else self.now)]
        none = ("", _("Not sure, or not listed"))
        self.fields["earthquake"].widget = (
            forms.RadioSelect(choices=[none, *choices]) if choices else forms.HiddenInput()
        )

    def clean_epicentre(self) -> tuple[float, float] | None:
        if not (text := self.cleaned_data["epicentre"]):
            return None
        if not (where := read_epicentre(text)):
            raise forms.ValidationError(_("Give the latitude and then the longitude, such as 15.0 N 60.5 W."))
        if not (storing.SOUTH <= where[0] <= storing.NORTH and storing.WEST <= where[1] <= storing.EAST):
            raise forms.ValidationError(
                _("It must lie between 10°S and 60°N, and 100°W and 0°. West takes a W or a minus.")
            )
        return where

    def clean_magnitude(self) -> float | None:
        try:
            text = self.cleaned_data["magnitude"].lstrip("Mmw ").replace(",", ".")
            if not self.cleaned_data["magnitude"] or 1 <= float(text) <= 10:
                return round(float(text), 1) if text else None
        except ValueError:
            pass
        raise forms.ValidationError(_("Give a magnitude from 1 to 10."))

    def clean_time(self) -> datetime:
        given: time | None = self.cleaned_data["time"]
        if given is None:
            return self.reported_at
        latest = timezone.localtime(self.now + SAME_ORIGIN)
        moment = datetime.combine(latest.date(), given, latest.tzinfo)
        origin = (moment if moment <= latest else moment - timedelta(days=1)).astimezone(UTC)
        if origin < self.reported_at - LOOKS_BACK:
            raise forms.ValidationError(_("Give the local time, not UTC. It cannot be ahead, or over 6 hours back."))
        return origin

    def clean(self) -> None:
        given = self.cleaned_data
        if given.get("earthquake"):
            quake = matching.listed().filter(pk=given["earthquake"]).first()
            if not (quake and quake.is_credible):
                raise forms.ValidationError(_("The earthquake that you picked is no longer listed. Choose again."))
            self.errors.clear()  # of what was typed beside it
            self.source = replace(quake.located, pinned=True)
        elif not self.errors and given["epicentre"]:
            latitude, longitude = given["epicentre"]
            self.source = Located(given["time"], latitude, longitude, given["magnitude"])
        elif not self.errors:
            self.add_error("epicentre", _("Pick an earthquake, or type its epicentre."))


def _offered(reported_at: datetime) -> list[Earthquake]:
    """The likeliest first: near the time of the report, and strong here."""
    recent = matching.between(reported_at - LOOKS_BACK, timezone.now() + SAME_ORIGIN)

    def rank(quake: Earthquake) -> tuple[object, ...]:
        return matching.could_have_caused(quake, reported_at), *matching.likelihood(quake)

    return sorted((quake for quake in recent if quake.is_credible), key=rank, reverse=True)[:MOST_OFFERED]


def _label(quake: Earthquake) -> str:
    distance = _("%(distance)s km from us") % {"distance": round(quake.leading.distance_km)}
    parts = [f"{timezone.localtime(quake.leading.origin):%H:%M}", str(quake), distance]
    return " · ".join([*parts, _("Made up")] if quake.made_up else parts)
