"""The test message to one's own phone."""

import secrets

from django.utils import translation
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts.models import Staff
from dispatch import store
from dispatch.channels.base import GATEWAY
from dispatch.models import Channel, Delivery, Notification, Release
from dispatch.releasing.releases import Message, Recipient, release, withdraw
from dispatch.wording.stand_ins import stand_ins

PURPOSE = "own_phone"


def topic_of(person: Staff) -> str:
    return f"own-phone:{person.pk}"


def send_test(
    person: Staff, *, mobile: str, email: str, ring: bool, by_gateway: bool = False, phone: str = "", language: str = ""
) -> Release:
    """Send a test through the same outbox and channels as a warning, but with no escalation."""
    language, title = language or translation.get_language() or "en", _("Test message")
    text = _say(language)[0]
    with translation.override(language):
        headline = _("Test message")
    message = Message(
        Recipient(str(person), mobile, phone, email),
        text,
        text,
        language,
        headline=headline,
        stand_ins=stand_ins(language, Mode.TEST, text, _say),
    )
    with store.writing():
        withdraw(topic_of(person), by=person)
        sent = release(
            key=f"{PURPOSE}:{secrets.token_hex(8)}",
            topic=topic_of(person),
            mode=Mode.TEST,
            purpose=PURPOSE,
            title=title,
            messages=[message],
            by=person,
            urgent=ring,
            chase=False,
        )
        if by_gateway:
            Delivery.objects.filter(notification__release=sent, channel=Channel.SMS).update(route=GATEWAY)
    return sent


def _say(language: str) -> tuple[str, str]:
    with translation.override(language):
        text = _("TEST of the warning system. This is only a test. Please acknowledge it.")
    return text, text


def test_got_through() -> bool:
    """Whether a test message has ever been delivered or acknowledged."""
    tests = Notification.objects.filter(release__purpose=PURPOSE, release__mode=Mode.TEST)
    return tests.exclude(delivered_at=None, acknowledged_at=None).exists()
