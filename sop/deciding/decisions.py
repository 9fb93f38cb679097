"""Recording a decision and releasing its messages, in one transaction."""

from collections.abc import Collection
from datetime import datetime, timedelta

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bulletins.model import Mode, Threat
from contacts.models import Country, Staff
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.releases import withdraw
from logbook.log import record
from sop import signals
from sop.deciding import asking
from sop.deciding.all_clear import grounds
from sop.deciding.recommendation import call_deadline, situation
from sop.locking import Refused, exclusive
from sop.models import Action, Announcement, Decision, Event, Sop, Source, State
from sop.protocol import checklists
from sop.rules import recommendation as rules
from sop.rules.position import BY_ZONE, REST, Change, Order, Position, PublicLevel
from sop.telling import messages
from sop.telling.drafts import Draft, draft
from sop.tracking import alarms, events, positions

STAND_BY_FOR = timedelta(minutes=15)
VOLCANO_STAND_BY_FOR = timedelta(hours=6)  # a notice can come days before the eruption
NO_THREAT_STANDS_FOR = timedelta(hours=2)
_BEFORE_WATCH = (Action.STAND_BY, Action.WATCH)


class Overtaken(Refused):
    """A bulletin or another officer got in first."""


class NeedsReason(Refused):
    pass


def decide(
    event: Event,
    action: str,
    *,
    by: Staff,
    revision: int,
    reason: str = "",
    area_ids: Collection[int] | None = None,
    with_devices: bool = False,
    zone_ids: Collection[int] | None = None,
    with_statement: bool = False,
    message: str = "",
    update_in: int | None = None,
) -> Decision:
    """A person's decision, on the revision of the event that they saw. The same one twice is sent once.

    `area_ids` are the listed areas to evacuate. `zone_ids` limit any other level, or the all clear, to those zones.
    Without them it is for all.
    """
    chosen = area_ids if action == Action.EVACUATE_AREAS else zone_ids
    zones = frozenset(chosen) if chosen is not None and action in BY_ZONE else None
    order = Order(action, zones, with_statement, with_devices, message.strip(), update_in)
    with exclusive(event) as country:
        if not by.may_act or (action == Action.ALL_CLEAR and not asking.may_step_down(by, event)):
            raise Refused(_("Your role cannot make this decision."))
        if revision != event.revision:
            return _repeat_of(event, order, revision)
        recommended = _check(event, country, order, by, reason.strip())
        events.take(event, by)
        return enact(draft(event, country, order, by=by), recommended=recommended, reason=reason)


def _repeat_of(event: Event, order: Order, revision: int) -> Decision:
    first = event.decisions.filter(revision=revision).first()
    if first is None:
        raise Overtaken(_("Nothing was sent: the event changed while you were reading. Check, and confirm again."))
    mine = Change(order, first.before)
    same = first.action == order.action and order.message in ("", first.message)
    less = mine.after.above(first.after) or (mine.lowered and first.after.above(mine.after))
    if not same or less:
        raise Overtaken(_("Yours was not sent: another decision was made first. Check, and confirm again."))
    return first


def fault_in(change: Change) -> str:
    """Why an order makes no sense on the position that it finds, if it does not."""
    order = change.order
    if order.zones is not None and not order.zones <= change.before.levels.keys():
        return str(_("One of those zones is no longer listed. Choose again."))
    if order.action == Action.EVACUATE_AREAS and (not change.zones or REST in change.zones):
        return str(_("Choose at least one area to evacuate."))
    if change.level is not None and not (change.lowered if change.level == PublicLevel.NONE else change.zones):
        return str(_("Choose at least one zone that this would change."))
    return ""


def _check(event: Event, country: Country, order: Order, by: Staff, reason: str) -> str:
    """Refuse what cannot be done, and give the recommendation that the decision is to be recorded against."""
    if event.mode in (Mode.DRILL, Mode.EXERCISE) and rehearsals_held():
        raise Refused(_("A real event is open, so no drill or exercise may send."))
    now, action = situation(event, country), order.action
    change, advised = Change(order, now.position), rules.recommend(now)
    if action in (Action.ALL_CLEAR, Action.RETRACTION, Action.CANCEL):
        if not (event.is_alerting if action == Action.ALL_CLEAR else event.in_force):
            raise Refused(_("No alert is in force."))
    elif action not in rules.choices(now):
        raise Refused(_("That decision is not open to this event now."))
    if event.source == Source.SMALL and action in (Action.NO_THREAT, Action.INFORM) and not event.bulletins.exists():
        check_no_threat_stands(besides=event)
    if fault := fault_in(change):
        raise Refused(fault)
    if change.needs_director and not asking.may_step_down(by, event):
        raise Refused(_("Only the Director or a deputy can lower this alert. Ask the Director."))
    if action == Action.ALL_CLEAR and not reason and grounds(event, country).is_early:
        raise NeedsReason(_("This all clear is early. Give a short reason."))
    if event.is_contradicted:  # the recommendation knows nothing of the wave
        if not reason and action in (Action.NO_THREAT, Action.INFORM, Action.NO_CHANGE):
            raise NeedsReason(_("A wave has been seen. Give a short reason for warning nobody."))
        return ""
    if not reason and needs_reason(change, advised):
        raise NeedsReason(_("This is not the recommended decision. Give a short reason."))
    return advised.action if advised and action not in (Action.ALL_CLEAR, Action.RETRACTION) else ""


