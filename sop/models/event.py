from collections.abc import Callable
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_fsm import FSMField, transition

from bulletins.model import REHEARSALS, Mode, Threat, severity
from contacts.models import Staff
from core.modes import MODE_LABELS
from sop.models.procedure import ProcedureCopy
from sop.rules.earthquake import Located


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
    CANCELLED = "cancelled", _("Alert cancelled")
    CLOSED = "closed", _("Closed")


class Source(models.TextChoices):
    BULLETIN = "bulletin", _("Bulletin")
    FELT = "felt", _("Strong earthquake felt")
    VOLCANO = "volcano", _("Volcano notice")
    DIRECTOR = "director", _("The Director's drill message")
    FEED = "feed", _("Large earthquake in a feed")
    SMALL = "small", _("Small earthquake felt")


ENDED = (State.ALL_CLEAR, State.RETRACTED, State.CANCELLED)
_UNSETTLED = (State.ASSESSING, State.STANDING_BY)
_WITHOUT_ALERT = [*_UNSETTLED, State.MONITORING, *ENDED]
_ANY_EARTHQUAKE_SOP = ["", Sop.A, Sop.B, Sop.C, Sop.D, Sop.E]  # a rehearsal can begin with a test message
_IN_FORCE = models.Q(state=State.ALERTING) | (~models.Q(public_level="") & models.Q(lapses_at=None))


def _is_open(event: Any) -> bool:
    return bool(event.is_open)


def _is_no_test(event: Any) -> bool:
    return bool(event.mode != Mode.TEST)


def _is_not_live(event: Any) -> bool:
    return bool(event.mode != Mode.LIVE)


def _is_rehearsal(event: Any) -> bool:
    return bool(event.is_rehearsal)


def _has_no_alert(event: Any) -> bool:
    return not event.is_alerting


def _may_alert(event: Any) -> bool:
    return event.sop in (Sop.A, Sop.B)


def _has_level_in_force(event: Any) -> bool:
    return bool(event.in_force)


def _leaves_nothing_in_force(event: Any) -> bool:
    return bool(event.is_rehearsal or event.merged_into_id or not event.in_force)


class EventQuerySet(models.QuerySet["Event"]):
    def open(self) -> "EventQuerySet":
        return self.exclude(state=State.CLOSED)

    def in_force(self) -> "EventQuerySet":
        return self.open().filter(_IN_FORCE)

    def standing(self) -> "EventQuerySet":
        """Live events with a level in force, or with a current threat that could be read and is not yet settled."""
        unread = models.Q(source=Source.BULLETIN, routed_sop="", location="")
        threat = models.Q(threat__in=[Threat.THREATENED, Threat.UNDETERMINED], state__in=_UNSETTLED, old=False)
        return self.open().filter(_IN_FORCE | (threat & ~unread), mode=Mode.LIVE)

    def threats(self) -> "EventQuerySet":
        """The standing events that partners and the public may be told of: none rests on an unverified text alone."""
        return self.standing().filter(_IN_FORCE | models.Q(trusted_severity__gt=0))


