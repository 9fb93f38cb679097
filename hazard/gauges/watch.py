"""The stations being watched, and what each shows."""

from dataclasses import dataclass
from datetime import datetime

from sop.models import Event


@dataclass(frozen=True)
class Watched:
    name: str
    latitude: float
    longitude: float
    state: str  # "wave", "quiet", "doubtful" or "no_data"
    summary: str  # in the reader's language
    expected: datetime | None  # by the event's clock
    made_up: bool


def for_event(event: Event) -> list[Watched]:
    return []


def for_idle() -> list[Watched]:
    return []