def check_no_threat_stands(besides: Event | None = None) -> None:
    """A feed's figures are too little to calm anyone with while a threat stands, even one that is unverified."""
    if any(other != besides for other in Event.objects.standing()):
        raise Refused(_("A tsunami threat stands, so “no tsunami expected” cannot be released."))


def needs_reason(change: Change, advised: Order | None) -> bool:
    action = change.order.action
    if action in (Action.ALL_CLEAR, Action.RETRACTION, Action.UPDATE):
        return False
    if advised is None:
        return True
    if change.lowered and not Change(advised, change.before).lowered:
        return True
    # A statement is part of the advice that has one, and a stand-by for the call to PTWC may come before a watch.
    in_line = (action == Action.INFORM and advised.with_statement) or (action, advised.action) == _BEFORE_WATCH
    return action != advised.action and not in_line


def enact(drafted: Draft, *, recommended: str, reason: str = "") -> Decision:
    """Call it inside `exclusive`, with an order that has been checked."""
    decision, change, event, by = drafted.decision, drafted.change, drafted.decision.event, drafted.decision.by
    if change.ends_all:
        withdraw(event.topic, by=by)
    decision.recommended, decision.reason = recommended, reason.strip()
    decision.release = messages.send_draft(drafted)
    decision.save()
    _move_on(event, decision, change)
    if decision.action != Action.UPDATE:
        if not change.lowered or change.raised:
            checklists.record_decision(decision, drafted.notified)
        # The standing order answers for the partners, and not for the officer, who must still be woken.
        if by:
            alarms.stand_down(event)
            event.answered_severity = event.severity
        if change.lowered or change.raised or (by and by.may_give_all_clear):
            asking.answered(event)
        if event.state == State.STANDING_BY and event.severity:
            event.remind_at = _stand_by_until(event)
    return _publish(decision)


def restate(
    event: Event, country: Country, position: Position, *, by: Staff, reason: str = "", message: str = ""
) -> Decision:
    """Say again to the public what is in force, and tell no partner: after a join, or with a message by itself."""
    last = positions.statement_of(event)
    assert last
    decision = draft(event, country, Order(Action.UPDATE, message=message), by=by).decision
    names = positions.zone_names(each.decisions.public().last() for each in (event, *event.joined()))
    decision.zones, decision.reason = positions.stored(position, names), reason
    decision.next_update = last.next_update or decision.next_update
    decision.save()
    return _publish(decision, with_words=False)


def _publish(decision: Decision, *, with_words: bool = True) -> Decision:
    event = decision.event
    if decision.zones is not None:
        top = decision.after.top()
        event.public_level = top.key if top else ""
        event.lapses_at = decision.at + NO_THREAT_STANDS_FOR if top and not decision.in_doubt else None
        event.update_remind_at = decision.remind_at if event.in_force else None
        if with_words:
            _show_words(decision)
    event.revision += 1
    events.save(event)
    summary = [str(Action(decision.action).label), decision.reason, decision.message and f"“{decision.message}”"]
    record(
        "event.decided",
        ". ".join(filter(None, summary)),
        by=decision.by or _("Standing order"),
        topic=event.topic,
        decision=decision.action,
        recommended=decision.recommended,
        release=decision.release_id,
        areas=[area["name"] for area in decision.areas],
        zones=decision.zones,
    )
    signals.decision_made.send(None, decision=decision)
    return decision


def _show_words(decision: Decision) -> None:
    """Words that were written under one level could contradict the next, so a change of level takes them down."""
    if decision.message or decision.after != decision.before:
        Announcement.objects.beside(decision.event).update(shown=False)
    if decision.message and decision.by:
        Announcement.objects.create(
            key=f"decision:{decision.pk}",
            event=decision.event,
            text=decision.message,
            to_public=True,
            shown=True,
            release=decision.release,
            by=decision.by,
        )


def _move_on(event: Event, decision: Decision, change: Change) -> None:
    action = decision.action
    if change.ends_all:
        {Action.ALL_CLEAR: event.give_all_clear, Action.CANCEL: event.cancel}.get(Action(action), event.retract)()
    elif change.after.top() >= PublicLevel.WATCH:
        if not event.is_alerting:
            event.alert()
    elif action not in (Action.NO_CHANGE, Action.UPDATE):
        if event.is_alerting:
            event.lift()
        if action == Action.STAND_BY or (change.is_public and decision.in_doubt):
            event.stand_by()
        elif action != Action.REPORT_FINAL or event.state == State.ASSESSING:
            event.notify()


def _stand_by_until(event: Event) -> datetime:
    now = timezone.now()
    if event.source == Source.VOLCANO and not event.bulletins.exists():
        return now + VOLCANO_STAND_BY_FOR
    if event.sop == Sop.B and event.threat == Threat.THREATENED and (deadline := call_deadline(event)) > now:
        return deadline
    return now + STAND_BY_FOR
