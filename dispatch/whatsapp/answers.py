"""What partners send back by WhatsApp. Call it only for a request that Twilio has signed."""

from django.db.models import Q, QuerySet
from django.utils import timezone

from dispatch.chasing import replies
from dispatch.chasing.acknowledgements import acknowledge
from dispatch.models import Channel, Delivery, Via
from dispatch.models.outbox import LINK_LIFE


def take_press(sender: str, payload: str, message_sid: str) -> None:
    """The button acknowledges its own message or none. Its title is never read as a reply to the newest.

    The payload names the message even if Twilio's answer was lost, and the SID does where the button has a fixed id.
    """
    named = _sent_to(sender).filter(notification__token=payload).first() or _quoted(sender, message_sid)
    if named and _is_recent(named):
        acknowledge(named.notification, Via.WHATSAPP)


def take_typed(sender: str, text: str, message_sid: str) -> None:
    """As a text's reply, unless it quotes one of our messages: then it answers that one."""
    if (quoted := _quoted(sender, message_sid)) is None:
        quoted = replies.replied_to(sender, Q(to__in=replies.spellings(sender)), Channel.WHATSAPP)
    if quoted and _is_recent(quoted):
        replies.take_words(quoted, text, Via.WHATSAPP)


def _quoted(sender: str, message_sid: str) -> Delivery | None:
    return _sent_to(sender).filter(provider_id=message_sid).first() if message_sid else None


def _sent_to(sender: str) -> QuerySet[Delivery]:
    tried = Delivery.objects.filter(channel=Channel.WHATSAPP, attempts__gt=0, to__in=replies.spellings(sender))
    return tried.select_related("notification__release")


def _is_recent(delivery: Delivery) -> bool:
    return timezone.now() - delivery.notification.release.released_at < LINK_LIFE
