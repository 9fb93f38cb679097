"""The life of an event: opening, reassessing, taking, changing its SOP and closing."""

from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_fsm import can_proceed

from bulletins.model import Mode, Threat, iso
from contacts.models import Staff
from dispatch.releasing.releases import withdraw
from logbook.log import record
from sop import signals
from sop.deciding import recommendation
from sop.locking import Refused, exclusive
from sop.models import ENDED, Announcement, Bulletin, Event, Sop, Source, State, arrival_rows
from sop.protocol import checklists, procedures
from sop.protocol.steps import END
from sop.rules.position import PublicLevel
from sop.rules.recommendation import Forecast
from sop.rules.verdict import Verdict
from sop.telling import last_word, wording
from sop.telling.audiences import partners_are_waiting
from sop.tracking import alarms, clocks, holds, verdicts
from sop.tracking.alarms import Cause

_WORSE = (Cause.RISE, Cause.CONFIRMED, Cause.EARLIER, Cause.UNMET)
_ROUTED = (*_WORSE, Cause.NEW, Cause.NEXT_SOP, Cause.FIRST_BULLETIN)


def open_event(mode: str, *, source: str = Source.BULLETIN, scope: str = "", note: str = "") -> Event:
    """An event with no verdict yet. Call it inside `exclusive`, and `reassess` it next."""
    return Event.objects.create(mode=mode, source=source, scope=scope, note=note, procedure=procedures.copy_for_event())


def reassess(event: Event, *, news: Bulletin | None = None, vouched: Bulletin | None = None) -> None:
    """Bring an event up to date with its bulletins, open the SOP that they call for, and alarm if there is cause.

    `vouched` is a bulletin that was already here, and has now come by a trusted route.
    """
    bulletins = verdicts.in_order(event.bulletins.defer("text"))
    is_new, was_unverified, was_trusted = event.revision == 0, event.unverified, event.trusted_severity
    before = Verdict(event.routed_sop, event.threat, event.level, event.first_arrival)
    was_old, after = event.old, verdicts.of(event, bulletins)
    changes = _adopt(event, after, bulletins)
    if news:
        news.changes = {} if is_new else changes
        news.save(update_fields=["changes"])

    latest = news or vouched
    is_latest = latest is not None and not verdicts.is_late(latest, bulletins)
    if is_new:
        cause: Cause | None = Cause.NEW
    else:
        # Old bulletins woke nobody, so the first current one rises from nothing.
        before = Verdict(before.sop) if was_old and not event.old else before
        cause = _cause(event, before, after, latest if is_latest else None, bulletins)
        if cause == Cause.UNMET and was_unverified and event.trusted_severity > was_trusted:
            cause = Cause.CONFIRMED
            if not (event.needs_decision or event.is_alerting):
                event.answered_severity = 0  # what was put aside as unverified now calls for the standing order
    if cause or changes or event.unverified != was_unverified:
        event.revision += 1
    # A rehearsal that has ended stays ended.
    if not event.is_open and (event.is_rehearsal or cause not in _ROUTED):
        event.save()
        return
    if (cause in _WORSE or not event.is_open) and can_proceed(event.reassess):
        event.reassess()
    if cause in (*_WORSE, Cause.NEW) and event.trusted_severity and event.mode == Mode.LIVE:
        _take_back_good_news(event, is_new=is_new)
    if cause in (*_ROUTED, Cause.FALL) or (after.sop and not event.sop):
        # Never slow down an event that is getting worse, or one that the officer has moved to SOP A.
        keeps_pace = event.is_alerting or (cause in _WORSE and (cause != Cause.UNMET or after.sop == before.sop))
        is_near = keeps_pace and (event.sop, after.sop) == (Sop.A, Sop.B)
        _follow_route(event, Sop.A if is_near else after.sop, worse=cause in _WORSE)
    if is_new or changes:
        record("event.assessed", wording.headline(event), topic=event.topic, sop=event.sop, changes=changes)
    if cause and cause != Cause.UNVERIFIED:
        event.needs_decision, event.asked_at = True, None
    save(event)
    is_ringing = cause == Cause.UNMET and event.alarm_at and event.alarm_urgent
    if cause and not (latest or event).old and not is_ringing:
        alarms.sound(event, cause, force_urgent=bool(news and news.ahead))


