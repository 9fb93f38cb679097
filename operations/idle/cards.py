"""The idle console's panels. They are drawn every two seconds, and staff of one role share them."""

from django.conf import settings
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from contacts.models import Staff
from drills.models import Drill, DrillState
from operations.handing_over import duty
from operations.idle import links
from operations.idle.links import Health, Link
from operations.models import HandOverNote
from sop.models import Bulletin

MOST_LINKS = 4


def on_duty(_user: Staff) -> str:
    context = {"duty": duty.current(), "has_note": HandOverNote.objects.filter(taken_at=None).exists()}
    return render_to_string("operations/_idle_duty.html", context)


def routes_in(_user: Staff) -> str:
    by_hand = _("A bulletin arrives only if someone enters it by hand.")
    why = _("The demo reads no mailbox, folder or feed.") if settings.TWFP_DEMO else by_hand
    found = links.routes_in() or [Link(_("Mailbox, folder or feed"), Health.UNSET, why)]
    return _links("idle-routes", _("Routes in"), found)


def channels_out(_user: Staff) -> str:
    return _links("idle-channels", _("Channels out"), links.channels_out())


def _links(card: str, heading: str, found: list[Link]) -> str:
    rest = found[MOST_LINKS:]
    counts = [(health.label, sum(link.health == health for link in rest)) for health in Health]
    context = {"id": card, "heading": heading, "links": found[:MOST_LINKS], "rest": [row for row in counts if row[1]]}
    return render_to_string("operations/_idle_links.html", context)


def last_bulletin(_user: Staff) -> str:
    """Not one of a drill of our own, which says nothing about the routes in."""
    bulletin = Bulletin.objects.filter(scope="").defer("text").last()
    return render_to_string("operations/_idle_bulletin.html", {"bulletin": bulletin})


def next_drill(_user: Staff) -> str:
    """A surprise drill is left out for the Director too, whose screen may be the one on the wall."""
    drill = Drill.objects.visible_to(None).national().filter(state=DrillState.SCHEDULED).first()
    return render_to_string("operations/_idle_drill.html", {"drill": drill})
