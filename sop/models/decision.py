from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from contacts.models import Staff
from dispatch.models import Release
from sop.models.event import Event


class Action(models.TextChoices):
    NO_THREAT = "no_threat", _("No threat")
    STAND_BY = "stand_by", _("Stand by")
    CLEAR_BEACHES = "clear_beaches", _("Clear beaches and harbours")
    EVACUATE_AREAS = "evacuate_areas", _("Evacuate the listed vulnerable areas")
    EVACUATE_ALL = "evacuate_all", _("Evacuate all coasts")
    REPORT_FINAL = "report_final", _("Report the final message to the Director")
    REPORT_TEST = "report_test", _("Report the test to the civil authorities")
    DRILL = "drill", _("Send the drill messages")
    NO_CHANGE = "no_change", _("No change: send nothing")
    ALL_CLEAR = "all_clear", _("All clear")
    RETRACTION = "retraction", _("Retraction")


# The public alerts, weakest first.
ALERTS = (Action.CLEAR_BEACHES, Action.EVACUATE_AREAS, Action.EVACUATE_ALL)
ENDINGS = (Action.ALL_CLEAR, Action.RETRACTION)


class Decision(models.Model):
    """What an officer, the Director or the standing order decided, and on what verdict."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="decisions")
    revision = models.PositiveIntegerField()  # of the event, as the person saw it
    action = models.CharField(max_length=16, choices=Action)
    recommended = models.CharField(max_length=16, choices=Action, blank=True)
    reason = models.TextField(blank=True)
    is_update = models.BooleanField(default=False)  # of an alert that was already in force
    areas = models.JSONField(default=list)  # a copy of each: {"id", "name", "outline"}
    threat = models.CharField(max_length=16, blank=True)
    level = models.CharField(max_length=10, blank=True)
    first_arrival = models.DateTimeField(null=True, blank=True)
    release = models.OneToOneField(Release, models.PROTECT, null=True, blank=True, related_name="+")
    by = models.ForeignKey(Staff, models.PROTECT, null=True, blank=True, related_name="+")  # none: the standing order
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["event", "revision"], name="one_decision_for_each_revision")]

    def __str__(self) -> str:
        return self.get_action_display()
