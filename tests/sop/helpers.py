"""Short ways to bring an event to some point."""

from datetime import UTC, datetime

import pytest
import time_machine
from django.utils import timezone

from bulletins.samples import sample
from dispatch.models import Notification, Release
from sop.deciding.decisions import decide
from sop.receiving.intake import read_waiting, receive
from sop.tracking.alarms import chase

NOW = datetime(2027, 3, 4, 7, 4, tzinfo=UTC)


@pytest.fixture
def clock():
    with time_machine.travel(NOW, tick=False) as traveller:
        yield traveller


def text(name, **kwargs):
    return sample(name, kwargs.pop("now", None) or timezone.now(), **kwargs)


def post(message, *, route="api", trusted=True, by=None):
    """Receive one bulletin's text, and give its receipt."""
    (receipt,) = receive(message.encode(), route=route, trusted=trusted, by=by)
    return receipt


def arrive(name, *, trusted=True, by=None, **kwargs):
    """Receive one of our samples, and give its event."""
    return post(text(name, **kwargs), trusted=trusted, by=by).bulletin.event


def confirm(event, action, by, **kwargs):
    event.refresh_from_db()
    return decide(event, action, by=by, revision=event.revision, **kwargs)


def told(release):
    return [row.organisation for row in Notification.objects.filter(release=release).order_by("position")]


def releases(event, purpose=None):
    """What went to partners, oldest first."""
    found = Release.objects.filter(topic=event.topic, to_staff=False).order_by("pk")
    return list(found.filter(purpose=purpose) if purpose else found)


def duty_alarms(event):
    return list(Release.objects.filter(topic=event.topic, to_staff=True).order_by("pk"))


def words(release, organisation):
    return Notification.objects.get(release=release, organisation=organisation)


def steps(event):
    """The outcome of each step of the checklist being worked."""
    return dict(event.checklists.last().steps.values_list("key", "outcome"))


def wait(clock, seconds):
    """Let time pass with a worker running."""
    for pause in [5] * (seconds // 5) + [seconds % 5]:
        clock.shift(pause)
        read_waiting()
        chase()


AUTHORITIES = ["Emergency Management", "Police Force", "Fire Service", "Defence Force"]
EVERYONE = [*AUTHORITIES, "Harbour siren", "National radio", "Mobile network", "Coast Guard"]
