"""Recording a decision and releasing its messages, in one transaction."""

from collections.abc import Collection
from datetime import datetime, timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bulletins.model import Mode, Threat
from contacts.models import Country, Staff, VulnerableArea
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.releases import withdraw
from logbook.log import record
from sop import signals
from sop.deciding.all_clear import grounds
from sop.deciding.recommendation import call_deadline, choices, recommend
from sop.locking import Refused, exclusive
from sop.models import ALERTS, ENDINGS, Action, Decision, Event, Sop, Source, State
from sop.protocol import checklists
from sop.telling import last_word, messages
from sop.telling.audiences import alerts_in_force, plan
from sop.tracking import alarms, events

STAND_BY_FOR = timedelta(minutes=15)
VOLCANO_STAND_BY_FOR = timedelta(hours=6)  # a notice can come days before the eruption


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
) -> Decision:
    """A person's decision, on the revision of the event that they saw. The same one twice is sent once.

    With no `area_ids`, evacuating the listed areas means all of them.
    """
    with exclusive(event) as country:
        if not (by.may_give_all_clear if action == Action.ALL_CLEAR else by.may_act):
            raise Refused(_("Your role cannot make this decision."))
        if revision != event.revision:
            return _repeat_of(event, action, revision, area_ids)
        recommended = _check(event, country, action, reason.strip())
        events.take(event, by)
        areas = areas_for(event, action, area_ids)
        return carry_out(
            event,
            country,
            action,
            by=by,
            recommended=recommended,
            reason=reason,
            areas=areas,
            with_devices=with_devices,
        )


def _repeat_of(event: Event, action: str, revision: int, area_ids: Collection[int] | None) -> Decision:
    first = event.decisions.filter(revision=revision).first()
    if first is None:
        raise Overtaken(_("Nothing was sent: the event changed while you were reading. Check, and confirm again."))
    wider = action == Action.EVACUATE_AREAS and set(area_ids or ()) - {area["id"] for area in first.areas}
    if first.action != action or wider:
        raise Overtaken(_("Yours was not sent: another decision was made first. Check, and confirm again."))
    return first


def _check(event: Event, country: Country, action: str, reason: str) -> str:
    """Refuse what cannot be done, and give the recommendation that the decision is to be recorded against."""
    if event.mode in (Mode.DRILL, Mode.EXERCISE) and rehearsals_held():
        raise Refused(_("A real event is open, so no drill or exercise may send."))
    if action in ENDINGS:
        if not event.is_alerting:
            raise Refused(_("No alert is in force."))
        if action == Action.ALL_CLEAR and not reason and grounds(event, country).is_early:
            raise NeedsReason(_("This all clear is early. Give a short reason."))
        return ""
    if action not in choices(event):
        raise Refused(_("That decision is not open to this event now."))
    recommended = recommend(event, country)
    if action != recommended and not reason:
        raise NeedsReason(_("This is not the recommended decision. Give a short reason."))
    return recommended or ""


def areas_for(event: Event, action: str, area_ids: Collection[int] | None) -> list[dict[str, Any]]:
    """A copy of the areas to evacuate. An update keeps those that are already evacuating."""
    if action != Action.EVACUATE_AREAS:
        return []
    listed = VulnerableArea.objects.all() if area_ids is None else VulnerableArea.objects.filter(pk__in=area_ids)
    areas = {area["id"]: area for alert in alerts_in_force(event) for area in alert.areas}
    areas |= {area["id"]: dict(area) for area in listed.values("id", "name", "outline")}
    if not areas:
        raise Refused(_("Choose at least one area to evacuate."))
    return list(areas.values())


def carry_out(
    event: Event,
    country: Country,
    action: str,
    *,
    by: Staff | None,
    recommended: str,
    areas: list[dict[str, Any]],
    reason: str = "",
    with_devices: bool = False,
    worded_as: Event | None = None,
) -> Decision:
    """Call it inside `exclusive`, with a decision that has been checked."""
    shown = worded_as or event
    groups = plan(event, action, area_ids=[area["id"] for area in areas], with_devices=with_devices)
    if action in ENDINGS:
        withdraw(event.topic, by=by)
        last_word.withdraw_keeping_in_force(event, by)
    decision = Decision.objects.create(
        event=event,
        revision=event.revision,
        action=action,
        recommended=recommended,
        reason=reason.strip(),
        is_update=event.is_alerting and action in ALERTS,
        areas=areas,
        threat=event.threat,
        level=shown.level,
        first_arrival=shown.first_arrival,
        release=messages.send(shown, country, action, groups, by=by, areas=areas),
        by=by,
    )
    _move_on(event, action)
    if action not in ENDINGS:
        checklists.record_decision(decision, {group.audience: len(group.contacts) for group in groups})
    # The standing order answers for the partners, and not for the officer, who must still be woken.
    if by:
        alarms.stand_down(event)
        event.answered_severity = event.severity
    if event.state == State.STANDING_BY and event.severity:
        event.remind_at = _stand_by_until(event)
    event.revision += 1
    events.save(event)
    record(
        "event.decided",
        ". ".join(filter(None, [str(Action(action).label), decision.reason])),
        by=by or _("Standing order"),
        topic=event.topic,
        decision=action,
        recommended=recommended,
        release=decision.release_id,
        areas=[area["name"] for area in areas],
    )
    signals.decision_made.send(None, decision=decision)
    return decision


def _move_on(event: Event, action: str) -> None:
    if action in ALERTS:
        event.alert()
    elif action == Action.STAND_BY:
        event.stand_by()
    elif action == Action.ALL_CLEAR:
        event.give_all_clear()
    elif action == Action.RETRACTION:
        event.retract()
    elif action != Action.NO_CHANGE and (action != Action.REPORT_FINAL or event.state == State.ASSESSING):
        event.notify()


def _stand_by_until(event: Event) -> datetime:
    now = timezone.now()
    if event.source == Source.VOLCANO and not event.bulletins.exists():
        return now + VOLCANO_STAND_BY_FOR
    if event.sop == Sop.B and event.threat == Threat.THREATENED and (deadline := call_deadline(event)) > now:
        return deadline
    return now + STAND_BY_FOR
