"""Getting the duty staff's attention, and chasing them until there is a decision."""

from datetime import timedelta

from django.db import models
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletins.model import Mode
from contacts.models import Country, Staff
from contacts.roster import call_order
from core.containment import each
from dispatch.releasing.releases import Message, release, withdraw
from logbook.log import record
from sop.locking import exclusive
from sop.models import Event, Sop
from sop.telling import wording

PURPOSE = "duty_alarm"
START_OVER_AFTER = timedelta(minutes=10)  # from ringing the last on the roster, while a real threat has no decision


class Cause(models.TextChoices):
    NEW = "new", gettext_lazy("New event")
    RISE = "rise", gettext_lazy("The threat has risen")
    CONFIRMED = "confirmed", gettext_lazy("A trusted bulletin has confirmed the threat")
    EARLIER = "earlier", gettext_lazy("The first wave is due sooner")
    NEXT_SOP = "next_sop", gettext_lazy("A new bulletin opens another SOP")
    NEXT_BULLETIN = "next_bulletin", gettext_lazy("The bulletin you were waiting for has come")
    UNVERIFIED = "unverified", gettext_lazy("A bulletin needs checking")
    REMINDER = "reminder", gettext_lazy("Still standing by: look again")
    UNDECIDED = "undecided", gettext_lazy("Nobody has decided yet")
    BULLETIN_GONE = "bulletin_gone", gettext_lazy("The bulletin behind this alert was misread")


def sound(event: Event, cause: Cause, *, force_urgent: bool = False) -> None:
    """Sound the consoles and tell the duty staff. A routine matter sends a text, and rings nobody."""
    now, country = timezone.now(), Country.current()
    grave = bool(event.severity or event.is_alerting or event.sop == Sop.F)
    urgent = force_urgent or (grave and cause != Cause.UNVERIFIED)
    event.alarm_urgent = urgent or (event.alarm_at is not None and event.alarm_urgent)
    event.alarm_at, event.alarm_cause, event.remind_at = event.alarm_at or now, cause, None
    if urgent and event.needs_decision and event.chase_at is None:
        event.chase_at, event.chased = now + timedelta(seconds=country.chase_officer_after), 0
    event.save()
    record("event.alarmed", cause.label, topic=event.topic, cause=cause, urgent=urgent)
    staff = next(iter(call_order(now)), [])
    if event.is_alerting and event.sop == Sop.D:
        staff += [one for one in Staff.objects.filter(is_active=True) if one.may_give_all_clear and one not in staff]
    _tell(event, staff, country, urgent=urgent, chasing=False)


def _tell(event: Event, staff: list[Staff], country: Country, *, urgent: bool, chasing: bool) -> None:
    if not staff or event.mode == Mode.PRACTICE:
        return
    messages = []
    is_calm = not (event.severity or event.is_rehearsal)
    guard = is_calm and Event.objects.standing().exclude(pk=event.pk).exists()
    for person in staff:
        language = person.language or country.language
        with translation.override(language):
            lead = _("NO DECISION YET. Open the console.") if chasing else _("Open the TWFP console now.")
            lead = lead if urgent else _("Open the TWFP console.")
            short = f"{lead} {wording.staff_summary(event, country)}"
            full = f"{short} {wording.script_values(event, country)['source']}"
            if guard:
                short, full = wording.guarded(short, full)
            messages.append(Message(person, short, full, language, headline=_("Duty alarm")))
    release(
        key=f"{event.topic}:alarm:{event.version}",
        topic=event.topic,
        mode=event.mode,
        purpose=PURPOSE,
        title=_("Duty alarm"),
        messages=messages,
        urgent=urgent,
        supersedes=False,
    )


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
    """Ring the alternate and then the Director while no decision is recorded, and end a long stand-by."""
    now = timezone.now()
    each(Event.objects.open().filter(models.Q(chase_at__lte=now) | models.Q(remind_at__lte=now)), _chase)


def _chase(event: Event) -> None:
    with exclusive(event) as country:
        now = timezone.now()
        if event.remind_at and event.remind_at <= now:
            cause = Cause.UNDECIDED if event.needs_decision and event.chased else Cause.REMINDER
            event.needs_decision = True
            sound(event, cause)
        elif event.chase_at and event.chase_at <= now:
            _ring_next(event, country)


def _ring_next(event: Event, country: Country) -> None:
    now = timezone.now()
    event.chased += 1
    waiting = call_order(now)[event.chased :]
    event.chase_at = now + timedelta(seconds=country.chase_officer_after) if len(waiting) > 1 else None
    if event.chase_at is None and event.mode == Mode.LIVE and event.severity:
        event.remind_at = event.remind_at or now + START_OVER_AFTER
    event.save()
    if waiting:
        summary = _("No decision yet: ringing %(staff)s") % {"staff": ", ".join(map(str, waiting[0]))}
        record("event.chased", summary, topic=event.topic)
        _tell(event, waiting[0], country, urgent=True, chasing=True)
