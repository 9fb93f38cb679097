"""What `dispatch` asks about events, to offer the right reports and to see that each reaches someone."""

from sop.models import Event
from sop.rules.position import PublicLevel
from sop.tracking import positions


def watched_topics() -> set[str]:
    return {topic for event in Event.objects.open() for topic in (event.topic, *event.joined_topics())}


def zones_to_clear(topic: str) -> set[int] | None:
    event = next((each for each in Event.objects.in_force() if each.topic == topic), None)
    if event is None:
        return None
    levels = positions.position_of(event).levels
    return {zone for zone, level in levels.items() if level >= PublicLevel.ADVISORY} or None