def _adopt(event: Event, verdict: Verdict, bulletins: list[Bulletin]) -> dict[str, list[object]]:
    """Copy the verdict to the event, and say what changed."""

    def shown() -> dict[str, object]:
        arrival = iso(event.first_arrival)
        return {"threat": event.threat, "level": event.level, "first_arrival": arrival, "magnitude": event.magnitude}

    before = shown()
    event.routed_sop, event.threat, event.level = verdict.sop, verdict.threat, verdict.level
    event.first_arrival, event.arrivals = verdict.first_arrival, arrival_rows.dump(verdict.arrivals)
    event.unverified = bool(verdict.report and not verdict.report.trusted)
    event.trusted_severity = verdicts.trusted(event, bulletins).severity
    event.old = event.source == Source.BULLETIN and all(bulletin.old for bulletin in bulletins)
    event.starts_exercise = event.mode == Mode.TEST and any(each.reading.starts_exercise for each in bulletins[:1])
    for bulletin in [row for row in bulletins if row.trusted] or bulletins:
        event.location, event.magnitude = bulletin.location or event.location, bulletin.magnitude or event.magnitude
        event.next_update = bulletin.next_update
    if verdicts.centre_has_spoken(bulletins):
        event.bulletin_due_at = None
    event.answered_severity = min(event.answered_severity, event.severity)
    if event.threat != Threat.THREATENED:
        event.release_at, event.order_due = None, False
    return {field: [before[field], value] for field, value in shown().items() if value != before[field]}


def _cause(
    event: Event, before: Verdict, after: Verdict, news: Bulletin | None, bulletins: list[Bulletin]
) -> Cause | None:
    """The first of these that fits. `news` is the bulletin that has just come, unless a later one was here first."""
    sooner = after.first_arrival and (not before.first_arrival or after.first_arrival < before.first_arrival)
    if after.severity > before.severity:
        return Cause.RISE
    if after.threat == Threat.THREATENED and sooner and news:
        return Cause.EARLIER
    if after.severity < before.severity and after.threat != Threat.PASSED and recommendation.calls_for_less(event):
        return Cause.FALL
    still_in_doubt = event.state == State.STANDING_BY and after.threat != Threat.THREATENED
    if news and news.trusted and news.sop and Forecast(news.threat).severity and not still_in_doubt:
        word = verdicts.trusted(event, bulletins)
        if recommendation.calls_for_more(event, Forecast(word.threat, word.level, word.first_arrival)):
            return Cause.UNMET
    if after.sop and after.sop != before.sop:
        return Cause.NEXT_SOP
    if news and event.state == State.STANDING_BY:
        return Cause.NEXT_BULLETIN
    if news and news.trusted and event.source in (Source.FEED, Source.SMALL) and len(bulletins) == 1:
        return Cause.FIRST_BULLETIN
    return Cause.UNVERIFIED if news and (news.ahead or not news.trusted) else None


def _take_back_good_news(event: Event, *, is_new: bool) -> None:
    if not is_new:
        last_word.withdraw_good_news(event)
    # "The rumour is false" must not stand beside a real threat.
    Announcement.objects.beside(None).exclude(event__in=Event.objects.in_force()).update(shown=False)


def _follow_route(event: Event, sop: str, *, worse: bool) -> None:
    if (event.sop, sop) == (Sop.B, Sop.A) and not event.decisions.exists():
        event.answered_severity = 0  # the standing order has a countdown for SOP A
    # After an alert has ended, a new threat needs a clean list.
    is_due = sop != event.sop or (worse and checklists.is_spent(event))
    if is_due and (sop or worse) and can_proceed(event.way_to(sop)):
        _open_sop(event, sop)


def _open_sop(event: Event, sop: str) -> None:
    event.way_to(sop)()
    if sop:
        checklists.open_checklist(event)


