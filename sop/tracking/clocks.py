"""The clock that an event's bulletins go by. An exercise's can run fast, skip ahead or stand still.

Compare a time from a bulletin with this clock. How long people take is always by the real one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils import timezone

from sop.models import Event


@dataclass(frozen=True)
class Clock:
    """It showed `showed` at the real time `at`. With neither, it is the real clock."""

    showed: datetime | None = None
    at: datetime | None = None
    speed: int = 1

    def now(self) -> datetime:
        now = timezone.now()
        return self.showed + max(now - (self.at or now), timedelta()) * self.speed if self.showed else now

    def as_real(self, moment: datetime) -> datetime:
        """The real time that is as far off as `moment` is by this clock."""
        return timezone.now() + (moment - self.now()) if self.showed else moment


REAL = Clock()
sources: list[Callable[[Event], Clock | None]] = []  # the drills app, which lies above this one, adds its own


def of(event: Event) -> Clock:
    found = (source(event) for source in sources) if event.is_rehearsal else ()
    return next(filter(None, found), REAL)
