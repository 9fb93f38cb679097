from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from contacts.models import Staff
from dispatch.models import Release
from sop.models.event import Event, Sop


class Checklist(models.Model):
    """One run of an SOP. An event's newest is the one being worked."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="checklists")
    sop = models.CharField(max_length=1, choices=Sop)
    branch = models.CharField(max_length=16, blank=True)  # set by the decision
    opened_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"SOP {self.sop}"


class Step(models.Model):
    """A copy of one step of an SOP, and what became of it."""

    class Outcome(models.TextChoices):
        DONE = "done", _("Done")
        RELEASED = "released", _("Released")
        SKIPPED = "skipped", _("Skipped")
        FAILED = "failed", _("Failed: nobody to notify")

    checklist = models.ForeignKey(Checklist, models.PROTECT, related_name="steps")
    key = models.CharField(max_length=60)
    number = models.CharField(max_length=12)
    text = models.TextField()  # in English if it is ours, with {placeholders} for the country's names
    audience = models.CharField(max_length=20, blank=True)
    branch = models.CharField(max_length=16, blank=True)
    target_minutes = models.PositiveIntegerField(null=True, blank=True)

    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)
    done_at = models.DateTimeField(null=True, blank=True)
    done_by = models.ForeignKey(Staff, models.PROTECT, null=True, blank=True, related_name="+")
    answer = models.TextField(blank=True)  # what the other end of a call said
    release = models.ForeignKey(Release, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.checklist} step {self.number}"
