"""What partners report, summed up by kind. Their own words are for staff."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from dispatch.models import PartnerReport
from reports.situation.facts import Facts
from reports.situation.phrases import Line, Section, clipped, listed

Kind = PartnerReport.Kind
TROUBLE_FIRST = (
    Kind.NEED_HELP,
    Kind.SIREN_FAILED,
    Kind.NOT_CLEARED,
    Kind.OFF_AIR,
    Kind.ZONE_CLEARED,
    Kind.SHELTER_OPEN,
    Kind.SIREN_SOUNDED,
    Kind.ON_AIR,
)
ROOM_FOR_NAMES = 100


def section(facts: Facts) -> Section:
    lines = list(_by_kind(facts)) or [Line("", _("No partner has reported from the field."))]
    if facts.told:
        counts = {"acknowledged": facts.acknowledged, "told": facts.told}
        lines.append(
            Line(_("Our latest message"), _("Acknowledged by %(acknowledged)d of %(told)d partners.") % counts)
        )
    return Section(_("What partners report"), lines)


def _by_kind(facts: Facts) -> Iterator[Line]:
    for kind in TROUBLE_FIRST:
        reports = [report for report in facts.reports if report.kind == kind]
        if not reports:
            continue
        names = sorted({_who(report) for report in reports})
        text = f"{listed(names, ROOM_FOR_NAMES)}."
        if counts := [report.count for report in reports if report.count is not None]:
            text += " " + _("People counted in shelters: %(count)d.") % {"count": sum(counts)}
        yield Line(f"{kind.label} ({len(names)})" if names[1:] else str(kind.label), text)


def _who(report: PartnerReport) -> str:
    name = clipped(report.organisation)
    return f"{name} ({clipped(report.zone_name, 40)})" if report.zone_name else name
