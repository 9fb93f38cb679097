"""Locking a drill, and logging what is done to it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from contacts.models import Country, Staff
from drills.models import Drill
from logbook.log import record
from sop.locking import exclusive


@contextmanager
def locked(drill: Drill) -> Iterator[Country]:
    """Take the events' lock and reload the drill, so that it cannot start while a real bulletin is being filed."""
    with exclusive() as country:
        drill.refresh_from_db()
        yield country


def log(drill: Drill, action: str, summary: object, by: Staff | None = None, **detail: Any) -> None:
    """Use this for every log entry about a drill: it hides a surprise drill's entries from the officers."""
    topic = drill.event.topic if drill.event else drill.topic
    record(f"drill.{action}", summary, by=by, topic=topic, director_only=drill.is_secret, drill=drill.uid, **detail)
