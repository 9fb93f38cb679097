"""Reading what partners have reported, for the tiles, the timeline, the map and the situation report."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from django.db.models import QuerySet

from dispatch.models import PartnerReport
from dispatch.models.reports import SETBACKS, TAKES_BACK


def with_senders() -> QuerySet[PartnerReport]:
    """Newest first, each with its notification and release, less their long texts."""
    long = ("notification__short", "notification__full", "notification__release__payload")
    return PartnerReport.objects.select_related("notification__release", "by", "seen_by").defer(*long).order_by("-pk")


def of_topics(topics: Iterable[str]) -> list[PartnerReport]:
    """Every report and note, newest first."""
    return list(with_senders().filter(topic__in=list(topics)))


def standing(topics: Iterable[str]) -> dict[int, list[PartnerReport]]:
    """What still holds for each partner in the directory, by contact id, newest first, with notes and setbacks."""
    by_partner = defaultdict(list)
    for report in of_topics(topics):
        if report.notification.contact_id:
            by_partner[report.notification.contact_id].append(report)
    return {partner: held for partner, reports in by_partner.items() if (held := still_holding(reports, SETBACKS))}


def troubles(topics: Iterable[str]) -> list[PartnerReport]:
    """The calls for help and failed sirens that nobody has taken back."""
    return [report for held in standing(topics).values() for report in held if report.is_trouble]


def still_holding(reports: list[PartnerReport], keeping: Collection[str] = ()) -> list[PartnerReport]:
    """Of one partner's reports, newest first. One that takes another back is left out too, unless its kind is kept."""
    return [
        report
        for place, report in enumerate(reports)
        if (report.kind not in TAKES_BACK or report.kind in keeping)
        and not any(later.replaces(report) for later in reports[:place])
    ]
