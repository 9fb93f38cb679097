"""Reading what partners have reported, for the tiles, the timeline, the map and the situation report."""

from collections import defaultdict
from collections.abc import Iterable

from django.db.models import QuerySet

from dispatch.models import PartnerReport
from dispatch.models.reports import TAKES_BACK


def with_senders() -> QuerySet[PartnerReport]:
    """Newest first, each with its notification and release, less their long texts."""
    long = ("notification__short", "notification__full", "notification__release__payload")
    return PartnerReport.objects.select_related("notification__release", "by", "seen_by").defer(*long).order_by("-pk")


def of_topics(topics: Iterable[str]) -> list[PartnerReport]:
    """Every report and note, newest first."""
    return list(with_senders().filter(topic__in=list(topics)))


def standing(topics: Iterable[str]) -> dict[int, list[PartnerReport]]:
    """What still holds for each partner in the directory, by contact id, newest first. It includes their notes."""
    by_partner = defaultdict(list)
    for report in of_topics(topics):
        if report.notification.contact_id:
            by_partner[report.notification.contact_id].append(report)
    return {partner: held for partner, reports in by_partner.items() if (held := still_holding(reports))}


def still_holding(reports: list[PartnerReport]) -> list[PartnerReport]:
    """Of one partner's reports, newest first. One that only takes another back is left out with it."""
    return [
        report
        for place, report in enumerate(reports)
        if report.kind not in TAKES_BACK and not any(later.replaces(report) for later in reports[:place])
    ]
