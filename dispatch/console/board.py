"""Who has acknowledged: the figures and the board that the console shows."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import Case, Count, Exists, Max, OuterRef, Q, QuerySet, When, Window
from django.db.models.functions import RowNumber
from django.template.loader import render_to_string

from dispatch.console.rows import render_rows
from dispatch.models import Delivery, Notification, Release, Status, Topic

ROWS = 25
_OPEN_RELEASES = 3
_NOTES = 20
SILENT_FIRST = (
    Case(
        When(acknowledged_at__isnull=False, then=3),
        When(withdrawn_at__isnull=False, then=2),
        When(Q(failed=True) | Q(by_hand_at__isnull=False), then=0),
        default=1,
    ).asc(),
    "position",
)


@dataclass(frozen=True)
class Tally:
    total: int
    sent: int
    delivered: int
    acknowledged: int
    failed: int  # not acknowledged, and every delivery has failed so far
    last_acknowledged_at: datetime | None
    last_acknowledged_organisation: str
    all_acknowledged_at: datetime | None


def stamp(topic: str) -> str:
    """Changes whenever anything shown for the topic does."""
    return str(next(iter(Topic.objects.filter(name=topic).values_list("version", flat=True)), 0))


def tallies(topic: str) -> dict[tuple[int, str], Tally]:
    """The partners' progress, by release id and step."""
    notifications = Notification.objects.filter(
        release__topic=topic, release__to_staff=False, release__webhooks_only=False
    ).order_by()
    groups = list(
        notifications.values("release", "step").annotate(
            total=Count("pk"),
            sent=Count("sent_at"),
            delivered=Count("delivered_at"),
            acknowledged=Count("acknowledged_at"),
            unreached=Count("pk", filter=Q(failed=True, acknowledged_at=None)),
            last=Max("acknowledged_at"),
        )
    )
    latest = notifications.filter(acknowledged_at__in=[group["last"] for group in groups if group["last"]])
    names = {row[:3]: row[3] for row in latest.values_list("release", "step", "acknowledged_at", "organisation")}
    return {
        (group["release"], group["step"]): Tally(
            total=group["total"],
            sent=group["sent"],
            delivered=group["delivered"],
            acknowledged=group["acknowledged"],
            failed=group["unreached"],
            last_acknowledged_at=group["last"],
            last_acknowledged_organisation=names.get((group["release"], group["step"], group["last"]), ""),
            all_acknowledged_at=group["last"] if group["acknowledged"] == group["total"] else None,
        )
        for group in groups
    }


def render_board(topic: str, *, may_act: bool, back: str, answer_at: str = "") -> str:
    """The board's HTML. Nothing in it is specific to a user, so it can be cached by stamp, language and `may_act`."""
    releases = list(summed(Release.objects.filter(topic=topic, to_staff=False)).order_by("-pk"))
    releases = [release for release in releases if release.by_hand or not release.webhooks_only]
    newest = next((release for release in releases if not release.webhooks_only), None)
    # An older urgent release stays expanded while it is the latest message to a partner who has not acknowledged.
    shown = [release for release in releases if release == newest or (release.urgent and release.awaited)]
    shown = sorted(shown, key=lambda release: release.webhooks_only)[:_OPEN_RELEASES]
    place = Window(RowNumber(), partition_by="release", order_by=SILENT_FIRST)
    ranked = Notification.objects.filter(release__in=shown).annotate(place=place).filter(place__lte=ROWS)
    ids = list(ranked.order_by().values_list("pk", flat=True))
    rows = list(with_deliveries(Notification.objects.filter(pk__in=ids)))
    notes = Notification.objects.filter(release__in=releases).exclude(note="").order_by("-release", "-acknowledged_at")
    context = {
        "sections": [
            (
                release,
                render_rows(release, (row for row in rows if row.release_id == release.pk), may_act=may_act, back=back),
            )
            for release in shown
        ],
        "earlier": [release for release in releases if release not in shown],
        "notes": notes.values("pk", "contact", "organisation", "note")[:_NOTES],
        "answer_at": answer_at if may_act else "",
        "row_limit": ROWS,
        "back": back,
    }
    return render_to_string("dispatch/_board.html", context)


def summed(releases: QuerySet[Release]) -> QuerySet[Any]:
    silent = Q(notifications__acknowledged_at=None, notifications__withdrawn_at=None)
    red = Q(notifications__failed=True) | Q(notifications__by_hand_at__isnull=False)
    tried = Delivery.objects.filter(notification__release=OuterRef("pk")).exclude(status=Status.UNSENT)
    return releases.defer("payload", "ladder").annotate(
        total=Count("notifications"),
        sent=Count("notifications__sent_at"),
        delivered=Count("notifications__delivered_at"),
        acknowledged=Count("notifications__acknowledged_at"),
        awaited=Count("notifications", filter=silent),
        by_hand=Count("notifications", filter=silent & red),
        tried=Exists(tried),
    )


def with_deliveries(notifications: QuerySet[Notification]) -> QuerySet[Notification]:
    return notifications.defer("short").order_by(*SILENT_FIRST).prefetch_related("deliveries")
