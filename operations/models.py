from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from contacts.models import Staff


class Monitor(models.Model):
    """The outside monitor that the Director entered. There is at most one."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    url = models.CharField(_("The monitor's address"), max_length=500)

    def __str__(self) -> str:
        return "monitor"  # not the URL, which is secret: anyone who has it can fake the heartbeat


class Probe(models.Model):
    """The outcome of the latest request to the public address, or to the monitor."""

    class Target(models.TextChoices):
        PUBLIC_ADDRESS = "public_address"
        MONITOR = "monitor"

    target = models.CharField(max_length=20, choices=Target, primary_key=True)
    address = models.CharField(max_length=64)  # a digest, so that a new address inherits no old result
    tried_at = models.DateTimeField()
    answered_at = models.DateTimeField(null=True, blank=True)
    fault = models.CharField(max_length=20, blank=True)
    status = models.PositiveSmallIntegerField(null=True, blank=True)
    clock_ahead = models.FloatField(null=True, blank=True)  # seconds by which our clock leads the other server's

    def __str__(self) -> str:
        return self.target


class HandOverNote(models.Model):
    """What an officer leaves for the next. It is never changed: a correction is another note."""

    author = models.ForeignKey(Staff, models.PROTECT, related_name="+")
    text = models.TextField()
    at = models.DateTimeField(default=timezone.now)
    taken_at = models.DateTimeField(null=True, blank=True)  # when someone else, who was shown it, accepted the duty

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.author}: {self.text}"
