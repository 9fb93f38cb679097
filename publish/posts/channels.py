"""What the Director does to the list of channels."""

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from contacts.models import Country, Staff
from dispatch.releasing.holds import rehearsals_held
from logbook.log import record
from publish.models import HandPosting, PostChannel
from publish.posts import outbox, sending
from publish.statements.notices import trial
from sop.locking import Refused
from sop.models import Event


def save(channel: PostChannel, address: str, *, by: Staff) -> None:
    """With no `address`, it keeps the one that it has. A channel that is switched on gets only later statements."""
    with Country.current().localised(), transaction.atomic():
        stored = PostChannel.objects.select_for_update().filter(pk=channel.pk).first()
        channel.seen = stored.seen if stored and stored.is_on else outbox.last_statement()
        if address:
            channel.address, channel.tried_at, channel.cause = address, None, ""
        channel.save()
        if address:
            outbox.try_again(channel)
        words = _("Saved the public channel %(channel)s, switched on.")
        if not channel.is_on:
            words = _("Saved the public channel %(channel)s, switched off.")
        summary, detail = words % {"channel": channel}, {"drills": channel.takes_drills, "new_address": bool(address)}
        record("post_channel.saved", summary, by=by, service=channel.service, changes=detail)


def remove(channel: PostChannel, *, by: Staff) -> None:
    with Country.current().localised(), transaction.atomic():
        record("post_channel.removed", _("Removed the public channel %(channel)s.") % {"channel": channel}, by=by)
        channel.delete()


def test(channel: PostChannel, *, by: Staff) -> sending.Outcome:
    """Everyone who follows the channel sees it."""
    if settings.TWFP_DEMO:
        raise Refused(_("The demo posts to no outside service."))
    if rehearsals_held() or Event.objects.standing().exists():
        raise Refused(_("A real threat stands, and the test says that there is no tsunami. Nothing was posted."))
    outcome = sending.send(channel.address, trial(channel.language))
    PostChannel.objects.filter(pk=channel.pk).update(tried_at=timezone.now(), cause=outcome.cause or "")
    with Country.current().localised():
        record("post_channel.tested", result(channel, outcome), by=by)
    return outcome


def result(channel: PostChannel, outcome: sending.Outcome) -> str:
    if outcome.cause:
        words = _("The test was not posted to %(channel)s. %(cause)s")
    elif outcome.lost_card:
        words = _("%(channel)s took the test's text, but not its card. See that the token may post pictures.")
    else:
        words = _("%(channel)s took the test. See that it shows there.")
    return words % {"channel": channel, "cause": outcome.cause.label if outcome.cause else ""}


def save_hand_posting(hand: HandPosting, *, by: Staff) -> None:
    with Country.current().localised(), transaction.atomic():
        hand.save()
        words = _("Officers post by hand to: %(places)s.") if hand.is_on else _("Posting by hand is switched off.")
        record("hand_posting.saved", words % {"places": hand}, by=by)
