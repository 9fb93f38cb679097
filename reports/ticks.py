"""Ticking the evacuation tasks as they happen.

The log is the only record of a tick. So no form can overwrite one, and joined events bring theirs with their topics.
"""

from collections import defaultdict

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contacts.models import Staff
from logbook.log import record
from logbook.models import Entry
from reports.handbook_tasks import TASKS
from sop.locking import Refused, exclusive
from sop.models import ALERTS, Action, Decision, Event

TICKED, UNTICKED = "task.ticked", "task.unticked"
# The log knows the other three to the second.
TICKABLE = [key for key in TASKS if key not in ("felt", "received", "all_clear")]


def are_open(event: Event) -> bool:
    """From the first order to leave the sea, or a drill's messages, until the event is closed."""
    sent = Decision.objects.filter(action__in=(*ALERTS, Action.DRILL))
    return event.is_open and sent.filter(event__in=[event, *event.joined()]).exists()


def of(event: Event) -> dict[str, Entry]:
    """The first tick that stands, for each task that has one."""
    return {key: entries[0] for key, entries in _standing(event).items()}


def tick(event: Event, key: str, *, by: Staff) -> None:
    with exclusive(event):
        _check(event, key)
        if key not in _standing(event):
            record(TICKED, _("Done: %(task)s") % {"task": TASKS[key][0]}, by=by, topic=event.topic, task=key)
            event.save()  # a new version, so that its consoles draw it again


def untick(event: Event, key: str, *, by: Staff) -> None:
    with exclusive(event):
        _check(event, key)
        if undone := [entry.pk for entry in _standing(event).get(key, ())]:
            summary = _("Not done after all: %(task)s") % {"task": TASKS[key][0]}
            record(UNTICKED, summary, by=by, topic=event.topic, task=key, undoes=undone)
            event.save()


def _check(event: Event, key: str) -> None:
    if key not in TICKABLE:
        raise Refused(gettext_lazy("There is no such task to tick."))
    if not event.is_open:
        raise Refused(gettext_lazy("The event is closed. Enter the task's time in its report."))
    if not are_open(event):
        raise Refused(gettext_lazy("Tasks can be ticked once an alert has gone out."))


def _standing(event: Event) -> dict[str, list[Entry]]:
    """An undoing names its ticks, so that it takes none from an event that is joined later."""
    topics = [event.topic, *event.joined_topics()]
    entries = list(Entry.objects.filter(topic__in=topics, action__in=(TICKED, UNTICKED)))
    undone = {pk for entry in entries for pk in entry.detail.get("undoes", ())}
    standing = defaultdict(list)
    for entry in entries:
        if entry.action == TICKED and entry.pk not in undone:
            standing[entry.detail["task"]].append(entry)
    return dict(standing)
