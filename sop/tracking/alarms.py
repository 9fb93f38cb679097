"""Getting the duty staff's attention, and chasing them until there is a decision."""

from datetime import timedelta
from typing import Any

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.functional import lazy
from django.utils.text import format_lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_fsm import can_proceed

from bulletins.model import REHEARSALS, Mode
from contacts.models import Country, Staff
from contacts.roster import duty_staff
from core.containment import each
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.releases import Message, release, withdraw
from logbook.log import record
from sop.locking import exclusive
from sop.models import ENDED, Bulletin, Event, Sop, State
from sop.rules.earthquake import SAME_ORIGIN, is_same
from sop.telling import earthquakes, other_threats, wording
from sop.tracking import chase_turns, clocks, holds, positions, verdicts

PURPOSE = "duty_alarm"
BULLETIN_WITHIN = timedelta(minutes=15)  # of hearing of a large earthquake from a feed
ONE_ALARM_WITHIN = timedelta(minutes=5)
START_OVER_AFTER = timedelta(minutes=10)  # from ringing the last on the roster, while a real threat has no decision
REMIND_AGAIN_AFTER = timedelta(minutes=15)  # while the public's update is overdue


class Cause(models.TextChoices):
    NEW = "new", gettext_lazy("New event")
    RISE = "rise", gettext_lazy("The threat has risen")
    CONFIRMED = "confirmed", gettext_lazy("A trusted bulletin has confirmed the threat")
    EARLIER = "earlier", gettext_lazy("The first wave is due sooner")
    WAVE_SEEN = "wave_seen", gettext_lazy("A wave has been seen on our coast")
    NEXT_SOP = "next_sop", gettext_lazy("A new bulletin opens another SOP")
    NEXT_BULLETIN = "next_bulletin", gettext_lazy("The bulletin you were waiting for has come")
    UNVERIFIED = "unverified", gettext_lazy("A bulletin needs checking")
    REMINDER = "reminder", gettext_lazy("Still standing by: look again")
    UNDECIDED = "undecided", gettext_lazy("Nobody has decided yet")
    BULLETIN_GONE = "bulletin_gone", gettext_lazy("The bulletin behind this alert was misread")
    UNMET = "unmet", gettext_lazy("A new bulletin calls for more than is in force")
    FALL = "fall", gettext_lazy("The forecast has fallen")
    LEAD_TIME = "lead_time", gettext_lazy("The lead time has come: decide on the evacuation")
    UPDATE_DUE = "update_due", gettext_lazy("The public's next update is due")
    UPDATE_LATE = "update_late", gettext_lazy("The public's next update is overdue")
    FIRST_BULLETIN = "first_bulletin", gettext_lazy("The centre's bulletin has come")
    NO_BULLETIN = "no_bulletin", gettext_lazy("No bulletin has come: ring the centre")


_ROUTINE = (Cause.UNVERIFIED, Cause.FALL, Cause.UPDATE_DUE)
_ONLY_REMINDS = (Cause.REMINDER, Cause.UNDECIDED, Cause.UPDATE_DUE, Cause.UPDATE_LATE)
_NAMED_IN_TEXT = (Cause.FALL, Cause.LEAD_TIME, Cause.UPDATE_DUE, Cause.UPDATE_LATE)  # the verdict would not explain it


