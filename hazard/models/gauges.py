from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from contacts.models import Staff
from sop.models import Event


class StationChoice(models.Model):
    """The Director's word on a station. One that TWFP does not ship has a name and a position too."""

    key = models.CharField(max_length=20, primary_key=True)  # "ioc:ptsc"
    is_on = models.BooleanField(default=True)
    name = models.CharField(max_length=60, blank=True)
    latitude = models.FloatField(default=0)
    longitude = models.FloatField(default=0)
    is_ours = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.key


class Readings(models.Model):
    """A station's latest real readings. Made-up ones are never stored here."""

    key = models.CharField(max_length=20, primary_key=True)
    sensors = models.JSONField(default=dict)  # for each, a list of [minute, metres]
    asked_at = models.DateTimeField(default=timezone.now)
    changed_at = models.DateTimeField(null=True, blank=True)
    modified = models.CharField(max_length=60, blank=True)  # the reply's Last-Modified
    fault = models.CharField(max_length=300, blank=True)
    lately = models.JSONField(default=dict)  # the finding for the last few hours
    damaging_at = models.DateTimeField(null=True, blank=True)  # the last sure wave of that size in it

    def __str__(self) -> str:
        return self.key


class GaugeWatch(models.Model):
    """What the gauges showed in one event. It stays as the event's record."""

    event = models.OneToOneField(Event, models.CASCADE, primary_key=True, related_name="+")
    traces = models.JSONField(default=list)  # each a `Trace` of hazard/gauges/traces.py
    logged = models.JSONField(default=list)  # the stations whose wave is in the log
    version = models.PositiveIntegerField(default=0)
    thinned = models.BooleanField(default=False)  # the lines of the stations that saw no wave are gone
    alarmed_at = models.DateTimeField(null=True, blank=True)
    alarmed_small = models.BooleanField(default=False)  # by a wave under the damaging height

    def __str__(self) -> str:
        return f"gauges of event {self.pk}"


class Sighting(models.Model):
    """What someone saw from the shore."""

    class Seen(models.TextChoices):
        WITHDRAWAL = "withdrawal", _("The sea drew back")
        WAVE = "wave", _("A wave, or the sea coming inland")
        CURRENTS = "currents", _("Strong or unusual currents")
        NOTHING = "nothing", _("Nothing unusual")

    event = models.ForeignKey(Event, models.CASCADE, null=True, blank=True, related_name="+")
    place = models.CharField(_("Where"), max_length=100)
    seen_at = models.DateTimeField()  # by the event's clock
    seen = models.CharField(_("What was seen"), max_length=10, choices=Seen)
    height_m = models.FloatField(null=True, blank=True)
    abroad = models.BooleanField(_("It was on another country's coast"), default=False)
    note = models.CharField(_("Who saw it, and anything else"), max_length=300, blank=True)
    by = models.ForeignKey(Staff, models.PROTECT, related_name="+")
    withdrawn_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-seen_at", "-id"]

    def __str__(self) -> str:
        return f"{self.place}: {self.get_seen_display()}"

    @property
    def is_wave_here(self) -> bool:
        return self.seen != self.Seen.NOTHING and not (self.abroad or self.withdrawn_at)
