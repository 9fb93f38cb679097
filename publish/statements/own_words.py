"""The officer's words in a statement, which can leave the status page while the statement is still the newest."""

from django.db.models import Q
from django.utils import timezone

from bulletins.model import Mode
from publish.models import PublicStatement
from sop.models import Announcement, Event
from sop.tracking.nation import SHOWN_FOR


def of(statement: PublicStatement) -> str:
    """As they were typed. A real statement also carries those that an earlier one put on the page."""
    if not statement.is_rehearsal:
        return str(statement.words[0]["own_words"])
    if statement.announcement:
        return statement.announcement.text
    return statement.decision.message if statement.decision else ""


def are_down(statement: PublicStatement) -> bool:
    return have_left_the_page(of(statement), statement.event)


def have_left_the_page(text: str, event: Event | None) -> bool:
    """They were taken down, were replaced, or have had their time."""
    if not text:
        return False
    page = Q(event=event) if event and event.mode != Mode.LIVE else Q(event=None) | Q(event__mode=Mode.LIVE)
    last = Announcement.objects.filter(page, to_public=True, text=text).last()
    return last is not None and not (last.shown and last.at > timezone.now() - SHOWN_FOR)