def sound(event: Event, cause: Cause, *, force_urgent: bool = False) -> None:
    """Sound the consoles and tell the duty staff. A routine matter sends a text, and rings nobody."""
    now, country = timezone.now(), Country.current()
    grave = bool(event.severity or event.in_force or event.sop == Sop.F)
    urgent = force_urgent or (grave and cause not in _ROUTINE)
    if event.is_contradicted and cause in _ONLY_REMINDS:  # the wave still waits for a decision
        cause, urgent = Cause.WAVE_SEEN, True
    event.alarm_urgent = urgent or (event.alarm_at is not None and event.alarm_urgent)
    event.alarm_at, event.alarm_cause = event.alarm_at or now, cause
    if event.needs_decision:
        event.remind_at = None
    if starts_chase := urgent and event.needs_decision and event.chase_at is None:
        event.chase_at, event.chased = now + timedelta(seconds=country.chase_officer_after), 0
    event.save()
    staff = duty_staff(now)
    turn = chase_turns.detail(staff if urgent else [], starts_chase=starts_chase)
    record("event.alarmed", cause.label, topic=event.topic, cause=cause, urgent=urgent, **turn)
    if event.is_alerting and event.sop == Sop.D:
        staff += [one for one in directors() if one not in staff]
    lead: Any = gettext_lazy("Open the TWFP console now.") if urgent else gettext_lazy("Open the TWFP console.")
    if cause == Cause.NO_BULLETIN or (cause == Cause.NEW and is_time_to_ring(event)):
        lead = lazy(earthquakes.ring_the_centre, str)(country)
    if cause == Cause.WAVE_SEEN:  # the verdict that follows says the opposite
        lead = gettext_lazy("A WAVE HAS BEEN SEEN on our coast. Open the TWFP console now. The verdict is still:")
    tell(event, staff, country, format_lazy("{}. {}", cause.label, lead) if cause in _NAMED_IN_TEXT else lead, urgent)


def awaits_bulletin(event: Event) -> bool:
    """Whether the centre has yet to speak of an earthquake that meets its criteria for a threat."""
    quake, is_settled = event.located, event.state in (State.MONITORING, *ENDED, State.CLOSED)
    if is_settled or event.mode != Mode.LIVE or not (quake and quake.threatens):
        return False
    near = (quake.origin - SAME_ORIGIN, quake.origin + SAME_ORIGIN)
    filed = Bulletin.objects.filter(mode=Mode.LIVE, origin__range=near).exclude(event=None).defer("text")
    elsewhere = [row for row in filed if is_same(quake, row)]
    return not verdicts.centre_has_spoken([*event.bulletins.defer("text"), *elsewhere])


def is_time_to_ring(event: Event) -> bool:
    return event.bulletin_due_at is None and awaits_bulletin(event)


def directors() -> list[Staff]:
    """Those who may step an alert down."""
    return [one for one in Staff.objects.filter(is_active=True) if one.may_give_all_clear]


def tell(
    event: Event, staff: list[Staff], country: Country, lead: object, urgent: bool = True, purpose: str = PURPOSE
) -> None:
    """Send staff the verdict, after `lead`, which is translated for each of them."""
    if not staff or event.mode == Mode.PRACTICE:
        return
    messages = []
    others = [] if event.severity or event.is_rehearsal else other_threats.besides(event)
    for person in staff:
        language = person.language or country.desk_language
        with country.localised(language):
            short = f"{lead} {wording.staff_summary(event, country)}"
            full = f"{short} {wording.script_values(event, country)['source']}"
            if quake := earthquakes.from_feed(event):
                full = f"{short} {earthquakes.outlook(quake)}"
            if others:
                short = f"{other_threats.lead(others, country)} {short}"
                full = f"{other_threats.in_full(others, country)} {full}"
            messages.append(Message(person, short, full, language, headline=_("Duty alarm")))
    release(
        key=f"{event.topic}:{purpose}:{event.version}",
        topic=event.topic,
        mode=event.mode,
        purpose=purpose,
        title=_("Duty alarm"),
        messages=messages,
        urgent=urgent,
        supersedes=False,
    )


def pass_to(event: Event, officer: Staff, country: Country) -> None:
    """Tell whoever has taken over the duty of an alarm that is sounding or being chased. Call it inside `exclusive`.

    The chase keeps its deadline, so that no hand-over puts off ringing the Director.
    """
    is_chased = event.needs_decision and bool(event.chase_at or (event.chased and event.remind_at))
    if not (event.alarm_at or is_chased):
        return
    urgent = is_chased or event.alarm_urgent
    event.save()  # the release's key needs a new version
    summary = _("Passed the alarm to %(name)s") % {"name": officer}
    record("event.alarm_passed", summary, topic=event.topic, **chase_turns.detail([officer] if urgent else []))
    tell(event, [officer], country, gettext_lazy("You are now on duty. Open the TWFP console now."), urgent)


