"""How far a story has come. It is read from the log and the event, so it is the same in any browser and any run."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from django.conf import settings

from bulletins.model import Threat
from demo.story.script import Scene
from dispatch.chasing import unseen
from logbook.models import Entry
from sop.models import ENDED, Event
from sop.rules.position import PublicLevel

BEGUN, SCENE_BEGUN, SCENE_ENDED = "demo.story_begun", "demo.scene_begun", "demo.scene_ended"


@dataclass(frozen=True)
class Playing:
    scene: Scene
    since: datetime
    until: datetime


@dataclass(frozen=True)
class Story:
    event: Event
    origin: datetime
    played: frozenset[Scene]
    unfinished: Playing | None

    @property
    def is_over(self) -> bool:
        return not self.event.is_open or self.event.state in ENDED

    @property
    def playing(self) -> Playing | None:
        return None if self.is_over or self.event.threat == Threat.PASSED else self.unfinished

    @property
    def is_evacuating(self) -> bool:
        return PublicLevel.of(self.event.public_level) == PublicLevel.WARNING

    @property
    def awaits_decision(self) -> bool:
        return bool(self.event.alarm_at or self.event.needs_decision)

    @cached_property
    def awaits_help(self) -> bool:
        return any(report.topic == self.event.topic and unseen.sounds(report) for report in unseen.waiting())

    @property
    def waits(self) -> bool:
        """The world stands still while the console has something for the visitor to do."""
        return self.awaits_decision or self.awaits_help

    @cached_property
    def next_scene(self) -> Scene | None:
        """It leaves out what the visitor has made needless, by deciding otherwise or sending a sample bulletin."""
        if self.is_over or self.event.threat == Threat.PASSED:
            return None
        needless = {
            Scene.BULLETIN: self.event.bulletins.filter(threat=Threat.THREATENED).exists(),
            Scene.REPORTS: not self.is_evacuating,
        }
        scenes = list(Scene)
        to_come = scenes[max(map(scenes.index, self.played), default=-1) + 1 :]
        return next((scene for scene in to_come if not needless.get(scene)), None)


def of(event: Event) -> Story | None:
    if not settings.TWFP_DEMO or event.is_rehearsal or event.merged_into_id:
        return None
    topics = [event.topic, *event.joined_topics()]
    origin, played, unfinished = None, set(), None
    for entry in Entry.objects.filter(topic__in=topics, action__in=(BEGUN, SCENE_BEGUN, SCENE_ENDED)):
        if entry.action == BEGUN:
            origin = datetime.fromisoformat(entry.detail["origin"])
        elif entry.action == SCENE_BEGUN:
            unfinished = Playing(Scene(entry.detail["scene"]), entry.at, datetime.fromisoformat(entry.detail["until"]))
        else:
            played.add(Scene(entry.detail["scene"]))
            unfinished = None
    return Story(event, origin, frozenset(played), unfinished) if origin else None


def current() -> Story | None:
    """The newest whose event is open."""
    return next(filter(None, map(of, Event.objects.open())), None)
