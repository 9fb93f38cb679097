"""What `dispatch` asks about events, to word messages, offer the right reports and see that each reaches someone."""

from dispatch.models import Release
from sop.models import Decision, Event
from sop.rules.position import PublicLevel
from sop.telling.wording import sentence
from sop.tracking import positions


def watched_topics() -> set[str]:
    return {topic for event in Event.objects.open() for topic in (event.topic, *event.joined_topics())}


def zones_to_clear(topic: str) -> set[int] | None:
    event = next((each for each in Event.objects.in_force() if each.topic == topic), None)
    if event is None:
        return None
    levels = positions.position_of(event).levels
    return {zone for zone, level in levels.items() if level >= PublicLevel.ADVISORY} or None


def own_words(release: Release) -> str:
    return sentence(Decision.objects.filter(release=release).values_list("message", flat=True).first() or "")