def silence(event: Event) -> None:
    """Stop the sound and the ringing. The caller saves the event."""
    event.alarm_at = None
    withdraw(event.topic, purpose=PURPOSE)


def stand_down(event: Event) -> None:
    """There is a decision, or nothing left to decide. The caller saves the event."""
    silence(event)
    event.needs_decision = event.order_due = False
    event.chase_at = event.remind_at = event.release_at = None


def chase() -> None:
    """Ring the next on the roster while no decision is recorded, and sound each alarm that goes by the clock."""
    now = timezone.now()
    due = Q(chase_at__lte=now) | Q(remind_at__lte=now) | Q(order_at__lte=now) | Q(update_remind_at__lte=now)
    due |= Q(bulletin_due_at__lte=now)
    by_own_clock = Q(mode__in=REHEARSALS, order_at__isnull=False)
    each(Event.objects.open().filter(due | by_own_clock), _chase)


def _is_due(event: Event) -> bool:
    now = timezone.now()
    by_real_clock = (event.chase_at, event.remind_at, event.update_remind_at, event.bulletin_due_at)
    return any(moment and moment <= now for moment in by_real_clock) or _lead_time_has_come(event)


def _lead_time_has_come(event: Event) -> bool:
    return bool(event.order_at and event.order_at <= clocks.of(event).now())


def _chase(event: Event) -> None:
    if not _is_due(event):  # asked before the lock is taken, as an exercise's clock is read every second
        return
    with exclusive(event) as country:
        now = timezone.now()
        if event.is_rehearsal and rehearsals_held() and (event.order_at or event.update_remind_at):
            event.order_at = event.update_remind_at = None  # a rehearsal wakes nobody during a real event
            event.save()
        if _lead_time_has_come(event):
            event.order_at, event.needs_decision, event.revision = None, True, event.revision + 1
            if can_proceed(event.reassess):
                event.reassess()
            sound(event, Cause.LEAD_TIME)
            holds.keep(event)
        elif event.bulletin_due_at and event.bulletin_due_at <= now:
            _miss_bulletin(event)
        elif event.remind_at and event.remind_at <= now:
            cause = Cause.UNDECIDED if event.needs_decision and event.chased else Cause.REMINDER
            event.needs_decision = True
            sound(event, cause)
        elif event.chase_at and event.chase_at <= now:
            _ring_next(event, country)
        elif event.update_remind_at and event.update_remind_at <= now:
            _remind_of_update(event)


def _miss_bulletin(event: Event) -> None:
    event.bulletin_due_at = None
    if not awaits_bulletin(event):
        event.save()
        return
    if event.remind_at and event.remind_at <= timezone.now() + ONE_ALARM_WITHIN:
        event.needs_decision = True  # so that this alarm is the stand-by's reminder too
    sound(event, Cause.NO_BULLETIN)


def _remind_of_update(event: Event) -> None:
    now, statement = timezone.now(), positions.statement_of(event)
    due = statement.next_update if statement else None
    event.update_remind_at = due and (due if now < due else now + REMIND_AGAIN_AFTER)
    if due and not (event.alarm_at and event.alarm_urgent):  # a graver alarm keeps its own words
        sound(event, Cause.UPDATE_DUE if now < due else Cause.UPDATE_LATE)
    else:
        event.save()


def _ring_next(event: Event, country: Country) -> None:
    now = timezone.now()
    event.chased += 1
    waiting = chase_turns.waiting(event, now)
    event.chase_at = now + timedelta(seconds=country.chase_officer_after) if len(waiting) > 1 else None
    if event.chase_at is None and event.mode == Mode.LIVE and event.severity:
        event.remind_at = event.remind_at or now + START_OVER_AFTER
    event.save()
    if waiting:
        summary = _("No decision yet: ringing %(staff)s") % {"staff": ", ".join(map(str, waiting[0]))}
        record("event.chased", summary, topic=event.topic, **chase_turns.detail(waiting[0]))
        tell(event, waiting[0], country, gettext_lazy("NO DECISION YET. Open the console."))
