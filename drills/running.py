"""A drill from its start to its end, and an exercise's clock and cues."""

from datetime import datetime, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletins.model import Mode, Threat, severity
from contacts.models import Country, Staff
from core.times import CLOCKS_MAY_DIFFER
from dispatch.releasing.releases import withdraw
from drills import messages, planning, timeline, wording
from drills.journal import locked, log
from drills.models import OUTSIDE, STEPPED, Cue, Drill, DrillState, Trigger
from drills.scenarios import SCENARIOS
from sop.locking import Refused, exclusive
from sop.models import Bulletin, Event, Receipt
from sop.receiving.filing import announce_drill
from sop.receiving.intake import receive_rehearsal
from sop.tracking import events
from sop.tracking.clocks import Clock

LATE = timedelta(minutes=10)  # anything overdue by more than this is taken to have been missed in an outage
PACES = {
    1: gettext_lazy("Real time"),
    2: gettext_lazy("Twice as fast"),
    5: gettext_lazy("5 times as fast"),
    10: gettext_lazy("10 times as fast"),
    60: gettext_lazy("An hour each minute"),
    STEPPED: gettext_lazy("One at a time, when the controller says"),
}


def threat_stands() -> bool:
    return Event.objects.standing().exists()


def start(drill: Drill, *, by: Staff | None = None, origin: datetime | None = None) -> None:
    """Send the Director's message, or release an exercise's first bulletin. A second call does nothing.

    With an `origin`, from PTWC's dummy, the first bulletin comes at its scripted time. Without one it comes at once.
    """
    with locked(drill) as country:
        if drill.started_at:
            return
        if not drill.is_scheduled:
            raise Refused(gettext_lazy("This drill is no longer scheduled, so it cannot start."))
        if threat_stands():
            raise Refused(gettext_lazy("A real event is open, so no drill may start."))
        now = timezone.now()
        drill.state, drill.started_at = DrillState.RUNNING, now
        if drill.scenario:
            drill.origin = timeline.whole_minute(origin or now - timeline.lead_in(drill))
            drill.clock, drill.clock_at = now - drill.origin, now
        drill.save()
        if not drill.scenario:
            text = wording.announcement(drill, country)
            adopt(drill, announce_drill(text, mode=drill.mode, scope=drill.topic, by=by).event)
        elif not origin and (first := drill.cues.exclude(kind=Cue.Kind.INJECT).first()):
            _release(drill, first, country, None)
        summary = _("PTWC's message started “%(title)s”") if origin else _("Started “%(title)s”")
        log(drill, "started", summary % {"title": drill.title}, by, mode=drill.mode)
        for cue in drill.cues.filter(kind=Cue.Kind.INJECT, offset__lte=drill.clock):
            _release(drill, cue, country, None)


def start_practice(scenario: str, *, speed: int, by: Staff) -> Drill:
    """Start a practice, which sends nothing. Starting the same one again within a minute returns the first."""
    with exclusive():
        same = Drill.objects.filter(mode=Mode.PRACTICE, state=DrillState.RUNNING, scenario=scenario, created_by=by)
        if under_way := same.filter(started_at__gte=timezone.now() - timedelta(minutes=1)).first():
            return under_way
        name = SCENARIOS[scenario].title if scenario else _("national drill")
        drill = Drill(
            title=_("Practice: %(name)s") % {"name": name},
            mode=Mode.PRACTICE,
            trigger=Trigger.HAND,
            scheduled_at=timezone.now(),
            scenario=scenario,
            speed=speed,
        )
        start(planning.add(drill, by=by), by=by)
    return drill


def adopt(drill: Drill, event: Event | None) -> None:
    assert event and event.mode == drill.mode
    event.refresh_from_db()
    event.scope, event.sounds_devices = drill.topic, drill.sounds_devices and drill.mode != Mode.PRACTICE
    event.save()
    drill.event = event
    drill.save()
    withdraw(drill.topic, purpose=messages.STARTED)  # the event's own alarm says more


def next_cue(drill: Drill) -> Cue | None:
    return drill.cues.filter(released_at=None).first()


def release_due(drill: Drill) -> None:
    """Release the cues that are due, one per transaction, so that a real bulletin never waits long for the lock."""
    _follow_clock_back(drill)
    while _due(drill):
        with locked(drill) as country:
            if (cue := _due(drill)) is None:
                return
            # Pause after an outage. A cue that the controller dated in the past is also late, but is released.
            if (drill.elapsed() - cue.offset) / drill.speed > LATE and cue.offset >= drill.clock:
                drill.clock, drill.clock_at = cue.offset, None
                drill.save()
                log(drill, "paused", _("Paused the exercise, because the server was not running when a line was due"))
                return
            _release(drill, cue, country, None)


def _follow_clock_back(drill: Drill) -> None:
    """After the server's clock is set back, go on from the last cue. The exercise's clock would stand still."""
    if drill.clock_at and drill.clock_at - timezone.now() > CLOCKS_MAY_DIFFER:
        with locked(drill):
            last = drill.cues.exclude(released_at=None).last()
            set_clock(drill, running=drill.clock_at is not None, at_least=last.offset if last else timedelta())


def _due(drill: Drill) -> Cue | None:
    if drill.state != DrillState.RUNNING or drill.clock_at is None or drill.speed == STEPPED:
        return None
    cue = next_cue(drill)
    return cue if cue and cue.offset <= drill.elapsed() else None


def release_next(drill: Drill, *, by: Staff, after: int | None = None) -> None:
    """Skip to the next cue. `after` is how many the page showed as released, so a double click releases only one."""
    with locked(drill) as country:
        _check_running(drill)
        cue = next_cue(drill)
        if cue is None or after not in (None, drill.cues.exclude(released_at=None).count()):
            return
        set_clock(drill, running=drill.clock_at is not None, at_least=cue.offset)
        _release(drill, cue, country, by)


