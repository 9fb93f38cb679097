"""What partners have reported, zone by zone. Their own words stay off the map, which goes into reports."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import product

from django.utils.translation import gettext as _

from contacts.geometry import Point
from contacts.models import VulnerableArea
from dispatch.console.partner_reports import standing
from dispatch.models import PartnerReport
from dispatch.models.reports import Kind
from hazard.estimates.places import ZONE
from hazard.maps.layer import Key, Layer, Mark, time_text
from hazard.maps.our_coast import middle
from hazard.maps.scene import Scene

# Gravest first, which is the order in which they get room for a label.
SIGNS = {
    Kind.NEED_HELP: "SOS",
    Kind.SIREN_FAILED: "♪×",
    Kind.ZONE_CLEARED: "✓",
    Kind.SHELTER_OPEN: "⌂",
    Kind.SIREN_SOUNDED: "♪",
}


def reports(scene: Scene) -> Layer:
    if scene.event is None:
        return Layer()
    held = standing([scene.event.topic, *scene.event.joined_topics()])
    if not (found := [report for own in held.values() for report in own if report.kind in SIGNS]):
        return Layer()
    zones = {zone.pk: zone for zone in VulnerableArea.objects.all()}
    groups = defaultdict(list)
    for report, zone in _by_zone(found):
        groups[Kind(report.kind), zone].append(report)
    marks, rows = [], Counter[int | None]()
    for kind, pk in product(SIGNS, (*zones, None)):
        if group := groups.get((kind, pk)):
            rows[pk] += 1  # the zone's own sign comes first
            marks.append(_mark(kind, zones.get(pk or 0), group, rows[pk], scene))
    shown = {mark.look for mark in marks}
    unplaced = [mark.facts[1] for mark in marks if mark.look == _look(Kind.NEED_HELP) and not mark.at]
    return Layer(
        marks,
        [_("Reported"), _("Reported by"), _("Time")],
        [Key(_look(kind), sign, str(kind.label)) for kind, sign in SIGNS.items() if _look(kind) in shown],
        note=_("Each sign stands by its zone, and not at an exact place."),
        headline=_("Need help, not on the map: %(partners)s.") % {"partners": ", ".join(unplaced)} if unplaced else "",
    )


def _by_zone(found: list[PartnerReport]) -> Iterator[tuple[PartnerReport, int | None]]:
    """A siren speaks for all the zones that it covers. Any other report that names none needs a partner with one."""
    tied = defaultdict(list)
    partners = {report.notification.contact_id for report in found}
    for link in (VulnerableArea.devices.through, VulnerableArea.partners.through):
        for contact, zone in link.objects.filter(contact__in=partners).values_list("contact", "vulnerablearea"):
            tied[contact].append(zone)
    for report in found:
        own = tied[report.notification.contact_id]
        if report.zone_name:
            yield report, report.zone_id
        elif len(own) == 1 or (own and report.subject == Kind.SIREN_SOUNDED):
            yield from ((report, zone) for zone in own)
        else:
            yield report, None


def _mark(kind: Kind, zone: VulnerableArea | None, group: list[PartnerReport], row: int, scene: Scene) -> Mark:
    counts = [report.count for report in group if report.count is not None]
    said = PartnerReport(kind=kind, count=sum(counts) if counts else None).headline
    who = list(dict.fromkeys(report.organisation for report in group))
    facts = [said, ", ".join(who), time_text(max(report.at for report in group))]
    label = f"{said}: {who[0]}" if kind == Kind.NEED_HELP and not scene.in_review else said
    name = f"{zone.name if zone else _('No one zone')}: {kind.label}"
    return Mark(name, _look(kind), facts, _place(zone, scene) if zone else None, SIGNS[kind], label, row=row)


def _look(kind: Kind) -> str:
    return f"report report-{kind}"


def _place(zone: VulnerableArea, scene: Scene) -> Point | None:
    if zone.outline:
        return middle(zone.outline)
    for row in scene.places or ():
        if row.kind == ZONE and row.zone == zone.pk and row.longitude is not None and row.latitude is not None:
            return row.longitude, row.latitude
    return None
