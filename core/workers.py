"""Whether a worker is running, since when, and whether its jobs succeed."""

import os
import socket
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from django.db.models import Max, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from core.models import WorkerRun
from core.notices import Notice
from core.timers import TIMERS

BEAT_SECONDS = 2
BREAK = timedelta(seconds=15)  # this long with no heartbeat is an outage
DEAD = timedelta(minutes=1)
KEPT = timedelta(days=30)
SLACK = timedelta(seconds=10)  # by which machines' clocks may differ; a time further ahead is from before a step back


class Heartbeat:
    """Records regularly that one worker is running."""

    def __init__(self) -> None:
        self.name = f"{socket.gethostname()}:{os.getpid()}"
        self.run_id: int | None = None

    def beat(self, stopped_jobs: Sequence[str] = ()) -> None:
        now = timezone.now()
        news = {"seen_at": now, "stopped_jobs": list(stopped_jobs)}
        if self.run_id and _runs().filter(pk=self.run_id, seen_at__gte=now - BREAK).update(**news):
            return
        self.run_id = WorkerRun.objects.create(name=self.name, started_at=now, **news).pk
        WorkerRun.objects.exclude(seen_at__range=(now - KEPT, now + SLACK)).delete()


def _runs() -> QuerySet[WorkerRun]:
    return WorkerRun.objects.filter(seen_at__lte=timezone.now() + SLACK)


def last_seen() -> datetime | None:
    return _runs().aggregate(last=Max("seen_at"))["last"]


def alive(within: timedelta = DEAD) -> bool:
    seen = last_seen()
    return seen is not None and timezone.now() - seen <= within


def running_since() -> datetime | None:
    """Since when at least one worker has been running without a break.

    Overlapping runs count as one period; a restart, however quick, begins a new one. If no worker has a recent
    heartbeat, the answer is now. It is None if no worker has ever run.
    """
    runs = list(_runs().order_by("-seen_at").values_list("started_at", "seen_at"))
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


def stopped_jobs(*, vital: bool = True) -> list[str]:
    """The jobs that no running worker is getting done: the vital ones, or else the others."""
    running = _runs().filter(seen_at__gte=timezone.now() - BREAK).values_list("stopped_jobs", flat=True)
    each = [set(names or ()) for names in running]
    names = set.intersection(*each) if each else set()
    return sorted(name for name in names if (name not in TIMERS or TIMERS[name].vital) == vital)


def notices() -> Iterator[Notice]:
    if not alive(within=BREAK):
        yield Notice(
            _(
                "No worker is running, so no text or call is going out and no bulletin is being fetched. "
                "Telephone or radio the partners yourself, and ask the administrator to restart TWFP."
            ),
            grave=True,
            with_call_list=True,
        )
    elif names := stopped_jobs():
        text = _(
            "Part of TWFP has stopped working (%(names)s), so bulletins, messages or alarms may be held up. "
            "Be ready to telephone or radio the partners yourself, and tell the administrator now."
        )
        yield Notice(text % {"names": ", ".join(names)}, grave=True, with_call_list=True)
    elif names := stopped_jobs(vital=False):
        text = _(
            "Our own estimates, earthquakes, gauges or map may be out of date (%(names)s). Warnings are not affected. "
            "Tell the administrator."
        )
        yield Notice(text % {"names": ", ".join(names)})
