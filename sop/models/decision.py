from datetime import datetime, timedelta
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from contacts.models import Staff
from dispatch.models import Release
from sop.models.event import Event
from sop.rules.position import REST, Act, Position, PublicLevel
from sop.rules.recommendation import Forecast

REMIND_AHEAD = timedelta(minutes=5)  # of the public's next update


class Action(models.TextChoices):
    NO_THREAT = Act.NO_THREAT.value, _("No threat")
    STAND_BY = Act.STAND_BY.value, _("Stand by")
    INFORM = Act.INFORM.value, _("Inform the public")
    WATCH = Act.WATCH.value, _("Issue a watch")
    CLEAR_BEACHES = Act.CLEAR_BEACHES.value, _("Clear beaches and harbours")
    EVACUATE_AREAS = Act.EVACUATE_AREAS.value, _("Evacuate the listed vulnerable areas")
    EVACUATE_ALL = Act.EVACUATE_ALL.value, _("Evacuate all coasts")
    UPDATE = Act.UPDATE.value, _("Update the public: the level stands")
    REPORT_FINAL = Act.REPORT_FINAL.value, _("Report the final message to the Director")
    REPORT_TEST = Act.REPORT_TEST.value, _("Report the test to the civil authorities")
    DRILL = Act.DRILL.value, _("Send the drill messages")
    NO_CHANGE = Act.NO_CHANGE.value, _("No change: send nothing")
    CANCEL = Act.CANCEL.value, _("Cancel the alert")
    ALL_CLEAR = Act.ALL_CLEAR.value, _("All clear")
    RETRACTION = Act.RETRACTION.value, _("Retraction")


# The orders to leave the sea, weakest first.
ALERTS = (Action.CLEAR_BEACHES, Action.EVACUATE_AREAS, Action.EVACUATE_ALL)
ENDINGS = (Action.ALL_CLEAR, Action.RETRACTION, Action.CANCEL)


class DecisionQuerySet(models.QuerySet["Decision"]):
    def public(self) -> "DecisionQuerySet":
        return self.filter(zones__isnull=False)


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
    arrivals = models.JSONField(default=list)
    estimates = models.JSONField(default=list)  # our own, each an `Estimate` of sop/telling/estimates.py
    message = models.TextField(blank=True)  # the officer's own words

    # For a public statement: each zone as {"id", "name", "level"}. One that is missing goes with the rest of the coast.
    zones = models.JSONField(null=True, blank=True)
    zones_before = models.JSONField(default=list)
    in_doubt = models.BooleanField(default=True)  # false for a statement that there is no threat
    next_update = models.DateTimeField(null=True, blank=True)
    order_at = models.DateTimeField(null=True, blank=True)  # under a watch, when to expect the order

    release = models.OneToOneField(Release, models.PROTECT, null=True, blank=True, related_name="+")
    by = models.ForeignKey(Staff, models.PROTECT, null=True, blank=True, related_name="+")  # none: the standing order
    at = models.DateTimeField(default=timezone.now)

    objects = DecisionQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["event", "revision"], name="one_decision_for_each_revision")]

    def __str__(self) -> str:
        return self.get_action_display()

    @property
    def before(self) -> Position:
        return _position(self.zones_before)

    @property
    def after(self) -> Position:
        return self.before if self.zones is None else _position(self.zones)

    @property
    def is_ending(self) -> bool:
        """An all clear for only some zones is none."""
        return self.action in ENDINGS and self.after.top() == PublicLevel.NONE

    @property
    def remind_at(self) -> datetime | None:
        """Where the next statement is to be the order itself, the lead time's alarm comes first."""
        if self.next_update is None:
            return None
        return self.next_update + (REMIND_AHEAD if self.next_update == self.order_at else -REMIND_AHEAD)

    @property
    def forecast(self) -> Forecast:
        return Forecast(self.threat, self.level, self.first_arrival)


def _position(zones: list[dict[str, Any]]) -> Position:
    levels = {zone["id"]: PublicLevel.of(zone["level"]) for zone in zones}
    return Position(levels | {REST: levels.get(REST, PublicLevel.NONE)})
