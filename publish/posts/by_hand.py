"""The step of posting a statement by hand. The log is the only record of a tick, as for the evacuation tasks."""

from datetime import timedelta

from django.utils.translation import gettext as _

from contacts.models import Staff
from logbook.log import record
from logbook.models import Entry
from publish.models import HandPosting, PostCause, PublicStatement
from publish.posts import currency
from publish.statements.notices import notice
from sop.locking import Refused, exclusive

OFFERED_FOR = timedelta(hours=12)  # as long as the status page shows an officer's message
TICKED, UNTICKED = "post.by_hand", "post.by_hand_undone"


def objection(statement: PublicStatement) -> PostCause | None:
    return currency.objection(statement, OFFERED_FOR)


def tick_of(statement: PublicStatement) -> Entry | None:
    entries = Entry.objects.filter(topic=statement.topic, action__in=(TICKED, UNTICKED))
    last = entries.filter(detail__statement=statement.slug).last()
    return last if last and last.action == TICKED else None


def set_done(statement: PublicStatement, is_done: bool, *, by: Staff) -> None:
    """A tick belongs to its own statement, so a late one for a replaced statement leaves the newer still due."""
    hand = HandPosting.current()
    if not hand.is_on:
        raise Refused(_("Posting by hand is switched off."))
    events = [statement.event] if statement.event else []
    with exclusive(*events) as country:
        if is_done == bool(tick_of(statement)):
            return
        words = _("Posted by hand to %(places)s: “%(text)s”") if is_done else _("Not posted after all: “%(text)s”")
        summary = words % {"places": hand, "text": notice(statement, country.language).headline}
        record(TICKED if is_done else UNTICKED, summary, by=by, topic=statement.topic, statement=statement.slug)
        for event in events:
            event.save()  # a new version, so that its consoles draw it again
