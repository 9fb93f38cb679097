"""Who is told of each decision, by which script, in the protocol's order of priority."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from bulletins.model import Mode
from contacts.models import Attachment, Contact, ContactRole, VulnerableArea
from dispatch.models import Notification, Release
from sop.models import ALERTS, ENDINGS, Action, Decision, Event, State
from sop.protocol.steps import Audience

HEADS_UP, HEADS_UP_UNDER_ALERT = "heads_up", "heads_up_under_alert"
GET_READY = (HEADS_UP, Action.STAND_BY)
UNDER_OTHER_ORDER = "under_other_order"  # the script in their place, for a partner under another event's order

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
_EACH_AUTHORITY = (Audience.DMO, Audience.POLICE, Audience.FIRE, Audience.DEFENCE, Audience.OTHER_AUTHORITIES)
_BY_ATTACHMENT: dict[str, Audience] = {
    Attachment.C: Audience.DEVICES,
    Attachment.D: Audience.MEDIA,
    Attachment.E: Audience.CELL,
}


def _everyone(authorities: str, devices: str, media: str, mariners: str) -> dict[Audience, str]:
    return {
        Audience.AUTHORITIES: authorities,
        Audience.DEVICES: devices,
        Audience.MEDIA: media,
        Audience.CELL: media,
        Audience.COAST_GUARD: mariners,
    }


_EVACUATION = _everyone("evacuate_authorities", "evacuate_devices", "F", "G")
_DRILL = _everyone("drill_notice", "drill_notice", "I", "J")
_SCRIPTS: dict[str, dict[Audience, str]] = {
    HEADS_UP: {Audience.AUTHORITIES: HEADS_UP},
    HEADS_UP_UNDER_ALERT: {Audience.AUTHORITIES: HEADS_UP_UNDER_ALERT},
    Action.NO_THREAT: dict.fromkeys(_EACH_AUTHORITY, "no_threat"),
    Action.STAND_BY: {Audience.AUTHORITIES: "stand_by"},
    Action.CLEAR_BEACHES: _everyone("clear_authorities", "clear_devices", "clear_media", "clear_mariners"),
    Action.EVACUATE_AREAS: _EVACUATION,
    Action.EVACUATE_ALL: _EVACUATION,
    Action.REPORT_FINAL: {Audience.DMO: "final_report"},
    Action.REPORT_TEST: dict.fromkeys(_EACH_AUTHORITY, "test_report"),
    Action.DRILL: dict.fromkeys(_EACH_AUTHORITY, "drill_notice")
    | {audience: script for audience, script in _DRILL.items() if audience != Audience.AUTHORITIES},
    Action.NO_CHANGE: {},
    Action.ALL_CLEAR: _everyone("all_clear", "all_clear", "all_clear_media", "all_clear_mariners"),
    Action.RETRACTION: _everyone("retraction", "retraction", "retraction", "retraction"),
}


@dataclass(frozen=True)
class Group:
    audience: Audience
    script: str
    contacts: list[Contact]

    @property
    def label(self) -> str:
        return str(LABELS[self.audience])


@cache
def audience_of(attachment: str, role: str) -> Audience:
    if attachment != Attachment.A:
        return _BY_ATTACHMENT[attachment]
    return Audience(role) if role in ContactRole.values else Audience.OTHER_AUTHORITIES


def alerts_in_force(event: Event) -> list[Decision]:
    """The alert and its updates, oldest first."""
    if not event.is_alerting:
        return []
    alerts = list(event.decisions.filter(action__in=ALERTS))
    return alerts[max(index for index, alert in enumerate(alerts) if not alert.is_update) :]


def warned(event: Event) -> set[int]:
    """The ids of the partners who were sent the alert in force."""
    releases = [alert.release_id for alert in alerts_in_force(event)]
    if not releases:
        return set()
    return set(
        Notification.objects.filter(release__in=releases).exclude(contact=None).values_list("contact", flat=True)
    )


def other_alerts(event: Event) -> QuerySet[Event]:
    return Event.objects.filter(mode=Mode.LIVE, state=State.ALERTING).exclude(pk=event.pk)


def authorities_are_waiting(event: Event) -> bool:
    """Whether the last that they heard of a real event was to get ready or to stand by."""
    if event.mode != Mode.LIVE or event.is_alerting:
        return False
    said = Release.objects.filter(
        topic__in=[event.topic, *event.joined_topics()],
        purpose__in=[*GET_READY, *ALERTS, Action.NO_THREAT, *ENDINGS],
    )
    if said.values_list("purpose", flat=True).last() not in GET_READY:
        return False
    return any(group.contacts for group in plan(event, Action.NO_THREAT))


def plan(event: Event, action: str, *, area_ids: Collection[int] = (), with_devices: bool = False) -> list[Group]:
    """The groups that an action addresses. One with no contacts is a step that will fail."""
    already = warned(event)
    ending = action in ENDINGS
    # Whoever was warned hears every update and the ending, even if retired since.
    follows_alert = ending or action in ALERTS
    listed: dict[Audience, list[Contact]] = defaultdict(list)
    for contact in Contact.objects.defer("created_at", "confirmed_at"):  # dates are slow to load
        if (follows_alert and contact.pk in already) or not (ending or contact.retired_at):
            listed[audience_of(contact.attachment, contact.role)].append(contact)
    groups = []
    for audience, script in _SCRIPTS[action].items():
        parts = _EACH_AUTHORITY if audience == Audience.AUTHORITIES else (audience,)
        members = [contact for part in parts for contact in listed[part]]
        if audience == Audience.DEVICES and action == Action.EVACUATE_AREAS:
            elsewhere = _devices_elsewhere(area_ids) - already
            members = [device for device in members if device.pk not in elsewhere]
        optional = ending or audience == Audience.OTHER_AUTHORITIES
        if audience == Audience.DEVICES and action == Action.CLEAR_BEACHES and not with_devices:
            members, optional = [device for device in members if device.pk in already], True
        if event.mode in (Mode.DRILL, Mode.EXERCISE):
            script = _DRILL.get(audience, "drill_notice")  # a real script must never leave in a rehearsal
        if members or not optional:
            groups.append(Group(audience, script, members))
    return _sparing_those_under_order(event, groups) if action in GET_READY and event.mode == Mode.LIVE else groups


def _sparing_those_under_order(event: Event, groups: list[Group]) -> list[Group]:
    ordered = {pk for other in other_alerts(event) for pk in warned(other)}
    parts = []
    for group in groups:
        under = [contact for contact in group.contacts if contact.pk in ordered]
        if under:
            parts.append(Group(group.audience, UNDER_OTHER_ORDER, under))
        if len(under) < len(group.contacts) or not under:
            parts.append(Group(group.audience, group.script, [one for one in group.contacts if one.pk not in ordered]))
    return parts


def _devices_elsewhere(area_ids: Collection[int]) -> set[int]:
    """Devices known to cover only other areas. One that is tied to no area always sounds."""
    covers = list(VulnerableArea.devices.through.objects.values_list("contact_id", "vulnerablearea_id"))
    return {device for device, _area in covers} - {device for device, area in covers if area in area_ids}
