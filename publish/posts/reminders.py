"""The lines that stay in an officer's sight while something is still to be posted, or deleted, by hand."""

from django.template.loader import render_to_string
from django.utils import translation

from contacts.models import Staff
from publish.models import PublicStatement
from publish.posts import by_hand, console, deleting
from publish.statements.notices import notice
from sop.models import Announcement, Event


def beside_event(event: Event, staff: Staff) -> str:
    """A real event's console also has what an earlier event left undone. A rehearsal's has only its own."""
    if not event.is_rehearsal:
        return when_idle(staff)
    statement = console.newest(rehearsal=True)
    deletions = [each for each in deleting.due() if each.message.event == event]
    return _drawn(statement if statement and statement.event == event else None, deletions, staff)


def when_idle(staff: Staff) -> str:
    return _drawn(console.newest(rehearsal=False), [each for each in deleting.due() if not each.is_rehearsal], staff)


def of_message(message: Announcement, staff: Staff) -> str:
    return _drawn(None, [each for each in deleting.due() if each.message == message], staff)


def _drawn(statement: PublicStatement | None, deletions: list[deleting.Deletion], staff: Staff) -> str:
    places = by_hand.due(statement) if statement else ""
    if statement and places and by_hand.objection(statement):
        places = ""
    if not (places or deletions):
        return ""
    context = {"statement": statement, "places": places, "deletions": deletions, "may_act": staff.may_act}
    if statement and places:
        context["name"] = notice(statement, translation.get_language()).level_name
    return render_to_string("publish/staff/_posts_due.html", context)
