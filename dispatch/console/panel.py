"""What the partners panel shows: the totals, those who need the officer, and then the rest as tiles.

However many partners there are, it reads the same few rows in the same few queries.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Case, Count, F, OuterRef, Q, QuerySet, Subquery, When, prefetch_related_objects
from django.db.models.functions import Coalesce

from bulletins.model import Mode
from dispatch.console import partner_reports
from dispatch.console.latest import AWAITED, TO_REACH, latest_messages
from dispatch.models import Notification, PartnerReport
from dispatch.models.reports import SETBACKS, Kind

MOST_ROWS = 3
MOST_PARTNERS = 14  # drawn by name, as rows and tiles together
_GIVE_WAY_TO_COUNTS = 4
_OPEN_RELEASES = 3
_MOST_NOTES, _OPEN_NOTES = 20, 3

Standing = Mapping[int, Sequence[PartnerReport]]


@dataclass(frozen=True)
class Partner:
    row: Notification
    reports: Sequence[PartnerReport]  # trouble first

    @property
    def in_trouble(self) -> bool:
        return any(report.is_trouble for report in self.reports)

    @property
    def state(self) -> str:
        if self.in_trouble or self.row.needs_officer:
            return "red"
        return "done" if self.row.acknowledged_at else "stopped" if self.row.withdrawn_at else "silent"

    @property
    def has_faults(self) -> bool:
        is_held_up = self.row.needs_officer and self.row.waits_in_our_queue
        return is_held_up or any(delivery.error for delivery in self.row.latest_deliveries)


def context(topic: str, releases: Sequence[Any]) -> dict[str, Any]:
    """`releases` are the topic's, newest first, from `board.summed`."""
    latest, standing = latest_messages(releases), _standing(topic)
    counts = _counts(latest)
    sums: Counter[str] = sum(counts.values(), Counter())
    current = [release for release in releases if release.pk in counts]
    if all(counts[release.pk]["total"] == release.total for release in current):  # as is usual, and quicker to read
        latest = Notification.objects.filter(release__in=current)
    room = MOST_PARTNERS if sums["total"] <= MOST_PARTNERS else MOST_PARTNERS - _GIVE_WAY_TO_COUNTS
    partners = _first(latest, standing, room, releases)
    rows = [partner for partner in partners[:MOST_ROWS] if partner.state == "red"]
    tiles = partners[len(rows) :]
    to_people = [release for release in releases if not release.webhooks_only]
    notes = _notes(to_people)
    return {
        "topic": topic,
        "sums": {name: sums[name] for name in ("acknowledged", "awaited", "to_reach", "not_left", "total")},
        "newest": next(iter(to_people), None),
        "current": current[:_OPEN_RELEASES],
        "earlier": [release for release in to_people if release not in current[:_OPEN_RELEASES]],
        "is_practice": any(release.mode == Mode.PRACTICE for release in current),
        "unsent": any(not release.tried and counts[release.pk]["to_reach"] for release in current),
        "rows": rows,
        "more": max(0, sums["to_reach"] - sum(partner.row.needs_officer for partner in rows)),
        "tiles": tiles,
        "faulty": [partner for partner in partners if partner.has_faults],
        "rest": _rest(sums, partners, standing) if sums["total"] > len(partners) else None,
        "notes": notes[:_OPEN_NOTES],
        "more_notes": notes[_OPEN_NOTES:],
    }


def _standing(topic: str) -> Standing:
    """Notes are left out, as they have a list of their own."""
    held = {
        partner: sorted(
            (report for report in reports if report.kind != Kind.NOTE),
            key=lambda report: (report.kind != Kind.NEED_HELP, not report.is_trouble, report.kind not in SETBACKS),
        )
        for partner, reports in partner_reports.standing([topic]).items()
    }
    return {partner: reports for partner, reports in held.items() if reports}


def _counts(latest: QuerySet[Notification]) -> dict[int, Counter[str]]:
    """By release."""
    groups = latest.order_by().values("release")
    counted = groups.annotate(
        total=Count("pk"),
        acknowledged=Count("acknowledged_at"),
        awaited=Count("pk", filter=AWAITED),
        to_reach=Count("pk", filter=TO_REACH),
        not_left=Count("pk", filter=AWAITED & Q(sent_at=None)),
    )
    return {group.pop("release"): Counter(group) for group in map(dict[str, Any], counted)}


def _first(latest: QuerySet[Notification], standing: Standing, room: int, releases: Sequence[Any]) -> list[Partner]:
    """The partners who most need to be seen."""
    worst = {partner: reports[0].kind for partner, reports in standing.items()}
    urgency = Case(
        When(contact__in=[partner for partner, kind in worst.items() if kind == Kind.NEED_HELP], then=0),
        When(contact__in=[partner for partner, kind in worst.items() if kind == Kind.SIREN_FAILED], then=1),
        When(TO_REACH, then=2),
        When(AWAITED, then=3),
        When(contact__in=list(worst)[:room], then=4),
        When(Q(acknowledged_at__isnull=False), then=5),
        default=6,
    )
    rows = list(latest.defer("short", "full").order_by(urgency.asc(), "position", "-release")[:room])
    prefetch_related_objects(rows, "deliveries")
    by_id = {release.pk: release for release in releases}
    for row in rows:
        row.release = by_id[row.release_id]
    return [Partner(row, [each for each in standing.get(row.contact_id or 0, ()) if _fits(each, row)]) for row in rows]


def _fits(report: PartnerReport, row: Notification) -> bool:
    """That an earlier message went on air says nothing of one that is still unanswered."""
    return bool(row.acknowledged_at) or report.kind not in (Kind.ON_AIR, Kind.SIREN_SOUNDED)


def _rest(sums: Counter[str], drawn: Sequence[Partner], standing: Standing) -> dict[str, Any]:
    """The counts that stand for the partners who are not drawn."""
    rows = [partner.row for partner in drawn]
    acknowledged = sums["acknowledged"] - sum(bool(row.acknowledged_at) for row in rows)
    awaited = sums["awaited"] - sum(not (row.acknowledged_at or row.withdrawn_at) for row in rows)
    total = sums["total"] - len(rows)
    others = standing.keys() - {row.contact_id for row in rows}
    kinds = Counter(kind for partner in others for kind in {report.kind for report in standing[partner]})
    return {
        "total": total,
        "acknowledged": acknowledged,
        "awaited": awaited,
        "stopped": total - acknowledged - awaited,
        "reports": [(kind.label, kinds[kind]) for kind in Kind if kinds[kind]],
    }


def _notes(releases: Sequence[Any]) -> list[Any]:
    """Newest first, but the officer's own "no answer" must not push aside what a partner has said."""
    noted = Notification.objects.filter(release__in=releases).exclude(note="")
    said_at = PartnerReport.objects.filter(notification=OuterRef("pk"), kind=Kind.NOTE).order_by("-pk").values("at")
    newest = Coalesce(Subquery(said_at[:1]), F("acknowledged_at")).desc(nulls_last=True)
    return list(noted.order_by(newest, "-pk").values("pk", "contact", "organisation", "note")[:_MOST_NOTES])
