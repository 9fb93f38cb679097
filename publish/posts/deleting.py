"""Words that an officer has taken down stay wherever they were posted, until someone deletes them there."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from contacts.models import Staff
from logbook.log import record
from logbook.models import Entry
from publish.models import HandPosting, PostChannel, PublicStatement
from publish.statements import own_words
from sop.locking import exclusive
from sop.models import Announcement
from sop.tracking.nation import SHOWN_FOR

ASKED_FOR = timedelta(hours=12)
TAKEN_DOWN, DELETED = "message.taken_down", "post.deleted"


@dataclass(frozen=True)
class Deletion:
    message: Announcement
    places: str

    @property
    def is_rehearsal(self) -> bool:
        return bool(self.message.event and self.message.event.is_rehearsal)


def due() -> list[Deletion]:
    entries = Entry.objects.filter(action__in=(TAKEN_DOWN, DELETED), at__gt=timezone.now() - ASKED_FOR)
    last = {entry.detail.get("message"): entry.action for entry in entries}
    ids = [pk for pk, action in last.items() if pk and action == TAKEN_DOWN]
    messages = Announcement.objects.filter(pk__in=ids).select_related("event")
    return [Deletion(message, places) for message in messages if (places := _places(message))]


def set_done(message: Announcement, *, by: Staff) -> None:
    events = [message.event] if message.event else []
    with exclusive(*events):
        if deletion := next((each for each in due() if each.message == message), None):
            values = {"places": deletion.places, "text": message.text}
            summary = _("Deleted by hand from %(places)s: “%(text)s”") % values
            record(DELETED, summary, by=by, topic=message.topic, message=message.pk)
            for event in events:
                event.save()  # a new version, so that its consoles draw it again


def _places(message: Announcement) -> str:
    """A try that got no answer may have been published, and an officer may have posted without ticking."""
    if not own_words.have_left_the_page(message.text, message.event):  # they have been put up again
        return ""
    event, hand = message.event, HandPosting.current()
    is_rehearsal = bool(event and event.is_rehearsal)
    near = Q(event=event) if is_rehearsal else Q(at__gt=message.at - SHOWN_FOR)
    statements = PublicStatement.objects.of_sort(rehearsal=is_rehearsal).filter(near)
    carrying = [each for each in statements if own_words.of(each) == message.text]
    channels = PostChannel.objects.filter(posts__statement__in=carrying, posts__attempts__gt=0).distinct()
    return ", ".join(map(str, [*channels, *([hand] if hand.is_on and carrying else [])]))