def save(event: Event) -> None:
    """Save an event, with all that follows from its verdict and its position."""
    event.order_at = _order_at(event)
    event.save()
    holds.keep(event)


def _order_at(event: Event) -> datetime | None:
    has_order = PublicLevel.of(event.public_level) >= PublicLevel.ADVISORY
    if has_order or not event.is_open or not (moment := recommendation.lead_time_begins(event, event.first_arrival)):
        return None
    if moment > clocks.of(event).now():
        return moment
    return event.order_at and min(event.order_at, moment)  # its alarm has yet to sound


def take(event: Event, by: Staff) -> None:
    """Someone is working on it, so the alarm stops. The chase goes on until there is a decision."""
    with exclusive(event):
        if event.alarm_at is None and event.taken_at:
            return
        alarms.silence(event)
        event.taken_at, event.taken_by = event.taken_at or timezone.now(), by
        event.save()
        record("event.taken", _("Took the event"), by=by, topic=event.topic)


def sops_open_to(event: Event) -> list[str]:
    return [sop for sop in (Sop.A, Sop.B, Sop.C, Sop.D) if sop != event.sop and can_proceed(event.way_to(sop))]


def change_sop(event: Event, sop: str, *, by: Staff, reason: str) -> None:
    with exclusive(event):
        if sop == event.sop:
            return
        if sop not in sops_open_to(event):
            raise Refused(gettext_lazy("This event cannot be moved to that SOP."))
        if not reason.strip():
            raise Refused(gettext_lazy("Give a short reason for changing the SOP."))
        take(event, by)
        _open_sop(event, sop)
        event.needs_decision, event.revision = True, event.revision + 1
        save(event)
        summary = _("Changed to SOP %(sop)s: %(reason)s") % {"sop": sop, "reason": reason}
        record("event.sop_changed", summary, by=by, topic=event.topic, sop=sop, reason=reason)


def closing_needs_reason(event: Event) -> bool:
    settled = event.state in ENDED or event.old or event.is_rehearsal
    return not settled and bool(event.severity or event.needs_decision)


def must_stand_down(event: Event) -> bool:
    """Whether closing it would leave partners standing by, with "No threat" there to release them."""
    return bool(event.sop) and not event.merged_into_id and partners_are_waiting(event)


def close(event: Event, *, by: Staff | None, reason: str = "", revision: int | None = None) -> None:
    with exclusive(event):
        if not event.is_open:
            return
        if revision is not None and revision != event.revision:
            raise Refused(gettext_lazy("The event changed while you were reading. Look at it again first."))
        if must_stand_down(event):
            raise Refused(gettext_lazy("Partners are still standing by. Decide “No threat” first, to stand them down."))
        if not can_proceed(event.close):
            raise Refused(
                gettext_lazy("An alert is in force. It ends with the all clear, a cancellation or a retraction.")
            )
        if closing_needs_reason(event) and not reason.strip():
            raise Refused(gettext_lazy("This event is not settled. Give a short reason for closing it."))
        event.close()
        alarms.stand_down(event)
        event.update_remind_at = event.asked_at = event.bulletin_due_at = None
        if event.is_rehearsal or event.merged_into_id:
            event.public_level, event.lapses_at = "", None
        if event.is_rehearsal:
            withdraw(event.topic, by=by)
        checklists.complete(event, END, by)
        event.revision += 1
        save(event)
        summary = " ".join([_("Closed the event."), reason]).strip()
        record("event.closed", summary, by=by, topic=event.topic, reason=reason)
        signals.event_closed.send(None, event=event, by=by)


def after_losing_bulletins(event: Event, by: Staff | None) -> None:
    """An event left with nothing to rest on is closed, unless partners are acting on it: that needs a person."""
    if event.source != Source.BULLETIN or event.bulletins.exists():
        reassess(event)
    elif event.in_force or must_stand_down(event):
        event.needs_decision, event.trusted_severity, event.revision = True, 0, event.revision + 1
        alarms.sound(event, Cause.BULLETIN_GONE, force_urgent=True)
    else:
        close(event, by=by, reason=_("Its bulletin has been filed elsewhere."))
