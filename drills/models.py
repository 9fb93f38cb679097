import uuid
from datetime import datetime, timedelta

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bulletins.model import Mode
from contacts.models import Staff
from core.modes import MODE_LABELS
from sop.models import Bulletin, Event


class DrillType(models.TextChoices):
    ORIENTATION = "orientation", _("Orientation")
    DRILL = "drill", _("Drill")
    TABLETOP = "tabletop", _("Tabletop exercise")
    FUNCTIONAL = "functional", _("Functional exercise")
    FULL_SCALE = "full_scale", _("Full-scale exercise")


class DrillState(models.TextChoices):
    SCHEDULED = "scheduled", _("Scheduled")
    RUNNING = "running", _("Running")
    SUSPENDED = "suspended", _("Suspended for a real event")
    ENDED = "ended", _("Ended")
    MISSED = "missed", _("Missed")
    PREVENTED = "prevented", _("Not started: a real event was open")
    CANCELLED = "cancelled", _("Cancelled")
    DISCARDED = "discarded", _("Discarded")


class Trigger(models.TextChoices):
    TIME = "time", _("By itself, at its time")
    HAND = "hand", _("When the Director starts it")
    DUMMY = "dummy", _("When PTWC's dummy message comes")


UNDER_WAY = (DrillState.RUNNING, DrillState.SUSPENDED)
STEPPED = 0  # the speed at which the clock stands still, and the controller releases each cue
OUTSIDE = "outside"  # the `scenario` when the messages are uploaded, or e-mailed by PTWC
OWN = "own"  # the `scenario` when the Director has chosen a point on the map


class DrillQuerySet(models.QuerySet["Drill"]):
    def visible_to(self, staff: Staff | None) -> "DrillQuerySet":
        """Only Directors see a surprise drill before it starts. With `staff` None, such drills are hidden."""
        if staff and staff.is_director:
            return self.all()
        return self.filter(models.Q(surprise=False) | models.Q(started_at__isnull=False))

    def national(self) -> "DrillQuerySet":
        """Drills and exercises, without practices, which involve no partner and are left out of all figures."""
        return self.exclude(mode=Mode.PRACTICE)

    def under_way(self) -> "DrillQuerySet":
        return self.filter(state__in=UNDER_WAY)


