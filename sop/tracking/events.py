"""The life of an event: opening, reassessing, taking, changing its SOP and closing."""

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_fsm import can_proceed

from bulletins.model import Mode, Threat, iso
from contacts.models import Staff
from dispatch.releasing.holds import hold_rehearsals, lift_hold
from dispatch.releasing.releases import withdraw
from logbook.log import record
from sop import signals
from sop.locking import Refused, exclusive
from sop.models import Bulletin, Event, Sop, Source, State
from sop.protocol import checklists, procedures
from sop.protocol.steps import END
from sop.telling import last_word, wording
from sop.telling.audiences import authorities_are_waiting
from sop.tracking import alarms
from sop.tracking.alarms import Cause
from sop.tracking.verdict import Verdict, in_order, weigh

_WORSE = (Cause.RISE, Cause.CONFIRMED, Cause.EARLIER)


def open_event(mode: str, *, source: str = Source.BULLETIN, scope: str = "", note: str = "") -> Event:
    """An event with no verdict yet. Call it inside `exclusive`, and `reassess` it next."""
    return Event.objects.create(mode=mode, source=source, scope=scope, note=note, procedure=procedures.copy_for_event())


def start_without_bulletin(source: str, *, by: Staff, note: str = "") -> Event:
    """A strong earthquake felt starts SOP A, and a volcano notice SOP B. A second press gives the same event."""
    with exclusive():
        event = Event.objects.standing().filter(source=source, needs_decision=True, decisions=None).first()
        if event is None:
            event = open_event(Mode.LIVE, source=source, note=note)
            reassess(event)
        record("event.reported", f"{Source(source).label}. {note}".strip(), by=by, topic=event.topic)
        take(event, by)
    return event


def reassess(event: Event, *, news: Bulletin | None = None, vouched: Bulletin | None = None) -> None:
    """Bring an event up to date with its bulletins, open the SOP that they call for, and alarm if there is cause.

    `vouched` is a bulletin that was already here, and has now come by a trusted route.
    """
    bulletins = in_order(event.bulletins.defer("text"))
    before = Verdict(event.routed_sop, event.threat, event.level, event.first_arrival)
    after = weigh(event.source, bulletins)
    is_new = event.revision == 0
    late = news is not None and is_late(news, bulletins)
    confirmed = _confirms(event, news or vouched, bulletins)
    was_unverified = event.unverified
    changes = _adopt(event, after, bulletins)
    if news:
        news.changes = {} if is_new else changes
        news.save(update_fields=["changes"])

    cause = Cause.NEW if is_new else _cause(event, before, after, None if late else news)
    if confirmed and cause != Cause.RISE:
        cause, event.answered_severity = Cause.CONFIRMED, 0
    elif cause in (None, Cause.UNVERIFIED) and news and _follows_old_news(event, news, bulletins):
        cause = Cause.NEW
    if is_new or cause or changes or event.unverified != was_unverified:
        event.revision += 1
    # A rehearsal that has ended stays ended.
    if not event.is_open and (event.is_rehearsal or cause not in (*_WORSE, Cause.NEW, Cause.NEXT_SOP)):
        event.save()
        return
    if (cause in _WORSE or not event.is_open) and can_proceed(event.reassess):
        event.reassess()
    if cause in _WORSE and event.mode == Mode.LIVE and (news is None or news.trusted):
        last_word.withdraw_good_news(event)
    if cause in (*_WORSE, Cause.NEW, Cause.NEXT_SOP) or (after.sop and not event.sop):
        _follow_route(event, after.sop, rose=cause in _WORSE)
    if is_new or changes:
        record("event.assessed", wording.headline(event), topic=event.topic, sop=event.sop, changes=changes)
    if cause and cause != Cause.UNVERIFIED:
        event.needs_decision = True
    save(event)
    if cause and not (news or vouched or event).old:
        alarms.sound(event, cause, force_urgent=bool(news and news.ahead))


def is_late(bulletin: Bulletin, ordered: list[Bulletin]) -> bool:
    """Whether a trusted message that follows it in its series is already here."""
    return any(other.trusted and other.series == bulletin.series for other in ordered[ordered.index(bulletin) + 1 :])


def _confirms(event: Event, bulletin: Bulletin | None, bulletins: list[Bulletin]) -> bool:
    """Whether the centre's own word raises a threat that someone put aside while it was unverified."""
    if not (bulletin and bulletin.trusted and event.unverified) or event.needs_decision or event.is_alerting:
        return False
    trusted = [row for row in bulletins if row.trusted]
    return weigh("", trusted).severity > weigh("", [row for row in trusted if row != bulletin]).severity


def _follows_old_news(event: Event, news: Bulletin, bulletins: list[Bulletin]) -> bool:
    """Old bulletins woke nobody, so the first current one after them must, even if it only repeats them."""
    previous = max((row for row in bulletins if row != news), key=lambda row: row.pk, default=None)
    unanswered = event.needs_decision if event.is_open else bool(event.severity)
    return bool(previous and previous.old and not news.old and unanswered and not event.alarm_at)


