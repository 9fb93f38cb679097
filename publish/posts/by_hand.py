"""The step of posting a statement by hand. The log is the only record of a tick, as for the evacuation tasks."""

from datetime import timedelta

from django.utils.translation import gettext as _

from contacts.models import Staff
from logbook.log import record
from logbook.models import Entry
from publish.models import HandPosting, PostCause, PostChannel, PublicStatement
from publish.posts import currency, results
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


def due(statement: PublicStatement) -> str:
    """Where it is still to be posted by hand. A tick covers only the channels that had failed by then."""
    hand, tick = HandPosting.current(), tick_of(statement)
    failed = [each for each in _failed(statement) if each.pk not in covered(tick)]
    return ", ".join(map(str, [*failed, *([hand] if hand.is_on and not tick else [])]))


def covered(tick: Entry | None) -> list[int]:
    return list(tick.detail.get("channels", [])) if tick else []


def set_done(statement: PublicStatement, is_done: bool, *, by: Staff) -> None:
    """A tick belongs to its own statement, so a late one for a replaced statement leaves the newer still due."""
    failed = [channel.pk for channel in _failed(statement)]
    if is_done and not (HandPosting.current().is_on or failed):
        raise Refused(_("Posting by hand is switched off."))
    events = [statement.event] if statement.event else []
    with exclusive(*events) as country:
        places = due(statement)
        if not (places if is_done else tick_of(statement)):
            return
        words = _("Posted by hand to %(places)s: “%(text)s”") if is_done else _("Not posted after all: “%(text)s”")
        summary = words % {"places": places, "text": notice(statement, country.language).headline}
        action = TICKED if is_done else UNTICKED
        record(action, summary, by=by, topic=statement.topic, statement=statement.slug, channels=failed)
        for event in events:
            event.save()  # a new version, so that its consoles draw it again


def _failed(statement: PublicStatement) -> list[PostChannel]:
    return [each.channel for each in results.of(statement) if each.is_trouble]
