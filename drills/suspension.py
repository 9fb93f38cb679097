"""A real threat stops every drill, and its participants are told."""

from django.db.models import Min, Q
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletins.model import Mode
from contacts.models import Contact, Staff
from dispatch.models import Notification, Release
from dispatch.releasing.releases import withdraw
from drills import messages, running
from drills.journal import locked, log
from drills.models import OUTSIDE, Drill, DrillState, Trigger
from sop.locking import Refused
from sop.models import Decision, Event, Sop
from sop.tracking import alarms

PURPOSE, RESUMED = "drill_suspended", "drill_resumed"


def on_threat(event: Event) -> None:
    """Suspend running drills. This runs while the real bulletin is being filed, so the sweep sends the notice."""
    for unplanned in Event.objects.open().filter(mode=Mode.EXERCISE, drill=None, scope="").exclude(decisions=None):
        _enter(unplanned)
    for drill in Drill.objects.filter(state=DrillState.RUNNING):
        suspend(drill)


def _enter(event: Event) -> None:
    """Create a `Drill` for an unplanned exercise that PTWC's messages opened, so that its participants are told too."""
    began = event.opened_at
    origin = event.bulletins.aggregate(first=Min("origin"))["first"] or began
    drill = Drill(title=_("Unplanned exercise"), mode=Mode.EXERCISE, scenario=OUTSIDE, trigger=Trigger.DUMMY)
    drill.state, drill.scheduled_at, drill.started_at = DrillState.RUNNING, began, began
    drill.origin, drill.clock, drill.clock_at = origin, began - origin, began
    running.adopt(drill, event)


def suspend(drill: Drill) -> None:
    with locked(drill):
        if drill.state != DrillState.RUNNING or not running.threat_stands():
            return
        drill.state, drill.suspended_at = DrillState.SUSPENDED, timezone.now()
        drill.notice_due = drill.mode != Mode.PRACTICE
        running.set_clock(drill, running=False)
        if event := drill.event:
            alarms.silence(event)
            event.chase_at = event.remind_at = None
            event.save()
        log(drill, "suspended", _("Suspended “%(title)s” for a real event") % {"title": drill.title})


def tell_participants(drill: Drill) -> None:
    """Send the suspension notice. It is a live message, so it has no drill prefix."""
    with locked(drill):
        if not drill.notice_due:
            return
        drill.notice_due = False
        drill.save()
        if count := messages.tell(
            drill,
            _participants(drill),
            purpose=PURPOSE,
            mode=Mode.LIVE,
            title=gettext_lazy("The tsunami drill is stopped"),
            text=gettext_lazy(
                "The tsunami drill is STOPPED. Messages that do not begin with %(word)s are REAL: act on them."
            ),
            full=gettext_lazy(
                "The tsunami drill is stopped, because the duty officer has a real event to deal with. Stop any "
                "drill broadcast. Every message that does not begin with %(word)s is real, whether you have it "
                "already or it comes later: act on it. This notice gives no order, and cancels none."
            ),
        ):
            log(drill, "participants_told", _("Told the participants that the drill is stopped"), count=count)


def last_notice(drill: Drill) -> Release | None:
    """The latest notice that it was stopped, or that it goes on."""
    return Release.objects.filter(topic=drill.topic, purpose__in=[PURPOSE, RESUMED]).last()


def successors(release: Release, **_signal: object) -> list[int]:
    """Until a stopped drill goes on, its links show the notice that stopped it, or how the real event ended."""
    drill = _suspended_drill(release.topic) if release.is_about_rehearsal else None
    if drill is None or (stopped := last_notice(drill)) is None or stopped.purpose != PURPOSE:
        return []
    since = Release.objects.filter(mode=Mode.LIVE, supersedes=True, released_at__gte=drill.suspended_at)
    # While a threat stands, the notice leads on to the partner's order, which a later event's news must not hide.
    endings = since.none() if running.threat_stands() else since.filter(topic__startswith="event:")
    return [pk for pk in (stopped.pk, *endings.values_list("pk", flat=True)) if pk != release.pk]


def _suspended_drill(topic: str) -> Drill | None:
    """The drill on this topic, if it has ever been suspended. Few have."""
    drills = Drill.objects.exclude(suspended_at=None).select_related("event")
    return next((drill for drill in drills if topic in (drill.topic, drill.event and drill.event.topic)), None)


def _tell_of_resuming(drill: Drill) -> None:
    """Whoever was told to stop would otherwise take no further part."""
    stopped = last_notice(drill)
    if stopped is None or stopped.purpose != PURPOSE:
        return
    told = stopped.notifications.select_related("contact", "staff").order_by("position")
    count = messages.tell(
        drill,
        filter(None, (each.contact or each.staff for each in told)),
        purpose=RESUMED,
        title=gettext_lazy("The tsunami drill goes on"),
        text=gettext_lazy(
            "The tsunami drill goes on. Take part again. Messages that begin with %(word)s are not real."
        ),
    )
    log(drill, "participants_told", _("Told the participants that the drill goes on"), count=count)


def _participants(drill: Drill) -> list[Staff | Contact]:
    """The Directors, and whoever a message of the drill may have reached."""
    reached = Notification.objects.filter(
        Q(deliveries__attempts__gt=0) | Q(by_hand_at__isnull=False) | Q(acknowledged_at__isnull=False),
        release__topic=drill.event.topic if drill.event else None,
    ).order_by()
    alarmed = set(reached.values_list("staff", flat=True))
    staff = [one for one in Staff.objects.filter(is_active=True) if one.is_director or one.pk in alarmed]
    return [*staff, *Contact.objects.filter(pk__in=reached.values("contact"))]


def resume(drill: Drill, *, by: Staff | None) -> None:
    """Go on after a pause, or after a suspension once the real event is over."""
    with locked(drill):
        if not drill.is_under_way:
            raise Refused(gettext_lazy("This drill is not under way."))
        if drill.state == DrillState.SUSPENDED:
            if running.threat_stands():
                raise Refused(gettext_lazy("The real event is still open, so the drill stays suspended."))
            _lift(drill, by)
            _call_back(drill.event)
        elif drill.is_paused:
            running.set_clock(drill, running=True)
            log(drill, "resumed", _("Resumed “%(title)s”") % {"title": drill.title}, by)


def _lift(drill: Drill, by: Staff | None) -> None:
    drill.state, drill.notice_due = DrillState.RUNNING, False
    running.set_clock(drill, running=bool(drill.scenario))
    withdraw(drill.topic, purpose=PURPOSE, by=by)
    log(drill, "resumed", _("Resumed “%(title)s”") % {"title": drill.title}, by)
    _tell_of_resuming(drill)


def _call_back(event: Event | None) -> None:
    """After a suspension, alarm the officer again if a decision or an SOP F acknowledgement is outstanding."""
    if event is None or not event.is_open:
        return
    silent = Notification.objects.filter(release__topic=event.topic, acknowledged_at=None).exclude(contact=None)
    event.needs_decision |= event.sop == Sop.F and silent.exists()
    if event.needs_decision:
        alarms.sound(event, alarms.Cause.NEW)


def on_decision(decision: Decision) -> None:
    """Resume a suspended drill when an officer makes a decision in it after the real event is over."""
    if not decision.event.is_rehearsal:
        return
    drill = Drill.objects.filter(event=decision.event, state=DrillState.SUSPENDED).first()
    if drill and not running.threat_stands():
        _lift(drill, decision.by)
