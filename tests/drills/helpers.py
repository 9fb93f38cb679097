from datetime import timedelta

from django.utils import timezone

from bulletins.model import Mode
from drills import planning, running
from drills.models import Drill, Trigger
from drills.sweep import sweep
from logbook.models import Entry


def plan(by, *, minutes=60, **fields):
    """A drill, or with `scenario` an exercise, due in so many minutes."""
    mode = Mode.EXERCISE if fields.get("scenario") else Mode.DRILL
    fields = {"title": "Test of the system", "mode": mode} | fields
    return planning.add(Drill(scheduled_at=timezone.now() + timedelta(minutes=minutes), **fields), by=by)


def begin(by, **fields):
    drill = plan(by, trigger=Trigger.HAND, **fields)
    running.start(drill, by=by)
    return fresh(drill)


def fresh(drill):
    return Drill.objects.get(pk=drill.pk)


def wait(clock, minutes):
    """Time passes with the server up."""
    for _minute in range(minutes):
        clock.shift(timedelta(minutes=1))
        sweep()


def numbers(drill):
    return list(fresh(drill).event.bulletins.values_list("number", flat=True))


def logged(action):
    return list(Entry.objects.filter(action=action))
