"""The story's one line on the console. It has no button while the console has one for the visitor to press."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from bulletins.model import Threat
from contacts.models import Country, Role, Staff
from demo.story.progress import Story
from demo.story.script import Scene
from dispatch.models import Notification
from sop.deciding.all_clear import grounds
from sop.models import State

CHAPTERS = 7
EARTHQUAKE, WARNING, REPORTS, WAVE, STEP_DOWN, ALL_CLEAR, REPORT = range(1, CHAPTERS + 1)
_CHAPTER_OF = dict(zip(Scene, (EARTHQUAKE, REPORTS, WAVE, STEP_DOWN, ALL_CLEAR), strict=True))


@dataclass(frozen=True)
class Button:
    label: str
    url: str
    posts: bool = True


@dataclass(frozen=True)
class Line:
    text: str
    button: Button | None = None
    chapter: int | None = None
    is_running: bool = False


def become(role: str, event_id: int) -> Button:
    label = _("Sign in as the Director") if role == Role.DIRECTOR else _("Sign in as the duty officer")
    return Button(label, f"{reverse('demo:sign_in')}?role={role}&event={event_id}")


def line(story: Story, user: Staff) -> Line:
    chapter, text, button = _stage(story, user)
    if not user.may_act and chapter != REPORT:
        button = become(Role.OFFICER, story.event.pk)
    return Line(text, button, chapter, is_running=bool(story.playing and not story.waits))


Stage = tuple[int, str, Button | None]


def _stage(story: Story, user: Staff) -> Stage:
    event = story.event
    if not event.is_open:
        again = Button(_("Play the story again"), reverse("demo:begin")) if user.may_act else None
        return REPORT, _("The event is closed, and that is the end of the story."), again
    if story.is_over or (event.threat == Threat.PASSED and not event.is_alerting and not story.awaits_decision):
        ended = _("The all clear is out.") if event.state == State.ALL_CLEAR else _("No alert is in force.")
        report = Button(_("Open the situation report"), reverse("reports:situation", args=[event.pk]), posts=False)
        return REPORT, " ".join([ended, _("The Prime Minister wants one page on what happened.")]), report
    if event.threat == Threat.PASSED:
        return _all_clear(story, user)
    if story.awaits_decision:
        return _decision(story, user)
    if story.awaits_help:
        chapter = WAVE if Scene.WAVE in story.played else REPORTS
        return chapter, _("A partner is in trouble. Read the alarm at the top, and press “Seen”."), None
    if story.playing:
        return _CHAPTER_OF[story.playing.scene], _while_playing(story.playing.scene), None
    return _between_scenes(story)


def _decision(story: Story, user: Staff) -> Stage:
    event = story.event
    follow = _("Press the large button, and confirm what it recommends.")
    if event.alarm_at:
        follow = _("Take the event with the large button.")
    if story.next_scene == Scene.BULLETIN:
        return EARTHQUAKE, " ".join([_("A great earthquake, and no word yet from the warning centre."), follow]), None
    if Scene.LOWER in story.played and not story.playing:
        fallen = _("The centre has lowered its forecast.")
        if story.is_evacuating and not (event.alarm_at or user.may_give_all_clear):
            text = " ".join([fallen, _("Only the Director may step a warning down.")])
            return STEP_DOWN, text, become(Role.DIRECTOR, event.pk)
        return STEP_DOWN, f"{fallen} {follow}", None
    if story.played - {Scene.BULLETIN} or story.playing:
        chapter = _CHAPTER_OF[story.playing.scene] if story.playing else max(map(_CHAPTER_OF.__getitem__, story.played))
        return chapter, _("The console needs you. Deal with its large button, and the story goes on."), None
    coming = _("The centre says that waves are on their way here.")
    return WARNING, f"{coming} {follow}", None


def _while_playing(scene: Scene) -> str:
    return {
        Scene.BULLETIN: _("The warning centre is working out its forecast."),
        Scene.REPORTS: _("Partners report from their links. Watch the map and the timeline."),
        Scene.WAVE: _("The wave is crossing the sea. Watch the countdown and the gauges."),
        Scene.LOWER: _("The warning centre is reading the gauges."),
        Scene.FINAL: _("Three hours pass, and the waves die away."),
    }[scene]


def _between_scenes(story: Story) -> Stage:
    scene = story.next_scene or Scene.FINAL

    def stage(chapter: int, text: str, label: str) -> Stage:
        return chapter, text, Button(label, reverse("demo:next", args=[story.event.pk, scene]))

    if scene == Scene.BULLETIN:
        return stage(EARTHQUAKE, _("Now you wait for the warning centre."), _("Next: its bulletin"))
    if scene == Scene.REPORTS:
        told = Notification.objects.filter(release__topic=story.event.topic, release__to_staff=False)
        text = _("The warning is out, and every partner has it.")
        if told.filter(acknowledged_at=None, withdrawn_at=None).exists():
            text = _("The warning is out. Two partners will not answer: reach them from the call list.")
        return stage(WARNING, text, _("Next: reports come in"))
    if scene == Scene.WAVE:
        text = _("People are leaving the coast. Tick the evacuation tasks as they are done.")
        if not story.is_evacuating:
            text = _("You have ordered no evacuation, so no reports come in. The wave comes all the same.")
        return stage(REPORTS, text, _("Next: the wave"))
    if scene == Scene.LOWER:
        text = _("The gauges show the wave. On our coast it is under 1 m (3 ft), far less than was forecast.")
        return stage(WAVE, text, _("Next: a new forecast"))
    text = _("The sea stays dangerous for hours, until the centre's final message.")
    return stage(STEP_DOWN, text, _("Next: three hours later"))


def _all_clear(story: Story, user: Staff) -> Stage:
    event, final = story.event, _("The final message has come.")
    if event.alarm_at:
        return ALL_CLEAR, " ".join([final, _("Take the event with the large button.")]), None
    if event.needs_decision and not (user.is_director and event.is_alerting):
        return ALL_CLEAR, " ".join([final, _("Press the large button, and confirm what it recommends.")]), None
    if not user.may_give_all_clear:
        return ALL_CLEAR, _("The alert stands until the Director gives the all clear."), become(Role.DIRECTOR, event.pk)
    if grounds(event, Country.current()).is_early:
        return ALL_CLEAR, _("Two quiet hours have not passed, so the all clear asks for a reason. Type any."), None
    return ALL_CLEAR, _("The sea has been quiet for two hours. Give the all clear with the large button."), None
