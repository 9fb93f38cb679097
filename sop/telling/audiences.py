"""Putting the directory, and what each partner has been told, to the rules of who hears what."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from bulletins.model import Mode
from contacts.models import Attachment, Contact, ContactRole, Country, PartnerGroup, VulnerableArea
from dispatch.models import Asks, Notification, Release
from sop.models import ALERTS, ENDINGS, Action, Event
from sop.rules.audience import HEADS_UP, STEP_DOWN, Audience, Partner, Setting, Told, address, expected
from sop.rules.position import Change, PublicLevel
from sop.telling import other_threats

GET_READY = (HEADS_UP, Action.STAND_BY)
# These could be taken to mean that all is well, and so could a statement that asks for nothing.
CALMING = (Action.NO_THREAT, Action.REPORT_FINAL, Action.REPORT_TEST, *ENDINGS)
GOOD_NEWS = Q(purpose__in=CALMING) | Q(purpose__in=(Action.INFORM, STEP_DOWN), asks=Asks.NOTHING)

LABELS = {
    Audience.DMO: _("Disaster management"),
    Audience.POLICE: _("Police"),
    Audience.FIRE: _("Fire service"),
    Audience.DEFENCE: _("Defence force"),
    Audience.OTHER_AUTHORITIES: _("Other civil authorities"),
    Audience.AUTHORITIES: _("Civil authorities"),
    Audience.DEVICES: _("Alerting devices"),
    Audience.MEDIA: _("Broadcast media"),
    Audience.CELL: _("Cell providers"),
    Audience.COAST_GUARD: _("Coast guard"),
}
_BY_ATTACHMENT: dict[str, Audience] = {
    Attachment.C: Audience.DEVICES,
    Attachment.D: Audience.MEDIA,
    Attachment.E: Audience.CELL,
}
_PRIORITY = {audience: place for place, audience in enumerate(LABELS)}
_LEAVES: dict[str, Told] = {
    **dict.fromkeys((*GET_READY, Action.INFORM), Told.TO_WAIT),
    **dict.fromkeys((*ALERTS, Action.WATCH, STEP_DOWN), Told.AN_ALERT),
    **dict.fromkeys((*ENDINGS, Action.NO_THREAT), Told.NOTHING),
}


@dataclass(frozen=True)
class Group:
    """Partners who get the same words. One with no contacts is a step that will fail."""

    audience: Audience
    script: str
    contacts: list[Contact]
    purpose: str = ""
    level: PublicLevel | None = None
    zones: frozenset[int] = frozenset()  # those that they hear about, if not all
    had_alert: bool = False
    language: str = ""
    partner_groups: tuple[int, ...] = ()  # which may have wording of their own

    @property
    def label(self) -> str:
        return str(LABELS[self.audience])


@cache
def audience_of(attachment: str, role: str) -> Audience:
    if attachment != Attachment.A:
        return _BY_ATTACHMENT[attachment]
    return Audience(role) if role in ContactRole.values else Audience.OTHER_AUTHORITIES


def told(event: Event) -> dict[int, Told]:
    """What each partner is still acting on for the sake of this event, by their id."""
    family = [event, *event.joined()]
    topics, began = {each.topic for each in family}, min(each.opened_at for each in family)
    others = Q(GOOD_NEWS, payload__has_key=other_threats.NAMED, released_at__gte=began)
    releases = Release.objects.filter(Q(topic__in=topics, purpose__in=_LEAVES) | others)
    columns = "pk", "topic", "purpose", "asks", f"payload__{other_threats.NAMED}"
    found: dict[int, tuple[Told, str]] = {}
    for pk, topic, purpose, asks, named in releases.values_list(*columns):
        rows = Notification.objects.filter(release=pk).exclude(contact=None).order_by()
        is_over = asks == Asks.NOTHING
        if topic in topics:
            if purpose in ENDINGS:
                found = {contact: state for contact, state in found.items() if state[1] != topic}
            for contact, own in rows.values_list("contact", "purpose"):
                found[contact] = _left(own or purpose, found.get(contact, (Told.NOTHING,))[0], is_over), topic
        if is_over and topics.intersection(named or ()):  # their good news was held back for this event
            for contact, attachment in rows.values_list("contact", "attachment"):
                left = Told.AN_ALERT if purpose in ENDINGS and attachment != Attachment.C else Told.TO_WAIT
                found[contact] = max(left, found.get(contact, (left,))[0]), event.topic
    return {contact: state for contact, (state, _topic) in found.items() if state}


def _left(purpose: str, before: Told, is_over: bool) -> Told:
    """What a message leaves a partner with. One whose own zones are cleared first still hears the end."""
    if is_over:
        return Told.NOTHING
    left = _LEAVES.get(purpose, Told.NOTHING)
    return max(left, before) if left else Told.TO_WAIT


def partners_are_waiting(event: Event) -> bool:
    """Whether, with no alert in force, the last that some partner heard of a real event was to wait for more."""
    if event.mode != Mode.LIVE or event.is_alerting or not (waiting := told(event)):
        return False
    people = Contact.objects.active().exclude(attachment=Attachment.C)  # a device is stopped, and never waits
    return not waiting.keys().isdisjoint(people.values_list("pk", flat=True))


def groups_for(
    event: Event, country: Country, change: Change, setting: Setting, others: list[other_threats.Threat]
) -> list[Group]:
    """Whom an order addresses, in the protocol's order of priority."""
    line_for = cache(lambda partner: address(change, partner, setting))
    groups: dict[object, Group] = {}
    for contact, partner, member_of in _directory(event, others):
        if line := line_for(partner):
            language, had_alert = country.language_for(contact.language), partner.told == Told.AN_ALERT
            key = line, partner.zones, had_alert, language, member_of
            if key not in groups:
                groups[key] = Group(line.step, line.script, [], line.purpose, line.level, *key[1:])
            groups[key].contacts.append(contact)
    reached = {group.audience for group in groups.values()}
    empty = [Group(step, "", []) for step in expected(change, setting) if step not in reached]
    return sorted([*groups.values(), *empty], key=lambda group: _PRIORITY[group.audience])


