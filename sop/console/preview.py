"""What a decision would do, for its confirmation: who is told, how many, and in what words."""

from dataclasses import dataclass, field

from contacts.models import Contact, Country, VulnerableArea
from core.names import named
from dispatch.checking.reach import by_hand_only
from sop.models import ALERTS, Action, Event
from sop.telling import messages
from sop.telling.audiences import Group, plan


@dataclass(frozen=True)
class Preview:
    action: Action
    groups: list[tuple[Group, str]]  # each with its script in full
    by_hand: list[Contact] = field(default_factory=list)  # those whom no open channel can reach

    @property
    def total(self) -> int:
        return sum(len(group.contacts) for group, _script in self.groups)

    @property
    def told(self) -> int:
        return self.total - len(self.by_hand)

    @property
    def by_hand_names(self) -> str:
        return named(self.by_hand)

    @property
    def is_alert(self) -> bool:
        return self.action in ALERTS


def preview(event: Event, country: Country, action: Action, areas: list[VulnerableArea]) -> Preview:
    places = [{"name": area.name} for area in areas]
    groups = plan(event, action, area_ids=[area.pk for area in areas])
    scripts = [(group, messages.words(event, country, action, group.script, places)[1]) for group in groups]
    partners = (contact for group in groups for contact in group.contacts)
    urgent = messages.is_urgent(event, action)
    return Preview(
        action, scripts, by_hand_only(partners, mode=event.mode, urgent=urgent, devices=event.sounds_devices)
    )
