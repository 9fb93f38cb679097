"""What an order would do. Its confirmation shows this, and carrying it out sends this."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property

from django.utils import timezone

from contacts.levels import LONGEST_BETWEEN_UPDATES
from contacts.models import Country, Staff, VulnerableArea
from dispatch.wording.stand_ins import stand_ins
from sop.models import Action, Decision, Event, Source, arrival_rows
from sop.rules.audience import Setting
from sop.rules.position import LEVEL_OF, Change, Order, PublicLevel
from sop.rules.verdict import Verdict
from sop.telling import estimates, fitting
from sop.telling.audiences import Group, groups_for
from sop.telling.partner_words import Words, words_for
from sop.telling.statements import Statement
from sop.tracking import positions


@dataclass(frozen=True)
class Draft:
    decision: Decision  # not saved
    change: Change
    statement: Statement

    @cached_property
    def groups(self) -> list[Group]:
        event, statement = self.decision.event, self.statement
        setting = Setting(self.decision.in_doubt, volcano=event.source == Source.VOLCANO)
        return groups_for(event, statement.country, self.change, setting, statement.others)

    @cached_property
    def worded(self) -> list[tuple[Group, Words]]:
        room = fitting.room()
        return [(group, self._words(group, room)) for group in self.groups if group.contacts]

    def _words(self, group: Group, room: int) -> Words:
        def say(language: str) -> tuple[str, str]:
            other = words_for(self.statement, replace(group, language=language), room)
            return other.short, other.full

        words = words_for(self.statement, group, room)
        return replace(words, stand_ins=stand_ins(group.language, self.decision.event.mode, words.short, say))

    @property
    def notified(self) -> dict[str, int]:
        """How many partners each step of the checklist reaches."""
        counts: Counter[str] = Counter()
        for group in self.groups:
            counts[group.audience] += len(group.contacts)
        return counts


def draft(
    event: Event, country: Country, order: Order, *, by: Staff | None = None, verdict: Verdict | None = None
) -> Draft:
    """`verdict` gives the height and the times, in place of the event's."""
    last = positions.statement_of(event)
    change = Change(order, positions.position_of(event))
    names, top = positions.zone_names([last]), change.after.top()
    evacuating = VulnerableArea.objects.filter(pk__in=change.zones if order.action == Action.EVACUATE_AREAS else ())
    doubts = order.action in (Action.STAND_BY, Action.UPDATE) or (order.action != Action.NO_THREAT and event.severity)
    decision = Decision(
        event=event,
        revision=event.revision,
        action=order.action,
        is_update=event.is_alerting and order.action in LEVEL_OF,
        areas=list(evacuating.values("id", "name", "outline")),
        threat=event.threat,
        level=(verdict or event).level,
        first_arrival=(verdict or event).first_arrival,
        arrivals=arrival_rows.dump(verdict.arrivals) if verdict else event.arrivals,
        estimates=estimates.for_event(event),
        message="" if order.action == Action.NO_CHANGE else order.message,
        zones=positions.stored(change.after, names) if change.is_public else None,
        zones_before=positions.stored(change.before, names),
        in_doubt=top >= PublicLevel.WATCH or bool(doubts),
        order_at=event.order_at if top == PublicLevel.WATCH else None,
        by=by,
    )
    if change.is_public and top:
        decision.next_update = _next_update(decision, country, order.update_in)
    return Draft(decision, change, Statement(decision, country))


def _next_update(decision: Decision, country: Country, minutes: int | None) -> datetime:
    event, now = decision.event, timezone.now()
    only_a_notice = event.source == Source.VOLCANO and not event.bulletins.exists()
    usual = LONGEST_BETWEEN_UPDATES if only_a_notice else country.update_every
    due = now.replace(second=0, microsecond=0) + timedelta(minutes=minutes or usual)
    return decision.order_at if decision.order_at and now < decision.order_at < due else due
