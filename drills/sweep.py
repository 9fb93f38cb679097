"""The timer: start what is due, report what was missed, and release each exercise's cues."""

from datetime import datetime, timedelta

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from core.containment import contained, each
from drills import planning, running, suspension
from drills.journal import locked, log
from drills.models import Drill, DrillState, Trigger
from sop.receiving import intake

# How long after its time a drill can still start. The dummy may also come this much early.
WAITS: dict[str, timedelta] = {
    Trigger.TIME: running.LATE,
    Trigger.DUMMY: timedelta(hours=12),
    Trigger.HAND: timedelta(hours=24),
}


def sweep() -> None:
    due = Q(state=DrillState.SCHEDULED, scheduled_at__lte=timezone.now())
    each(Drill.objects.filter(due | Q(state=DrillState.RUNNING) | Q(notice_due=True)), _attend)


def _attend(drill: Drill) -> None:
    if drill.is_scheduled and (drill.trigger == Trigger.TIME or _is_missed(drill)):
        with contained("Filing before a drill"):  # the intake's own job fails for it
            intake.file_light()  # after an outage, a real bulletin may be waiting to be filed
        _start_or_miss(drill)
    # These steps are not independent: no cue may be released if the suspension has failed.
    if drill.state == DrillState.RUNNING and running.threat_stands():
        suspension.suspend(drill)
    if drill.notice_due:
        suspension.tell_participants(drill)
    running.release_due(drill)


def _is_missed(drill: Drill) -> bool:
    return timezone.now() - drill.scheduled_at > WAITS[drill.trigger]


def _start_or_miss(drill: Drill) -> None:
    with locked(drill):
        if not drill.is_scheduled:
            return
        if _is_missed(drill):
            causes: dict[str, str] = {
                Trigger.TIME: _("The server was not running at its time."),
                Trigger.DUMMY: _("PTWC's dummy message did not come."),
                Trigger.HAND: _("Nobody started it."),
            }
            give_up(drill, DrillState.MISSED, causes[drill.trigger])
        elif drill.trigger == Trigger.TIME and drill.scheduled_at <= timezone.now():
            if other := _just_started():
                give_up(drill, DrillState.CANCELLED, _("“%(title)s” had just started.") % {"title": other.title})
            else:
                start_unattended(drill)


def _just_started() -> Drill | None:
    """Two drills at once would alarm everyone twice, and leave one of them empty."""
    running_now = Drill.objects.national().filter(state=DrillState.RUNNING)
    return running_now.filter(started_at__gt=timezone.now() - planning.TOO_CLOSE).first()


def start_unattended(drill: Drill, *, origin: datetime | None = None) -> None:
    """Call it with the drill locked. If a real event is open, the drill is marked as prevented and never starts."""
    if running.threat_stands():
        give_up(drill, DrillState.PREVENTED, _("A real event was open when it was due to start."))
    else:
        running.start(drill, origin=origin)


def give_up(drill: Drill, state: DrillState, why: str) -> None:
    drill.state, drill.note, drill.sequence = state, why, drill.sequence + 1
    drill.save()
    log(drill, state.value, _("“%(title)s” did not start. %(why)s") % {"title": drill.title, "why": why})
