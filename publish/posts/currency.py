"""Whether a statement may still be posted, by TWFP or by hand."""

from datetime import timedelta

from django.db.models import Max
from django.utils import timezone

from bulletins.model import Mode
from dispatch.releasing.holds import rehearsals_held
from publish.models import PostCause, PublicStatement
from publish.statements import own_words
from publish.statements.recording import NEWS_FOR
from sop.models import Decision, Event, State


def objection(statement: PublicStatement, life: timedelta = NEWS_FOR) -> PostCause | None:
    """Why it must not go now. Only THREAT can pass. An alert in force is never too old."""
    event = statement.event
    if statement.replaced_by() or (not statement.is_rehearsal and _is_overtaken(statement)):
        return PostCause.REPLACED
    if event and event.mode != statement.mode:
        return PostCause.REHEARSAL
    if statement.is_rehearsal and (rehearsals_held() or not (event and event.is_open)):
        return PostCause.REHEARSAL
    if own_words.are_down(statement):
        return PostCause.TAKEN_DOWN
    if not statement.sends or (statement.at < timezone.now() - life and not (event and event.in_force)):
        return PostCause.OLD
    if statement.settles and not statement.is_rehearsal and _new_threat(statement):
        return PostCause.THREAT
    return None


def _is_overtaken(statement: PublicStatement) -> bool:
    """A later public decision has been made, and its statement is not yet recorded."""
    recorded = PublicStatement.objects.aggregate(last=Max("decision"))["last"] or 0
    return Decision.objects.public().filter(pk__gt=recorded, at__gte=statement.at, event__mode=Mode.LIVE).exists()


def _new_threat(statement: PublicStatement) -> bool:
    """One that the public has not been told of, so that a late "all clear" would seem to be about it."""
    untold = (each for each in Event.objects.threats() if not each.in_force)
    return any(each.pk != statement.event_id or each.state == State.ASSESSING for each in untold)
