"""What an order would do, for its confirmation: who is told, how many, and in what words."""

from dataclasses import dataclass, field
from datetime import datetime

from contacts.levels import level_name
from contacts.models import Contact, Country
from core.names import named
from dispatch.checking.reach import by_hand_only
from dispatch.models import Channel
from dispatch.wording import marking
from sop.deciding.decisions import fault_in
from sop.models import ALERTS, Action, Announcement, Event
from sop.rules.position import Change, Order, PublicLevel
from sop.telling import messages
from sop.telling.audiences import Group
from sop.telling.drafts import draft
from sop.telling.fitting import as_sms
from sop.tracking import positions


@dataclass(frozen=True)
class Wording:
    """Partners who get the same words, exactly as they will get them."""

    label: str
    contacts: list[Contact]
    language: str
    sms: str
    full: str

    @property
    def names(self) -> str:
        return named(self.contacts)


@dataclass(frozen=True)
class Preview:
    action: Action
    groups: list[tuple[Group, str]]  # each with its script in full
    by_hand: list[Contact] = field(default_factory=list)  # those whom no open channel can reach
    wordings: list[Wording] = field(default_factory=list)
    change: Change | None = None
    levels: list[tuple[str, str]] = field(default_factory=list)  # afterwards: each level's name, and its zones
    next_update: datetime | None = None
    takes_down: Announcement | None = None
    fault: str = ""

    @property
    def total(self) -> int:
        return sum(len(group.contacts) for group, _script in self.groups)

    @property
    def told(self) -> int:
        return self.total - len(self.by_hand)

    @property
    def steps(self) -> list[tuple[str, int]]:
        counts: dict[str, int] = {}
        for group, _script in self.groups:
            counts[group.label] = counts.get(group.label, 0) + len(group.contacts)
        return list(counts.items())

    @property
    def by_hand_names(self) -> str:
        return named(self.by_hand)

    @property
    def is_alert(self) -> bool:
        return self.action in ALERTS


def preview_of(event: Event, country: Country, order: Order) -> Preview:
    drafted = draft(event, country, order)
    change, statement = drafted.change, drafted.statement
    if fault := fault_in(change):
        return Preview(Action(order.action), [], change=change, fault=fault)
    same: dict[tuple[str, str, str, str], list[Contact]] = {}
    for group, words in drafted.worded:
        short, full = (marking.marked(text, event.mode, group.language) for text in (words.short, words.full))
        if written := (words.stand_ins or {}).get(Channel.SMS):
            short = written["short"]
        same.setdefault((group.label, group.language, as_sms(short), full), []).extend(group.contacts)
    partners = (contact for group in drafted.groups for contact in group.contacts)
    in_force = positions.by_level(change.after, statement.names) if change.is_public else []
    replaces_words = change.is_public and (order.message or change.raised or change.lowered)
    return Preview(
        Action(order.action),
        [(group, words.full) for group, words in drafted.worded]
        + [(each, "") for each in drafted.groups if not each.contacts],
        by_hand_only(partners, mode=event.mode, urgent=messages.rings(drafted), devices=event.sounds_devices),
        [Wording(label, contacts, *texts) for (label, *texts), contacts in same.items()],
        change,
        [
            (level_name(country, level.key), positions.in_words(zones, statement.names))
            for level, zones in in_force
            if level > PublicLevel.NONE
        ],
        drafted.decision.next_update,
        Announcement.objects.beside(event).last() if replaces_words else None,
    )
