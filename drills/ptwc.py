"""PTWC's part in an exercise: its dummy message starts one, and its e-mailed messages join it."""

from datetime import datetime

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletins.model import Kind, Mode
from contacts.roster import duty_staff
from drills import messages, running, sweep
from drills.journal import log
from drills.models import OUTSIDE, Drill, DrillState, Trigger
from sop.models import Bulletin, Event, Receipt
from sop.tracking import events


def on_bulletin(bulletin: Bulletin, receipt: Receipt) -> None:
    """Runs while the bulletin is being filed, with the events' lock held."""
    if bulletin.scope or bulletin.old or bulletin.event is None or bulletin.mode not in (Mode.TEST, Mode.EXERCISE):
        return
    is_message = bulletin.mode == Mode.EXERCISE
    is_dummy = bulletin.kind == Kind.TEST and bulletin.reading.starts_exercise
    # If the dummy never arrived, the first exercise message starts the exercise.
    if (is_dummy or is_message) and receipt.submission.trusted:
        started = _start_waiting(bulletin.origin)
        if is_dummy:
            _put_dummy_away(bulletin.event, started)
    if is_message:
        _join(bulletin, bulletin.event)


def _start_waiting(origin: datetime | None) -> Drill | None:
    now, wait = timezone.now(), sweep.WAITS[Trigger.DUMMY]
    today = Drill.objects.filter(
        mode=Mode.EXERCISE, trigger=Trigger.DUMMY, scheduled_at__range=(now - wait, now + wait)
    )
    # The dummy comes by several routes, and its copies must not start a second exercise.
    if today.filter(state=DrillState.RUNNING).exists():
        return None
    waiting = today.filter(state=DrillState.SCHEDULED)
    if drill := min(waiting, key=lambda each: abs(each.scheduled_at - now), default=None):
        sweep.start_unattended(drill, origin=origin if origin and now - wait <= origin <= now else now)
    return drill if drill and drill.is_under_way else None


def _put_dummy_away(dummy: Event, started: Drill | None) -> None:
    """Beside our own exercise the dummy needs no alarm or decision. Closing it in this transaction stops its text."""
    if not dummy.is_open or not Drill.objects.filter(mode=Mode.EXERCISE, state=DrillState.RUNNING).exists():
        return
    events.close(dummy, by=None, reason=_("The exercise that it announces is under way."))
    if started:
        messages.tell(
            started,
            duty_staff(timezone.now()),
            purpose=messages.STARTED,
            title=gettext_lazy("The exercise has begun"),
            text=gettext_lazy("PTWC has started the tsunami exercise. Open the TWFP console. There is no tsunami."),
        )


def _join(bulletin: Bulletin, event: Event) -> None:
    if event.scope or not event.is_open:
        return  # the event already belongs to an exercise, or is closed
    listening = Drill.objects.under_way().filter(Q(trigger=Trigger.DUMMY) | Q(scenario=OUTSIDE), mode=Mode.EXERCISE)
    drill = listening.order_by("started_at").last()
    if drill is None:
        return
    if drill.event is None:
        running.adopt(drill, event)
        event.refresh_from_db()
    elif event.decisions.exists():
        return  # messages have gone to partners from this event, so do not merge it
    else:
        event.bulletins.update(event=drill.event)
        event.merged_into = drill.event
        event.save()
        events.close(event, by=None, reason=_("Its message joined the exercise."))
        bulletin.event = drill.event
        events.reassess(drill.event, news=bulletin)
    log(drill, "joined", _("PTWC's exercise messages joined “%(title)s”") % {"title": drill.title})