def inject(drill: Drill, text: str, *, minutes: int | None, by: Staff) -> None:
    """Add an inject. One whose time has come is released at once, whatever the pace."""
    with locked(drill) as country:
        cue = timeline.add_inject(drill, text, minutes=minutes, by=by)
        if drill.state == DrillState.RUNNING and cue.offset <= drill.elapsed():
            _release(drill, cue, country, by)


def _release(drill: Drill, cue: Cue, country: Country, by: Staff | None) -> None:
    assert drill.origin
    cue.released_at = timezone.now()
    cue.save()
    if cue.kind == Cue.Kind.INJECT:
        log(drill, "inject", _("Inject: %(text)s") % {"text": cue.text}, by, minutes=cue.minutes)
    else:
        if cue.number and (scenario := timeline.scenario_of(drill, country)):
            cue.text = scenario.text(cue.number, drill.origin)
        shift = drill.origin - (cue.written_origin or drill.origin)
        receipt = receive_rehearsal(cue.text.encode(), mode=drill.mode, scope=drill.topic, shift=shift)[0]
        cue.bulletin = receipt.bulletin
        cue.save()
        drill.refresh_from_db()  # the intake may have read a real bulletin too
        if drill.event is None and cue.bulletin.event:
            adopt(drill, cue.bulletin.event)
        log(drill, "released", _("Released: %(title)s") % {"title": cue.title}, by, minutes=cue.minutes)
    if drill.event and not drill.event.is_open and not _more_to_come(drill):
        _finish(drill, None)


def clock_of(event: Event) -> Clock | None:
    drill = Drill.objects.filter(event=event).exclude(scenario="").first()
    if drill is None or drill.origin is None:
        return None
    return Clock(drill.origin + drill.clock, drill.clock_at, drill.speed if drill.clock_at else STEPPED)


def set_clock(drill: Drill, *, running: bool, at_least: timedelta = timedelta()) -> None:
    now = timezone.now()
    drill.clock, drill.clock_at = max(drill.elapsed(now), at_least), now if running else None
    drill.save()


def pause(drill: Drill, *, by: Staff) -> None:
    with locked(drill):
        _check_running(drill)
        if not drill.is_paused:
            set_clock(drill, running=False)
            log(drill, "paused", _("Paused the exercise"), by)


def set_pace(drill: Drill, speed: int, *, by: Staff) -> None:
    with locked(drill):
        _check_running(drill)
        set_clock(drill, running=not drill.is_paused)
        drill.speed = speed
        drill.save()
        log(drill, "pace", _("Set the pace: %(pace)s") % {"pace": PACES[speed]}, by, speed=speed)


def _check_running(drill: Drill) -> None:
    if drill.state == DrillState.SUSPENDED:
        raise Refused(gettext_lazy("This exercise is suspended. Resume it first."))
    if drill.state != DrillState.RUNNING or not drill.scenario:
        raise Refused(gettext_lazy("This is not an exercise that is running."))


def end(drill: Drill, *, by: Staff | None) -> None:
    with locked(drill):
        if drill.state in (DrillState.ENDED, DrillState.DISCARDED):
            return
        if not drill.is_under_way:
            raise Refused(gettext_lazy("This drill has not started, so it cannot be ended."))
        _finish(drill, by)
        if drill.event:
            events.close(drill.event, by=by)


def discard(drill: Drill, *, by: Staff, reason: str) -> None:
    """Take a drill that started by mistake out of the results. Its log is kept."""
    with locked(drill):
        if drill.state == DrillState.DISCARDED:
            return
        if not planning.is_empty(drill):
            raise Refused(
                gettext_lazy("Only a drill that sent partners nothing, with no final report, can be discarded.")
            )
        end(drill, by=by)
        drill.state, drill.note, drill.sequence = DrillState.DISCARDED, reason, drill.sequence + 1
        drill.save()
        log(drill, "discarded", _("Discarded “%(title)s”: %(reason)s") % {"title": drill.title, "reason": reason}, by)


def _finish(drill: Drill, by: Staff | None) -> None:
    drill.state, drill.ended_at = DrillState.ENDED, timezone.now()
    set_clock(drill, running=False)
    log(drill, "ended", _("Ended “%(title)s”") % {"title": drill.title}, by)


def _more_to_come(drill: Drill) -> bool:
    """Whether the exercise continues after its event is closed as "no threat": a later bulletin may be a threat."""
    if drill.event is None or drill.event.threat != Threat.NOT_THREATENED:
        return False
    by_mail = drill.scenario == OUTSIDE and not drill.cues.filter(kind=Cue.Kind.UPLOAD).exists()
    return by_mail or drill.cues.filter(released_at=None).exclude(kind=Cue.Kind.INJECT).exists()


def on_closed(event: Event, by: Staff | None) -> None:
    drill = Drill.objects.under_way().filter(event=event).first() if event.is_rehearsal else None
    if drill and not _more_to_come(drill):
        _finish(drill, by)


def on_bulletin(bulletin: Bulletin, receipt: Receipt) -> None:
    """Reopen a closed event when the exercise's threat rises, as a real one would."""
    event = bulletin.event
    if event is None or not event.is_rehearsal or event.is_open or receipt.duplicate:
        return
    drill = Drill.objects.under_way().filter(event=event).first()
    if drill is None:
        return
    threat, level = (bulletin.changes.get(name, [getattr(event, name)])[0] for name in ("threat", "level"))
    if event.severity > severity(threat, level):
        event.threat, event.level = threat, level
        event.reassess()
        events.reassess(event, news=bulletin)
    elif event.threat == Threat.PASSED and not bulletin.scope:
        _finish(drill, None)