def priority(contact: Contact) -> int:
    return _PRIORITY[audience_of(contact.attachment, contact.role)]


def _directory(event: Event, others: list[other_threats.Threat]) -> Iterator[tuple[Contact, Partner, tuple[int, ...]]]:
    heard, zones, groups = told(event), _ties(), _memberships()
    holds = [(other.position, told(other.event)) for other in others]
    partner_like = cache(Partner)
    for contact in sorted(Contact.objects.defer("created_at", "confirmed_at"), key=priority):  # dates are slow to load
        pk, audience = contact.pk, audience_of(contact.attachment, contact.role)
        own = zones.get(pk, frozenset())
        held = any(
            under.get(pk) == Told.AN_ALERT and position.top(own) >= PublicLevel.ADVISORY for position, under in holds
        )
        partner = partner_like(audience, own, heard.get(pk, Told.NOTHING), contact.retired_at is not None, held)
        yield contact, partner, groups.get(pk, ())


def _ties() -> dict[int, frozenset[int]]:
    zones = defaultdict(set)
    for table in (VulnerableArea.devices.through, VulnerableArea.partners.through):
        for contact, area in table.objects.values_list("contact_id", "vulnerablearea_id"):
            zones[contact].add(area)
    return {contact: frozenset(areas) for contact, areas in zones.items()}


def _memberships() -> dict[int, tuple[int, ...]]:
    groups: dict[int, tuple[int, ...]] = {}
    rows = PartnerGroup.members.through.objects.order_by("partnergroup_id")
    for contact, group in rows.values_list("contact_id", "partnergroup_id"):
        groups[contact] = (*groups.get(contact, ()), group)
    return groups
