"""The officer's notes on an event. They are kept in the log alone, so none can be changed or lost."""

from datetime import timedelta

from django.utils import timezone

from contacts.models import Staff
from logbook.log import record
from logbook.models import Entry
from sop.locking import exclusive
from sop.models import Event

ACTION = "event.noted"
LONGEST = 500
_SENT_AGAIN_WITHIN = timedelta(minutes=1)


def add(event: Event, text: str, by: Staff) -> None:
    """The same words twice running are one note: the first answer may have been lost on its way."""
    with exclusive(event):
        last = Entry.objects.filter(topic=event.topic, action=ACTION, at__gt=timezone.now() - _SENT_AGAIN_WITHIN).last()
        if last is None or (last.summary, last.actor) != (text, str(by)):
            record(ACTION, text, by=by, topic=event.topic)
            event.save()  # which gives it a new version, so that its consoles draw it again