def _adopt(event: Event, verdict: Verdict, bulletins: list[Bulletin]) -> dict[str, list[object]]:
    """Copy the verdict to the event, and say what changed."""

    def shown() -> dict[str, object]:
        arrival = iso(event.first_arrival)
        return {"threat": event.threat, "level": event.level, "first_arrival": arrival, "magnitude": event.magnitude}

    before = shown()
    event.routed_sop, event.threat, event.level = verdict.sop, verdict.threat, verdict.level
    event.first_arrival = verdict.first_arrival
    event.unverified = bool(verdict.bulletin and not verdict.bulletin.trusted)
    event.old = event.source == Source.BULLETIN and all(bulletin.old for bulletin in bulletins)
    for bulletin in [row for row in bulletins if row.trusted] or bulletins:
        event.location, event.magnitude = bulletin.location or event.location, bulletin.magnitude or event.magnitude
        event.next_update = bulletin.next_update
    event.answered_severity = min(event.answered_severity, event.severity)
    if event.threat != Threat.THREATENED:
        event.release_at, event.order_due = None, False
    return {field: [before[field], value] for field, value in shown().items() if value != before[field]}


def _cause(event: Event, before: Verdict, after: Verdict, news: Bulletin | None) -> Cause | None:
    if after.severity > before.severity:
        return Cause.RISE
    sooner = after.first_arrival and (not before.first_arrival or after.first_arrival < before.first_arrival)
    if after.threat == Threat.THREATENED and sooner and news:
        return Cause.EARLIER
    if after.sop and after.sop != before.sop:
        return Cause.NEXT_SOP
    if news and event.state == State.STANDING_BY:
        return Cause.NEXT_BULLETIN
    if news and (news.ahead or not news.trusted):
        return Cause.UNVERIFIED
    return None


def _follow_route(event: Event, sop: str, *, rose: bool) -> None:
    if not sop and rose and event.sop in (Sop.C, Sop.D) and not event.is_alerting:
        event.sop = ""  # the Pacific coast is now in doubt, so "no threat" must not stay the next action
    if not sop or (event.is_alerting and sop in (Sop.C, Sop.E)):
        return
    if event.sop == Sop.A and sop == Sop.B and (rose or event.is_alerting):
        return  # never slow down an event that is getting worse
    if event.sop == Sop.B and sop == Sop.A and not event.decisions.exists():
        event.answered_severity = 0  # the standing order has a countdown for SOP A
    # After an alert has ended, a new threat needs a clean list.
    if sop != event.sop or (rose and checklists.is_spent(event)):
        event.route(sop)
        checklists.open_checklist(event)


def save(event: Event) -> None:
    """Save an event, and keep drills from sending for as long as it stands."""
    event.save()
    if event.mode != Mode.LIVE:
        return
    if Event.objects.standing().filter(pk=event.pk).exists():
        hold_rehearsals(event.topic)
        signals.threat_standing.send(None, event=event)
    else:
        lift_hold(event.topic)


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
    """A test can only be a test, and an event under alert cannot be put aside as harmless."""
    if event.mode == Mode.TEST or event.sop == Sop.F or not event.is_open:
        return []
    sops = [Sop.A, Sop.B, Sop.D] if event.is_alerting else [Sop.A, Sop.B, Sop.C, Sop.D]
    return [sop for sop in sops if sop != event.sop]


def change_sop(event: Event, sop: str, *, by: Staff, reason: str) -> None:
    with exclusive(event):
        if sop == event.sop:
            return
        if sop not in sops_open_to(event):
            raise Refused(gettext_lazy("This event cannot be moved to that SOP."))
        if not reason.strip():
            raise Refused(gettext_lazy("Give a short reason for changing the SOP."))
        take(event, by)
        event.route(sop)
        checklists.open_checklist(event)
        event.needs_decision, event.revision = True, event.revision + 1
        event.save()
        summary = _("Changed to SOP %(sop)s: %(reason)s") % {"sop": sop, "reason": reason}
        record("event.sop_changed", summary, by=by, topic=event.topic, sop=sop, reason=reason)


def closing_needs_reason(event: Event) -> bool:
    settled = event.state in (State.ALL_CLEAR, State.RETRACTED) or event.old or event.is_rehearsal
    return not settled and bool(event.severity or event.needs_decision)


def must_stand_down(event: Event) -> bool:
    """Whether closing it would leave the authorities standing by, with "No threat" there to release them."""
    return bool(event.sop) and not event.merged_into_id and authorities_are_waiting(event)


def close(event: Event, *, by: Staff | None, reason: str = "", revision: int | None = None) -> None:
    with exclusive(event):
        if not event.is_open:
            return
        if revision is not None and revision != event.revision:
            raise Refused(gettext_lazy("The event changed while you were reading. Look at it again first."))
        if not can_proceed(event.close):
            raise Refused(gettext_lazy("An alert is in force. It ends with the Director's all clear, or a retraction."))
        if must_stand_down(event):
            raise Refused(
                gettext_lazy(
                    "The civil authorities are still standing by. Decide “No threat” first if they should stand down."
                )
            )
        if closing_needs_reason(event) and not reason.strip():
            raise Refused(gettext_lazy("This event is not settled. Give a short reason for closing it."))
        event.close()
        alarms.stand_down(event)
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
    elif event.is_alerting or must_stand_down(event):
        event.needs_decision, event.revision = True, event.revision + 1
        alarms.sound(event, Cause.BULLETIN_GONE, force_urgent=True)
    else:
        close(event, by=by, reason=_("Its bulletin has been filed elsewhere."))
