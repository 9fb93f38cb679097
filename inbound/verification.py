"""Whether a mailbox's settings verify PTWC's mail. Unverified mail fires no standing order."""

from django.db.models import BinaryField
from django.db.models.functions import Substr

from inbound.models import Route
from inbound.sources import senders

JUDGED = 3  # so that one forgery among good mail does not condemn the mailbox


def latest_doubts(route: Route) -> list[str]:
    """Why each of the latest filed messages would be unverified, newest first, with "" for one that would be trusted.

    They are judged by today's settings, so a correction shows at once and not at PTWC's next message.
    """
    finds = route.finds.exclude(submission=None)
    if route.moved_at:
        finds = finds.filter(found_at__gte=route.moved_at)
    beginning = Substr("submission__raw", 1, senders.MAX_HEADER_BYTES, output_field=BinaryField())
    return [
        senders.doubt(route, senders.envelope_of(bytes(message), route.own_received))
        for message in finds.values_list(beginning, flat=True)[:JUDGED]
    ]
