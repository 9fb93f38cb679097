"""Getting a CAP message to the partners' webhooks."""

from collections.abc import Iterable

from django.db.models import QuerySet
from django.utils import translation
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts.models import Attachment, Contact, Country
from dispatch import store
from dispatch.config import public_url
from dispatch.models import Channel, Notification, Status
from dispatch.releasing.releases import Message, release
from publish.models import CapMessage
from sop.telling.audiences import told

RENEWAL, LATE = "cap_renewal", "cap_late"


def attach(message: CapMessage) -> None:
    """Add the CAP message to the payload of its decision's release, which the webhooks send."""
    if own := message.decision.release:
        own.payload |= _payload(message)
        own.save(update_fields=["payload"])


def push_late(message: CapMessage, country: Country) -> None:
    """Send a late CAP message to the webhooks that went without it. Those still queued get it in their payload."""
    with store.writing():
        attach(message)
        waiting = _notified(message).filter(deliveries__channel=Channel.WEBHOOK, deliveries__status=Status.QUEUED)
        _push(message, country, LATE, _notified(message).exclude(pk__in=waiting.values("pk")))


def push_renewal(message: CapMessage, country: Country) -> None:
    """Send a renewal to the webhooks, except alerting devices: nothing has changed, and they might sound again."""
    under_it = told(message.event)
    contacts = Contact.objects.filter(webhook_url__gt="").exclude(attachment=Attachment.C).values_list("pk", flat=True)
    rows = Notification.objects.filter(release__topic=message.event.topic, contact__in=set(contacts) & set(under_it))
    _push(message, country, RENEWAL, {row.contact_id: row for row in rows.select_related("contact")}.values())


def _notified(message: CapMessage) -> QuerySet[Notification]:
    everyone = Notification.objects.filter(release=message.decision.release_id or 0)
    return everyone.filter(contact__webhook_url__gt="").select_related("contact").order_by("position")


def _payload(message: CapMessage) -> dict[str, str | None]:
    address = public_url()
    return {
        "cap": message.xml,
        "cap_kind": str(message.kind),
        "cap_url": address + message.get_absolute_url() if address else None,
    }


def _push(message: CapMessage, country: Country, purpose: str, notified: Iterable[Notification]) -> None:
    event = message.event
    if event.mode != Mode.LIVE and not event.sounds_devices:
        return
    messages = [_words(each, each.contact, country, purpose) for each in notified if each.contact]
    if not messages:
        return
    release(
        key=f"cap:{message.identifier}",
        topic=event.topic,
        mode=event.mode,
        purpose=purpose,
        title=_title(purpose),
        messages=messages,
        devices=event.sounds_devices,
        payload=_payload(message),
        webhooks_only=True,
    )


def _words(notified: Notification, contact: Contact, country: Country, purpose: str) -> Message:
    with translation.override(notified.language or country.language):
        if purpose == LATE:
            return Message(contact, notified.short, notified.full, notified.language, headline=notified.headline)
        text = _("The tsunami alert for %(country)s still stands. Nothing has changed.") % {"country": country.name}
        return Message(contact, text, text, notified.language, headline=_title(purpose))


def _title(purpose: str) -> str:
    return _("CAP message renewed") if purpose == RENEWAL else _("CAP message, sent late")
