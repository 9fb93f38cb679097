"""Who has acknowledged: the figures and the board that the console shows."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import Case, Count, Exists, Max, OuterRef, Q, QuerySet, When
from django.template.loader import render_to_string

from dispatch.console import panel
from dispatch.console.latest import releases_of
from dispatch.console.rows import render_rows
from dispatch.models import Delivery, Notification, Release, Status, Topic

ROWS = 25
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
    """The partners panel. Nothing in it is specific to a user, so it can be cached by stamp, language and `may_act`."""
    context = panel.context(topic, list(summed(releases_of(topic))))
    context |= {"may_act": may_act, "back": back, "answer_at": answer_at if may_act else ""}
    return render_to_string("dispatch/_board.html", context)


def render_newest(topic: str) -> str:
    """Every try of the topic's newest release, for a page that tests the way out."""
    release = summed(releases_of(topic)).first()
    rows = with_deliveries(Notification.objects.filter(release=release))[:ROWS]
    drawn = render_rows(release, rows, may_act=False, back="")
    return render_to_string("dispatch/_rows.html", {"release": release, "rows": drawn})


def summed(releases: QuerySet[Release]) -> QuerySet[Any]:
    silent = Q(notifications__acknowledged_at=None, notifications__withdrawn_at=None)
    red = Q(notifications__failed=True) | Q(notifications__by_hand_at__isnull=False)
    tried = Delivery.objects.main().filter(notification__release=OuterRef("pk")).exclude(status=Status.UNSENT)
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
