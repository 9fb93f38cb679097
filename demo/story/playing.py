"""Beginning the story and its scenes, and the job that plays them."""

import math
import threading
from contextlib import suppress
from datetime import datetime, timedelta

from django.db.models import Max, Min
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletins.writer import write
from contacts.levels import LONGEST_BETWEEN_UPDATES
from contacts.models import Country, Staff
from demo import earthquakes, forecast
from demo.clock import clock
from demo.story import partners, progress
from demo.story.progress import Playing, Story
from demo.story.script import PACES, Scene, bulletin
from dispatch.models import Delivery, Status
from hazard.gauges import updating
from logbook.log import record
from publish import issuing
from sop.deciding.decisions import decide
from sop.locking import Refused, exclusive
from sop.models import Action, Bulletin, Event
from sop.receiving import intake
from sop.tracking import events

EVERY = 0.4  # seconds
# Held by whatever moves the story, so that a second press waits for the first, and a wipe for the job.
lock = threading.RLock()


def begin(by: Staff) -> Event:
    """A story that is under way goes on. One that lacks only its closing is closed, and a new one begun."""
    with lock:
        if story := progress.current():
            if not story.is_over:
                return story.event
            events.close(story.event, by=by)
        origin = earthquakes.play("large")
        event = next((each for each in Event.objects.open() if each.located and each.located.origin == origin), None)
        if event is None:
            raise Refused(gettext_lazy("The story's earthquake opened no event. Start the demo afresh, and try again."))
        with exclusive():
            record(progress.BEGUN, _("Began the demo's story"), by=by, topic=event.topic, origin=origin)
        return event


def play_next(event: Event, scene: str, by: Staff) -> None:
    """A press on a page that is out of date, or in a second browser, does nothing."""
    with lock, exclusive(event):
        story = progress.of(event)
        if not story or story.playing or story.waits or scene != story.next_scene:
            return
        pace = PACES[Scene(scene)]
        until = max(story.origin + timedelta(minutes=pace.ends), timezone.now() + timedelta(minutes=pace.least))
        record(progress.SCENE_BEGUN, _("Ran the demo's clock fast"), by=by, topic=event.topic, scene=scene, until=until)


def play() -> None:
    with lock:
        clock.date_public_page()
        if not (story := progress.current()):
            return
        partners.answer(story)
        partners.report_back(story)
        if story.playing and not _is_sending(story.event):
            _move_on(story, story.playing)


def _is_sending(event: Event) -> bool:
    """The clock waits for the outbox, or each step would look like a stall."""
    own = Delivery.objects.filter(notification__release__topic=event.topic, error="")
    return own.filter(status=Status.SENDING).exists() or own.filter(due_at__lte=timezone.now()).exists()


def _move_on(story: Story, playing: Playing) -> None:
    event, now = story.event, timezone.now()
    if now >= playing.until:
        _end(story, playing.scene)
        return
    if story.waits:
        return
    then = min(playing.until, now + timedelta(seconds=PACES[playing.scene].step))
    if event.update_remind_at and event.update_remind_at <= then and _update_the_public(event, playing.until):
        return
    if event.next_update and event.next_update <= then and playing.scene == Scene.FINAL:
        _send_bulletin(story, Scene.LOWER)  # the centre repeats itself every hour
    # Stop at the CAP message's renewal, which would otherwise be reported as late.
    renewal = event.cap_messages.filter(renew_at__gt=now).aggregate(at=Min("renew_at"))["at"]
    clock.forward(min(then, renewal or then) - now)
    # Their own jobs would come to these only after several more steps.
    issuing.sweep()
    if playing.scene == Scene.WAVE:
        updating.update(event)


def _update_the_public(event: Event, until: datetime) -> bool:
    """The alternate officer keeps the promise that falls due while the clock runs fast."""
    alternate = Staff.objects.filter(username="alternate", is_active=True).first()
    minutes = math.ceil((until - timezone.now()) / timedelta(minutes=1)) + Country.current().update_every
    if alternate:
        with suppress(Refused):
            update_in = min(minutes, LONGEST_BETWEEN_UPDATES)
            return bool(decide(event, Action.UPDATE, by=alternate, revision=event.revision, update_in=update_in))
    return False


def _end(story: Story, scene: Scene) -> None:
    partners.report_back(story)
    if scene == Scene.FINAL:
        updating.update(story.event)  # or the gauges would lack the last step's readings when the message comes
        _send_bulletin(story, scene)
    elif scene in (Scene.BULLETIN, Scene.LOWER):
        forecast.attach_to(_send_bulletin(story, scene))
    with exclusive():
        record(
            progress.SCENE_ENDED, _("The demo's clock is back at its usual speed"), topic=story.event.topic, scene=scene
        )


def _send_bulletin(story: Story, scene: Scene) -> Bulletin:
    number = (story.event.bulletins.aggregate(last=Max("number"))["last"] or 0) + 1
    text = write(bulletin(scene, story.origin, timezone.now().replace(second=0, microsecond=0), number))
    return intake.receive(text.encode(), route="demo", trusted=True, by=None)[0].bulletin
