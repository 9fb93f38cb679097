"""Whether a worker is running, and since when."""

import os
import socket
from collections.abc import Iterator
from datetime import datetime, timedelta

from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from core.models import WorkerRun
from core.notices import Notice

BEAT_SECONDS = 2
BREAK = timedelta(seconds=15)  # this long with no heartbeat is an outage
DEAD = timedelta(minutes=1)
KEPT = timedelta(days=30)


class Heartbeat:
    """Records regularly that one worker is running."""

    def __init__(self) -> None:
        self.name = f"{socket.gethostname()}:{os.getpid()}"
        self.run_id: int | None = None

    def beat(self) -> None:
        now = timezone.now()
        if self.run_id and WorkerRun.objects.filter(pk=self.run_id, seen_at__gte=now - BREAK).update(seen_at=now):
            return
        self.run_id = WorkerRun.objects.create(name=self.name, started_at=now, seen_at=now).pk
        WorkerRun.objects.filter(seen_at__lt=now - KEPT).delete()


def last_seen() -> datetime | None:
    return WorkerRun.objects.aggregate(last=Max("seen_at"))["last"]


def alive(within: timedelta = DEAD) -> bool:
    seen = last_seen()
    return seen is not None and timezone.now() - seen <= within


def running_since() -> datetime | None:
    """Since when at least one worker has been running without a break.

    Overlapping runs count as one period; a restart, however quick, begins a new one. If no worker has a recent
    heartbeat, the answer is now. It is None if no worker has ever run.
    """
    runs = list(WorkerRun.objects.order_by("-seen_at").values_list("started_at", "seen_at"))
    if not runs:
        return None
    since, latest = runs[0]
    now = timezone.now()
    if now - latest > BREAK:
        return now
    for started_at, seen_at in runs[1:]:
        if seen_at < since:
            break
        since = min(since, started_at)
    return since


def notices() -> Iterator[Notice]:
    if not alive(within=BREAK):
        yield Notice(
            _(
                "No worker is running, so no text or call is going out and no bulletin is being fetched. "
                "Telephone or radio the partners yourself, and ask the administrator to restart TWFP."
            ),
            grave=True,
        )
