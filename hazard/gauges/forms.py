import re
from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletins.territories import Territory
from hazard.gauges.stations import SERVICES, Station
from hazard.models import Service, Sighting, StationChoice

MOST_ADDED = 20
FURTHEST_OURS_KM = 1000
WATCHES_DIFFER = timedelta(minutes=5)
_CODES = {Service.IOC: r"[A-Za-z0-9_]{2,12}", Service.COOPS: r"[0-9]{7}", Service.DART: r"[0-9]{5}"}


class SightingForm(forms.ModelForm):
    seen = forms.ChoiceField(label=gettext_lazy("What was seen"), choices=Sighting.Seen, widget=forms.RadioSelect)
    time = forms.TimeField(
        label=gettext_lazy("When, in local time"),
        help_text=gettext_lazy("For example, 0315 or 03:15. Leave it empty for now."),
        required=False,
        input_formats=["%H:%M", "%H%M", "%H.%M", "%Hh%M", "%H:%M:%S", "%I:%M %p", "%I:%M%p"],
    )
    height_m = forms.FloatField(
        label=gettext_lazy("Height in metres, if known"), required=False, min_value=0, max_value=50
    )
    field_order = ("place", "seen", "time", "height_m", "note", "abroad")

    class Meta:
        model = Sighting
        fields = ("place", "seen", "height_m", "note", "abroad")

    def __init__(self, data: Any, instance: Sighting, now: datetime, origin: datetime | None) -> None:
        super().__init__(data, instance=instance)
        self.now, self.origin = timezone.localtime(now), origin

    def clean_time(self) -> datetime:
        """The last time that the clock showed it."""
        moment = self.now
        if time := self.cleaned_data["time"]:
            soon = self.now + WATCHES_DIFFER
            moment = soon.replace(hour=time.hour, minute=time.minute, second=0, microsecond=0)
            moment = min(moment - timedelta(days=moment > soon), self.now)
        if time and self.origin and moment < self.origin - WATCHES_DIFFER:
            times = {"origin": f"{timezone.localtime(self.origin):%H:%M}", "now": f"{self.now:%H:%M}"}
            raise forms.ValidationError(
                _("Enter a time between the event's start, %(origin)s, and now, %(now)s.") % times
            )
        self.instance.seen_at = moment
        return moment


class StationForm(forms.Form):
    service = forms.ChoiceField(
        label=gettext_lazy("Service"), choices=[(each.value, each.label) for each in SERVICES], initial=Service.IOC
    )
    code = forms.CharField(
        label=gettext_lazy("Its code at that service"),
        help_text=gettext_lazy("Such as ptsc at IOC, 9755371 at CO-OPS or 42407 for a DART buoy."),
    )
    name = forms.CharField(label=gettext_lazy("Name"), max_length=60)
    latitude = forms.FloatField(label=gettext_lazy("Latitude"), min_value=-90, max_value=90)
    longitude = forms.FloatField(
        label=gettext_lazy("Longitude"), help_text=gettext_lazy("West is negative."), min_value=-180, max_value=180
    )
    is_ours = forms.BooleanField(label=gettext_lazy("It is on our own coast"), required=False)

    def __init__(self, data: Any, known: list[Station], territory: Territory) -> None:
        super().__init__(data)
        self.known, self.territory = known, territory

    def clean(self) -> None:
        given = self.cleaned_data
        if sum(station.added for station in self.known) >= MOST_ADDED:
            raise forms.ValidationError(_("At most %(count)d stations can be added.") % {"count": MOST_ADDED})
        if "service" in given and "code" in given:
            self.key = f"{given['service']}:{given['code']}"
            if not re.fullmatch(_CODES[given["service"]], given["code"]):
                self.add_error("code", _("That service has no code of this form."))
            elif same := next((each for each in self.known if each.key.lower() == self.key.lower()), None):
                self.add_error("code", _("This station is already listed, as %(name)s.") % {"name": same.name})
        if given.get("is_ours") and "latitude" in given and "longitude" in given:
            km = self.territory.distance_km(given["latitude"], given["longitude"])
            if km > FURTHEST_OURS_KM:
                self.add_error("longitude", _("That is %(km)d km from our coast. West is negative.") % {"km": km})

    def save(self) -> StationChoice:
        given = {name: self.cleaned_data[name] for name in ("name", "latitude", "longitude", "is_ours")}
        return StationChoice.objects.update_or_create(pk=self.key, defaults=given | {"is_on": True})[0]
