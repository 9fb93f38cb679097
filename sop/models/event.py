from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_fsm import RETURN_VALUE, FSMField, transition

from bulletins.model import REHEARSALS, Mode, Threat, severity
from contacts.models import Staff
from core.modes import MODE_LABELS
from sop.models.procedure import ProcedureCopy


class Sop(models.TextChoices):
    A = "A", _("SOP A: Caribbean earthquake")
    B = "B", _("SOP B: distant source or volcano")
    C = "C", _("SOP C: no tsunami potential")
    D = "D", _("SOP D: final message or cancellation")
    E = "E", _("SOP E: test message")
    F = "F", _("SOP F: national drill")


class State(models.TextChoices):
    ASSESSING = "assessing", _("Being assessed")
    STANDING_BY = "standing_by", _("Standing by")
    MONITORING = "monitoring", _("Notices sent")
    ALERTING = "alerting", _("Alert in force")
    ALL_CLEAR = "all_clear", _("All clear given")
    RETRACTED = "retracted", _("Alert retracted")
    CLOSED = "closed", _("Closed")


class Source(models.TextChoices):
    BULLETIN = "bulletin", _("Bulletin")
    FELT = "felt", _("Strong earthquake felt")
    VOLCANO = "volcano", _("Volcano notice")
    DIRECTOR = "director", _("The Director's drill message")


_WITHOUT_ALERT = [State.ASSESSING, State.STANDING_BY, State.MONITORING, State.ALL_CLEAR, State.RETRACTED]


def _is_open(event: Any) -> bool:
    return bool(event.is_open)


def _may_alert(event: Any) -> bool:
    return event.sop in (Sop.A, Sop.B)


def _has_no_real_alert(event: Any) -> bool:
    return bool(event.is_rehearsal or not event.is_alerting)


class EventQuerySet(models.QuerySet["Event"]):
    def open(self) -> "EventQuerySet":
        return self.exclude(state=State.CLOSED)

    def standing(self) -> "EventQuerySet":
        """Live events that are threatened, undetermined or under alert."""
        unsettled = models.Q(threat__in=[Threat.THREATENED, Threat.UNDETERMINED]) | models.Q(state=State.ALERTING)
        return self.open().filter(unsettled, mode=Mode.LIVE)


class Event(models.Model):
    """One earthquake, test or drill, from its first bulletin to its closing.

    Change it only inside `sop.locking.exclusive`. All its allowed transitions are at the foot of the class.
    """

    mode = models.CharField(max_length=10, choices=MODE_LABELS)
    source = models.CharField(max_length=10, choices=Source, default=Source.BULLETIN)
    scope = models.CharField(max_length=60, blank=True, db_index=True)  # keeps each rehearsal's messages apart
    note = models.TextField(blank=True)  # what was felt, or what the volcano notice said
    sounds_devices = models.BooleanField(default=False)  # in a rehearsal; a live alert always does
    procedure = models.ForeignKey(ProcedureCopy, models.PROTECT, related_name="+")
    state = FSMField(choices=State, default=State.ASSESSING, db_index=True)
    sop = FSMField(choices=Sop, default="", blank=True)  # the one being worked: in an exercise, the one rehearsed
    opened_at = models.DateTimeField(default=timezone.now)
    closed_at = models.DateTimeField(null=True, blank=True)
    merged_into = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="merged")

    # The verdict of all its bulletins together.
    routed_sop = models.CharField(max_length=1, blank=True)
    threat = models.CharField(max_length=16, blank=True)
    level = models.CharField(max_length=10, blank=True)
    first_arrival = models.DateTimeField(null=True, blank=True)
    next_update = models.DateTimeField(null=True, blank=True)
    unverified = models.BooleanField(default=False)
    old = models.BooleanField(default=False)
    location = models.CharField(max_length=200, blank=True)
    magnitude = models.FloatField(null=True, blank=True)

    # Getting someone's attention.
    alarm_at = models.DateTimeField(null=True, blank=True)  # sounding since
    alarm_urgent = models.BooleanField(default=False)
    alarm_cause = models.CharField(max_length=20, blank=True)
    taken_at = models.DateTimeField(null=True, blank=True)  # the first time
    taken_by = models.ForeignKey(Staff, models.PROTECT, null=True, blank=True, related_name="+")
    needs_decision = models.BooleanField(default=True)
    chase_at = models.DateTimeField(null=True, blank=True)
    chased = models.PositiveSmallIntegerField(default=0)
    remind_at = models.DateTimeField(null=True, blank=True)

    # The standing order.
    order_due = models.BooleanField(default=False)
    answered_severity = models.PositiveSmallIntegerField(default=0)  # the highest that has been acted on
    release_at = models.DateTimeField(null=True, blank=True)

    revision = models.PositiveIntegerField(default=0)  # counts what a confirmation must not be blind to
    version = models.PositiveIntegerField(default=0)  # counts everything that a console shows

    objects = EventQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.topic

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding and not Event.objects.filter(pk=self.pk, mode=self.mode).exists():
            raise ValueError("An event's mode is fixed when it is made.")
        self.version += 1
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return f"/events/{self.pk}/"

    @property
    def topic(self) -> str:
        return f"event:{self.pk}"

    def joined_topics(self) -> list[str]:
        """The topics of the events that were joined to this one, directly or not."""
        return [topic for gone in self.merged.all() for topic in (gone.topic, *gone.joined_topics())]

    @property
    def severity(self) -> int:
        return severity(self.threat, self.level)

    @property
    def is_rehearsal(self) -> bool:
        return self.mode in REHEARSALS

    @property
    def is_open(self) -> bool:
        return bool(self.state != State.CLOSED)

    @property
    def is_alerting(self) -> bool:
        return bool(self.state == State.ALERTING)

    @transition(sop, source="*", target=RETURN_VALUE(*Sop.values), conditions=[_is_open])
    def route(self, sop: str) -> str:
        return sop

    @transition(state, source=_WITHOUT_ALERT, target=State.STANDING_BY)
    def stand_by(self) -> None:
        """The authorities know that a threat is being assessed."""

    @transition(state, source=_WITHOUT_ALERT, target=State.MONITORING)
    def notify(self) -> None:
        """A notice that is no public alert has gone out."""

    @transition(state, source=[*_WITHOUT_ALERT, State.ALERTING], target=State.ALERTING, conditions=[_may_alert])
    def alert(self) -> None:
        """Only an all clear or a retraction leads out of this state."""

    @transition(state, source=State.ALERTING, target=State.ALL_CLEAR)
    def give_all_clear(self) -> None:
        """The Director has ended the alert."""

    @transition(state, source=State.ALERTING, target=State.RETRACTED)
    def retract(self) -> None:
        """The alert was a false alarm."""

    @transition(state, source="+", target=State.CLOSED, conditions=[_has_no_real_alert])
    def close(self) -> None:
        self.closed_at = timezone.now()

    @transition(
        state, source=[State.MONITORING, State.ALL_CLEAR, State.RETRACTED, State.CLOSED], target=State.ASSESSING
    )
    def reassess(self) -> None:
        self.closed_at = None
