"""Handing a draft's messages to dispatch."""

from django.utils.translation import gettext as _

from dispatch.models import Asks, Release
from dispatch.releasing.releases import Message, release
from sop.models import Action
from sop.rules.audience import HEADS_UP_UNDER_ALERT, purpose_of
from sop.rules.position import PublicLevel
from sop.telling import last_word, other_threats
from sop.telling.audiences import GET_READY, priority
from sop.telling.drafts import Draft
from sop.telling.statements import title

# These add to an order that is still on its way, and must not withdraw it.
_ADDITIONS = (Action.REPORT_FINAL, Action.REPORT_TEST, Action.UPDATE, HEADS_UP_UNDER_ALERT)


def rings(drafted: Draft) -> bool:
    """Whether it is urgent: called through and chased, as well as texted."""
    decision = drafted.decision
    if decision.action == Action.REPORT_FINAL:
        return decision.event.is_alerting
    if decision.action in (Action.NO_THREAT, Action.INFORM):
        return decision.in_doubt or drafted.change.before.top() >= PublicLevel.WATCH
    return decision.action not in (Action.REPORT_TEST, Action.UPDATE)


def _asks(drafted: Draft) -> Asks:
    decision, top = drafted.decision, drafted.change.after.top()
    if decision.action in _ADDITIONS:
        return Asks.NOTHING
    if decision.action == Action.DRILL or top >= PublicLevel.ADVISORY:
        return Asks.ACTION
    return Asks.READINESS if decision.action in GET_READY or (top and decision.in_doubt) else Asks.NOTHING


def send_draft(drafted: Draft) -> Release | None:
    """One release for all the groups, or None if there is nobody in them."""
    decision, change, event = drafted.decision, drafted.change, drafted.decision.event
    purpose, supersedes = purpose_of(change), decision.action not in _ADDITIONS
    ranked = [
        (
            priority(contact),
            Message(
                contact,
                words.short,
                words.full,
                group.language,
                group.audience,
                words.headline,
                purpose=group.purpose,
                stand_ins=words.stand_ins,
            ),
        )
        for group, words in drafted.worded
        for contact in group.contacts
    ]
    if not ranked:
        return None
    if supersedes:
        last_word.overtake(
            event, [contact for group in drafted.groups for contact in group.contacts], purpose, decision.by
        )
    named = [other.event.topic for other in drafted.statement.others]
    outranked = last_word.outrank_advisories(drafted) if supersedes else []
    payload = {other_threats.NAMED: named, last_word.OUTRANKED: outranked}
    return release(
        key=f"{event.topic}:{decision.action}:{event.version}",
        topic=event.topic,
        mode=event.mode,
        purpose=purpose,
        title=_("Step down: %(action)s") % {"action": title(decision.action)}
        if change.is_step_down
        else title(decision.action),
        messages=[message for _place, message in sorted(ranked, key=lambda row: row[0])],
        by=decision.by,
        urgent=rings(drafted),
        asks=_asks(drafted),
        supersedes=supersedes,
        devices=event.sounds_devices,
        payload={key: topics for key, topics in payload.items() if topics},
    )
