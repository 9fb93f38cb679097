"""Stand-ins for the functions of `sop` that went by actions and areas, and not by positions."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.utils import translation
from django.utils.translation import gettext as _

from bulletins.model import Mode, severity
from contacts.models import Contact, Country, Staff, VulnerableArea
from dispatch.models import Release
from sop.console.preview import Preview, preview_of
from sop.deciding.decisions import enact
from sop.locking import Refused
from sop.models import ALERTS, Action, Bulletin, Decision, Event, State
from sop.rules import verdict as rules
from sop.rules.audience import DRILL_SCRIPTS, Audience, Told
from sop.rules.position import Order, PublicLevel
from sop.telling import fitting, last_word, messages
from sop.telling.audiences import Group, told
from sop.telling.drafts import Draft, draft
from sop.telling.partner_words import words_for
from sop.tracking import positions, verdicts

Areas = Sequence[Mapping[str, Any]]
UNDER_OTHER_ORDER = "under_other_order"


@dataclass(frozen=True)
class Verdict:
    sop: str = ""
    threat: str = ""
    level: str = ""
    first_arrival: datetime | None = None
    bulletin: Bulletin | None = None

    @property
    def severity(self) -> int:
        return severity(self.threat, self.level)


def weigh(source: str, bulletins: Iterable[Bulletin]) -> Verdict:
    by_id = {bulletin.pk: bulletin for bulletin in bulletins}
    found = verdicts.of(Event(source=source), by_id.values())
    basis = by_id[found.report.id] if found.report else None
    return Verdict(found.sop, found.threat, found.level, found.first_arrival, basis)


def _order(action: str, area_ids: Iterable[int], with_devices: bool = False) -> Order:
    return Order(action, frozenset(area_ids) if action == Action.EVACUATE_AREAS else None, with_devices=with_devices)


def _draft(event: Event, country: Country, action: str, areas: Areas, by: Staff | None = None) -> Draft:
    """Areas were given by id, or by name alone."""
    ids = dict(VulnerableArea.objects.values_list("name", "pk"))
    chosen = [area.get("id") or ids.get(area["name"]) for area in areas]
    return draft(event, country, _order(action, filter(None, chosen)), by=by)


def plan(event: Event, action: str, *, area_ids: Collection[int] = (), with_devices: bool = False) -> list[Group]:
    merged: dict[tuple[str, str], Group] = {}
    for group in draft(event, Country.current(), _order(action, area_ids, with_devices)).groups:
        merged.setdefault((group.audience, group.script), replace(group, contacts=[])).contacts.extend(group.contacts)
    return list(merged.values())


def preview(event: Event, country: Country, action: Action, areas: list[VulnerableArea]) -> Preview:
    return preview_of(event, country, _order(action, (area.pk for area in areas)))


def words(event: Event, country: Country, action: str, script: str, areas: Areas = ()) -> tuple[str, str]:
    drafted = _draft(event, country, action, areas)
    audience = next((each for each, key in DRILL_SCRIPTS.items() if key == script), Audience.AUTHORITIES)
    group = Group(audience, script, [], action, drafted.change.level, language=translation.get_language())
    said = words_for(drafted.statement, group, fitting.room())
    return said.short, said.full


def send(
    event: Event, country: Country, action: str, groups: Sequence[Group], *, by: Staff | None, areas: Areas = ()
) -> Release | None:
    drafted = _draft(event, country, action, areas, by)
    each = [replace(group, contacts=[one], language=one.language) for group in groups for one in group.contacts]
    vars(drafted)["groups"] = each
    return messages.send_draft(drafted)


def is_urgent(event: Event, action: str) -> bool:
    return messages.rings(draft(event, Country.current(), Order(action)))


def areas_for(event: Event, action: str, area_ids: Collection[int] | None) -> list[dict[str, Any]]:
    if action != Action.EVACUATE_AREAS:
        return []
    areas = draft(
        event, Country.current(), Order(action, None if area_ids is None else frozenset(area_ids))
    ).decision.areas
    if not areas:
        raise Refused(_("Choose at least one area to evacuate."))
    return list(areas)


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
    verdict = rules.Verdict(level=worded_as.level, first_arrival=worded_as.first_arrival) if worded_as else None
    order = _order(action, (area["id"] for area in areas), with_devices)
    return enact(draft(event, country, order, by=by, verdict=verdict), recommended=recommended, reason=reason)


def alerts_in_force(event: Event) -> list[Decision]:
    if positions.position_of(event).top() < PublicLevel.ADVISORY:
        return []
    run: list[Decision] = []
    for decision in event.decisions.public():
        run = [*run, decision] if decision.after.top() >= PublicLevel.ADVISORY else []
    return [decision for decision in run if decision.action in ALERTS]


def warned(event: Event) -> set[int]:
    return {pk for pk, state in told(event).items() if state == Told.AN_ALERT} if event.is_alerting else set()


def other_alerts(event: Event) -> QuerySet[Event]:
    return Event.objects.filter(mode=Mode.LIVE, state=State.ALERTING).exclude(pk=event.pk)


def another_threat_stands(event: Event) -> bool:
    return Event.objects.threats().exclude(pk=event.pk).exists()


def guarded(short: str, full: str) -> tuple[str, str]:
    lead = _("Other tsunami threat STILL STANDS.")
    return f"{lead} {short}", " ".join([lead, _("What follows is about another event only."), full])


def overtake_joined(event: Event, contacts: Collection[Contact | int], by: Staff | None) -> None:
    last_word.overtake(event, contacts, Action.STAND_BY, by)


def withdraw_keeping_in_force(event: Event, by: Staff | None) -> None:
    last_word.overtake(event, warned(event), Action.ALL_CLEAR, by)