class Drill(models.Model):
    """A drill (SOP F), an exercise with a script, or a practice. Change it only inside `sop.locking.exclusive`."""

    # Pages and the log use this, not the primary key, because gaps in the keys would reveal a surprise drill.
    uid = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    title = models.CharField(_("Title"), max_length=120)
    mode = models.CharField(max_length=10, choices=MODE_LABELS, default=Mode.DRILL.value)
    type = models.CharField(_("Type"), max_length=12, choices=DrillType, default=DrillType.DRILL)
    objectives = models.TextField(_("Objectives"), blank=True)  # one to a line
    press_release = models.TextField(_("Press release"), blank=True)  # empty until the Director edits our draft
    surprise = models.BooleanField(_("Keep it a surprise"), default=False)
    sounds_devices = models.BooleanField(_("Trigger the alerting devices"), default=False)
    is_sample = models.BooleanField(default=False)
    created_by = models.ForeignKey(Staff, models.PROTECT, null=True, blank=True, related_name="+")

    trigger = models.CharField(_("How it starts"), max_length=8, choices=Trigger, default=Trigger.TIME)
    scheduled_at = models.DateTimeField(db_index=True)
    scheduled_end = models.DateTimeField(null=True, blank=True)
    rotation_day = models.DateField(null=True, blank=True, unique=True)  # the rotation date that it was planned from
    sequence = models.PositiveIntegerField(default=0)  # counts changes, for calendars that hold a copy

    state = models.CharField(max_length=10, choices=DrillState, default=DrillState.SCHEDULED, db_index=True)
    note = models.TextField(blank=True)  # why it was missed or cancelled
    event = models.OneToOneField(Event, models.PROTECT, null=True, blank=True, related_name="drill")
    started_at = models.DateTimeField(null=True, blank=True)
    ended_at = models.DateTimeField(null=True, blank=True)
    suspended_at = models.DateTimeField(null=True, blank=True)  # the latest suspension
    notice_due = models.BooleanField(default=False)  # the suspension notice has not been sent yet

    # The script. With no scenario, it is SOP F.
    scenario = models.CharField(_("Scenario"), max_length=20, blank=True)
    own_scenario = models.JSONField(default=dict, blank=True)  # as `own_scenario.work_out` gives it
    our_minutes = models.PositiveSmallIntegerField(null=True, blank=True)  # overrides the minutes to our first wave
    our_height_m = models.FloatField(null=True, blank=True)  # overrides our wave height
    speed = models.PositiveSmallIntegerField(_("Pace"), default=1)
    origin = models.DateTimeField(null=True, blank=True)  # of the made-up earthquake
    # The exercise clock: `clock` is the time since the origin as of `clock_at`, which is null while it is paused.
    clock = models.DurationField(default=timedelta)
    clock_at = models.DateTimeField(null=True, blank=True)

    objects = DrillQuerySet.as_manager()

    class Meta:
        ordering = ["scheduled_at", "id"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(mode__in=[Mode.DRILL, Mode.EXERCISE, Mode.PRACTICE]), name="a_drill_is_never_real"
            )
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return f"/drills/{self.uid}/"

    @property
    def topic(self) -> str:
        """The log topic for its planning, and its bulletins' scope. Once it has an event, it logs to that topic."""
        return f"drill:{self.uid}"

    @property
    def is_scheduled(self) -> bool:
        return self.state == DrillState.SCHEDULED

    @property
    def objective_list(self) -> list[str]:
        return [line.strip() for line in self.objectives.splitlines() if line.strip()]

    @property
    def is_secret(self) -> bool:
        return self.surprise and self.started_at is None

    @property
    def is_under_way(self) -> bool:
        return self.state in UNDER_WAY

    @property
    def is_paused(self) -> bool:
        return self.state == DrillState.RUNNING and bool(self.scenario) and self.clock_at is None

    def may_control(self, staff: Staff) -> bool:
        """The Director is the controller. Officers run a practice themselves."""
        return staff.is_director or (self.mode == Mode.PRACTICE and staff.may_act)

    def elapsed(self, now: datetime | None = None) -> timedelta:
        """Time since the origin, by the exercise clock."""
        if self.clock_at is None:
            return self.clock
        return self.clock + max((now or timezone.now()) - self.clock_at, timedelta()) * self.speed


class Cue(models.Model):
    """One line of an exercise's timeline."""

    class Kind(models.TextChoices):
        SCENARIO = "scenario", _("Bulletin")
        UPLOAD = "upload", _("Uploaded bulletin")
        INJECT = "inject", _("Inject")

    drill = models.ForeignKey(Drill, models.CASCADE, related_name="cues")
    kind = models.CharField(max_length=8, choices=Kind)
    offset = models.DurationField()  # after the origin
    title = models.CharField(max_length=200)
    text = models.TextField(blank=True)  # a scenario's bulletin is written when it is released
    number = models.PositiveSmallIntegerField(null=True, blank=True)  # set only on cues from the scenario
    written_origin = models.DateTimeField(null=True, blank=True)  # the origin time in an uploaded bulletin
    released_at = models.DateTimeField(null=True, blank=True)
    bulletin = models.ForeignKey(Bulletin, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["offset", "id"]

    def __str__(self) -> str:
        return self.title

    @property
    def minutes(self) -> int:
        return int(self.offset.total_seconds() // 60)


class Subscription(models.Model):
    """The secret address from which one person's calendar program reads the schedule."""

    person = models.OneToOneField(Staff, models.CASCADE, related_name="+")
    token = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"calendar of {self.person}"

    @property
    def path(self) -> str:
        return f"/drills/feed/{self.token}.ics"