class Event(models.Model):
    """One earthquake, test or drill, from its first bulletin to its closing.

    Change it only inside `sop.locking.exclusive`. All its allowed transitions are at the foot of the class.
    """

    mode = models.CharField(max_length=10, choices=MODE_LABELS)
    source = models.CharField(max_length=10, choices=Source, default=Source.BULLETIN)
    scope = models.CharField(max_length=60, blank=True, db_index=True)  # keeps each rehearsal's messages apart
    note = models.TextField(blank=True)  # what was felt, or what the volcano notice said
    starts_exercise = models.BooleanField(default=False, db_default=False)  # a test that is PTWC's dummy message
    volcano = models.JSONField(default=dict)  # of a notice: "volcano", "colour" and "radius_km"
    earthquake = models.JSONField(default=dict, db_default={})  # from a feed or the officer: see `located`
    notice_revision = models.PositiveIntegerField(default=0)  # the revision that the latest such notice made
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
    arrivals = models.JSONField(default=list)  # at each of our forecast points
    trusted_severity = models.PositiveSmallIntegerField(default=0)  # by the current, trusted, readable word alone
    next_update = models.DateTimeField(null=True, blank=True)
    unverified = models.BooleanField(default=False)
    old = models.BooleanField(default=False)
    location = models.CharField(max_length=200, blank=True)
    magnitude = models.FloatField(null=True, blank=True)

    # The strongest level of its position. The last public decision has the level of each zone.
    public_level = models.CharField(max_length=12, blank=True)
    lapses_at = models.DateTimeField(null=True, blank=True)  # only a statement of no threat ends by itself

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
    order_at = models.DateTimeField(null=True, blank=True)  # for a distant wave, when the lead time begins
    update_remind_at = models.DateTimeField(null=True, blank=True)
    bulletin_due_at = models.DateTimeField(null=True, blank=True)  # with none by then, ring the centre
    asked_at = models.DateTimeField(null=True, blank=True)  # when the Director was asked to step down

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

    def joined(self) -> list["Event"]:
        """The events that were joined to this one, directly or not."""
        return [each for gone in self.merged.all() for each in (gone, *gone.joined())]

    def joined_topics(self) -> list[str]:
        return [gone.topic for gone in self.joined()]

    @property
    def located(self) -> Located | None:
        return Located.load(self.earthquake)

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

    @property
    def is_contradicted(self) -> bool:
        """A wave has been seen where no threat was expected, and nobody has decided since."""
        is_warned = self.is_alerting or self.threat == Threat.THREATENED
        return self.alarm_cause == "wave_seen" and self.needs_decision and not is_warned

    @property
    def in_force(self) -> bool:
        """Whether a level stands that someone must end."""
        return self.is_open and (self.is_alerting or bool(self.public_level and not self.lapses_at))

    def way_to(self, sop: str) -> Callable[[], None]:
        ways = (self.near_source, self.distant_source, self.no_potential, self.final_message, self.test_message)
        return dict(zip([*Sop, ""], [*ways, self.drill_message, self.other_coast], strict=True))[sop]

    # The ways to each SOP.

    @transition(sop, source=_ANY_EARTHQUAKE_SOP, target=Sop.A, conditions=[_is_open, _is_no_test])
    def near_source(self) -> None:
        """A Caribbean earthquake, one that was felt, or a wave within three hours."""

    @transition(sop, source=_ANY_EARTHQUAKE_SOP, target=Sop.B, conditions=[_is_open, _is_no_test])
    def distant_source(self) -> None:
        """A distant earthquake or a volcano, with time to call PTWC."""

    @transition(sop, source=_ANY_EARTHQUAKE_SOP, target=Sop.C, conditions=[_is_open, _is_no_test, _has_no_alert])
    def no_potential(self) -> None:
        """The centre rules a tsunami out. An alert is cancelled under the SOP that raised it."""

    @transition(sop, source=_ANY_EARTHQUAKE_SOP, target=Sop.D, conditions=[_is_open, _is_no_test])
    def final_message(self) -> None:
        """The centre has finished. Whatever is in force stays so."""

    @transition(sop, source=_ANY_EARTHQUAKE_SOP, target=Sop.E, conditions=[_is_open, _is_not_live, _has_no_alert])
    def test_message(self) -> None:
        """A communications test, or the dummy that starts an exercise."""

    @transition(sop, source="", target=Sop.F, conditions=[_is_open, _is_rehearsal])
    def drill_message(self) -> None:
        """The Director has announced a drill."""

    @transition(sop, source=[Sop.C, Sop.D], target="", conditions=[_is_open, _has_no_alert])
    def other_coast(self) -> None:
        """Our Pacific coast is now in doubt, for which there is no SOP."""

    # The states.

    @transition(state, source=_WITHOUT_ALERT, target=State.STANDING_BY)
    def stand_by(self) -> None:
        """The authorities know that a threat is being assessed."""

    @transition(state, source=_WITHOUT_ALERT, target=State.MONITORING)
    def notify(self) -> None:
        """A notice that is no public alert has gone out."""

    @transition(state, source=[*_WITHOUT_ALERT, State.ALERTING], target=State.ALERTING, conditions=[_may_alert])
    def alert(self) -> None:
        """A watch, an advisory or a warning is in force in some zone."""

    @transition(state, source=State.ALERTING, target=State.ASSESSING)
    def lift(self) -> None:
        """The alert has been lowered to an information statement."""

    @transition(state, source=State.ALERTING, target=State.ALL_CLEAR)
    def give_all_clear(self) -> None:
        """The waves have passed."""

    @transition(state, source="*", target=State.CANCELLED, conditions=[_has_level_in_force])
    def cancel(self) -> None:
        """The forecast has changed, and no waves are expected."""

    @transition(state, source="*", target=State.RETRACTED, conditions=[_has_level_in_force])
    def retract(self) -> None:
        """The alert was our error."""

    @transition(state, source="+", target=State.CLOSED, conditions=[_leaves_nothing_in_force])
    def close(self) -> None:
        self.closed_at = timezone.now()

    @transition(state, source=[State.MONITORING, *ENDED, State.CLOSED], target=State.ASSESSING)
    def reassess(self) -> None:
        self.closed_at = None
