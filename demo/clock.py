"""The demo's clock, which the story moves on so that hours pass in seconds.

It is the whole process's clock. So the countdown, the gauges, the log and the reports agree, and the product has no
second idea of time. To the product it is a computer whose clock steps forward.
"""

import os
import time
from contextlib import suppress
from datetime import timedelta

import time_machine
from django.conf import settings
from django.db.models import Max
from django.urls import reverse
from django.utils import timezone

from core.models import WorkerRun
from logbook.models import Entry
from publish import folder

JUST_WRITTEN = 5  # seconds


class Clock:
    def __init__(self) -> None:
        self.ahead = timedelta()
        self._journey: tuple[time_machine.travel, time_machine.Traveller] | None = None

    def forward(self, step: timedelta) -> None:
        if not settings.TWFP_DEMO:
            raise RuntimeError("Only the demo's clock may be moved.")
        # A heartbeat waits on the far side of the step, or the consoles would say that no worker is running.
        then = timezone.now() + step
        waiting = WorkerRun.objects.create(name="demo", started_at=then, seen_at=then)
        self._shift(step)
        _keep_beating()
        waiting.delete()

    def resume(self) -> None:
        """Go on from where an earlier run stopped, unless the real clock has caught up."""
        last = [Entry.objects.aggregate(at=Max("at"))["at"], WorkerRun.objects.aggregate(at=Max("seen_at"))["at"]]
        if (behind := max([timezone.now(), *filter(None, last)]) - timezone.now()) > timedelta():
            self._shift(behind)

    def reset(self) -> None:
        if self._journey:
            self._journey[0].stop()
            self._journey, self.ahead = None, timedelta()
            _keep_beating()

    def date_public_page(self) -> None:
        """The file system dates it by the real clock, and the readiness page would take that for a stale one."""
        page, now = folder.path_of(reverse("publish:status")), time.time()
        with suppress(FileNotFoundError):
            if self.ahead and abs(now - self.ahead.total_seconds() - page.stat().st_mtime) < JUST_WRITTEN:
                os.utime(page, (now, now))

    def _shift(self, step: timedelta) -> None:
        if self._journey is None:
            travel = time_machine.travel(time.time())
            self._journey = travel, travel.start()
        self._journey[1].shift(step)
        self.ahead += step


def _keep_beating() -> None:
    newest = WorkerRun.objects.exclude(name="demo").order_by("-pk").values("pk")[:1]
    WorkerRun.objects.filter(pk__in=newest).update(seen_at=timezone.now())


clock = Clock()
