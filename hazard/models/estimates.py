from django.db import models
from django.utils import timezone

from sop.models import Event


class Spread(models.Model):
    """How a wave spreads from one source. It can always be worked out again, so only the latest few are kept."""

    key = models.CharField(max_length=60, primary_key=True)
    latitude = models.FloatField()
    longitude = models.FloatField()
    magnitude = models.FloatField(null=True, blank=True)
    wanted_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(null=True, blank=True, default=timezone.now)  # none once it is worked out
    field = models.BinaryField(default=b"")
    contours = models.JSONField(default=list)
    fault = models.CharField(max_length=300, blank=True)

    def __str__(self) -> str:
        return self.key


class ZoneTimes(models.Model):
    """An open event's estimates, laid ready so that wording a message works nothing out."""

    event = models.OneToOneField(Event, models.CASCADE, primary_key=True, related_name="+")
    basis = models.CharField(max_length=100)  # the epicentre that they are for
    times = models.JSONField(default=list)  # as `Decision.estimates`

    def __str__(self) -> str:
        return self.basis
