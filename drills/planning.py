"""The Director's schedule: accepting the rotation, and adding, changing and cancelling drills."""

from collections.abc import Collection, Mapping
from datetime import UTC, date, datetime, timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletins.model import Mode
from contacts.models import Country, Staff
from dispatch.models import Notification
from drills import timeline, wording
from drills.journal import locked, log
from drills.models import Drill, DrillState, Trigger
from drills.rotation import FIRST_YEAR, LAST_YEAR, rotation
from sop.locking import Refused, exclusive

USUAL_LENGTH = timedelta(hours=1)
TOO_CLOSE = timedelta(minutes=10)  # for a second drill to start by itself
_COPIED = (
    *("title", "mode", "type", "objectives", "surprise", "sounds_devices"),
    *("scenario", "own_scenario", "our_minutes", "our_height_m", "speed"),
)


def proposals(year: int, country: Country) -> list[datetime]:
    """The times of the rotation's future drills that the Director has not yet scheduled."""
    if not FIRST_YEAR <= year <= LAST_YEAR:
        return []
    taken = set(Drill.objects.filter(rotation_day__year=year).values_list("rotation_day", flat=True))
    times = [moment.replace(tzinfo=country.zone) for moment in rotation(year) if moment.date() not in taken]
    return [moment for moment in times if moment > timezone.now()]


def accept(year: int, days: Collection[date] | None = None, *, by: Staff) -> list[Drill]:
    """Schedule the year's proposals as they stand: those on `days`, or all."""
    with exclusive() as country:
        return [
            add(
                Drill(
                    title=_("National tsunami drill"),
                    objectives=wording.objectives(Mode.DRILL),
                    scheduled_at=moment,
                    scheduled_end=moment.astimezone(UTC) + USUAL_LENGTH,
                    rotation_day=moment.date(),
                ),
                by=by,
            )
            for moment in proposals(year, country)
            if days is None or moment.date() in days
        ]


def add(drill: Drill, *, by: Staff) -> Drill:
    with exclusive() as country:
        if drill.rotation_day and Drill.objects.filter(rotation_day=drill.rotation_day).exists():
            raise Refused(gettext_lazy("That drill of the rotation is already in the calendar."))
        _check_time(drill)
        drill.created_by = by
        drill.save()
        timeline.lay_out(drill, country)
        log(drill, "scheduled", _("Scheduled “%(title)s” for %(time)s") % _named(drill), by)
    return drill


def change(drill: Drill, values: Mapping[str, Any], *, by: Staff) -> None:
    with locked(drill) as country:
        _check_scheduled(drill)
        changed = [name for name, value in values.items() if getattr(drill, name) != value]
        if not changed:
            return
        for name in changed:
            setattr(drill, name, values[name])
        _check_time(drill)
        if {"scenario", "own_scenario"} & set(changed):
            drill.our_minutes = drill.our_height_m = None
            timeline.lay_out(drill, country)
        drill.sequence += 1
        drill.save()
        if "scheduled_at" in changed:
            log(drill, "moved", _("Moved “%(title)s” to %(time)s") % _named(drill), by, fields=changed)
        else:
            log(drill, "changed", _("Changed the plan of “%(title)s”") % _named(drill), by, fields=changed)


def cancel(drill: Drill, *, by: Staff, reason: str = "") -> None:
    with locked(drill):
        if drill.state == DrillState.CANCELLED:
            return
        _check_scheduled(drill)
        drill.state, drill.note, drill.sequence = DrillState.CANCELLED, reason, drill.sequence + 1
        drill.save()
        log(drill, "cancelled", _("Cancelled “%(title)s” of %(time)s") % _named(drill), by, reason=reason)


def plan_again(drill: Drill, *, by: Staff) -> Drill:
    """Make a copy for the Director to start by hand or reschedule. The original is unchanged."""
    with locked(drill):
        if drill.mode == Mode.PRACTICE:
            raise Refused(gettext_lazy("A practice is not planned. Start a new one."))
        now = timeline.whole_minute(timezone.now())
        copy = Drill(trigger=Trigger.HAND, scheduled_at=now, **{name: getattr(drill, name) for name in _COPIED})
        copy.scheduled_end = now + length(drill)
        add(copy, by=by)
        for cue in drill.cues.filter(number=None):
            copy.cues.create(
                kind=cue.kind, offset=cue.offset, title=cue.title, text=cue.text, written_origin=cue.written_origin
            )
    return copy


def is_empty(drill: Drill) -> bool:
    """Whether it has started and sent partners nothing, and its report is still a draft."""
    if drill.mode == Mode.PRACTICE or not drill.started_at or drill.state == DrillState.DISCARDED:
        return False
    if drill.event is None:
        return True
    sent = Notification.objects.filter(release__topic__in=[drill.event.topic, *drill.event.joined_topics()])
    report = getattr(drill.event, "report", None)
    return not (sent.exclude(contact=None).exists() or (report and report.finalised_at))


def clash(moment: datetime, besides: Drill | None = None) -> Drill | None:
    """Another drill that is to start by itself at about this time."""
    others = Drill.objects.national().filter(state=DrillState.SCHEDULED, trigger=Trigger.TIME)
    near = others.filter(scheduled_at__gt=moment - TOO_CLOSE, scheduled_at__lt=moment + TOO_CLOSE)
    return next((other for other in near if other != besides), None)


def set_press_release(drill: Drill, text: str, *, by: Staff) -> None:
    """An empty text restores the generated draft."""
    with locked(drill) as country:
        text = text.replace("\r\n", "\n").strip()
        drill.press_release = "" if text == wording.draft_press_release(drill, country) else text
        drill.save()
        log(drill, "press_release", _("Edited the press release of “%(title)s”") % _named(drill), by)


def length(drill: Drill) -> timedelta:
    return drill.scheduled_end - drill.scheduled_at if drill.scheduled_end else USUAL_LENGTH


def _check_scheduled(drill: Drill) -> None:
    if not drill.is_scheduled:
        raise Refused(gettext_lazy("This drill is no longer scheduled, so nothing was changed."))


def _check_time(drill: Drill) -> None:
    # Saved with a time just past, it would start at once, with no confirmation.
    if drill.trigger == Trigger.TIME and drill.scheduled_at <= timezone.now():
        raise Refused(gettext_lazy("That time has passed. Choose a later one, or start the drill by hand."))


def _named(drill: Drill) -> dict[str, str]:
    return {"title": drill.title, "time": f"{timezone.localtime(drill.scheduled_at):%Y-%m-%d %H:%M}"}
