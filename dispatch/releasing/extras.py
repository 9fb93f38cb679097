"""Adding the extra channels' deliveries to a release. A job does it, so that the decision's transaction need not."""

import logging
import secrets
from collections.abc import Iterator

from django.db import OperationalError
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts.models import Staff
from dispatch import store
from dispatch.channels import EXTRAS
from dispatch.chasing import rungs
from dispatch.models import Delivery, Notification, Release, Status
from dispatch.releasing import releases

logger = logging.getLogger(__name__)

TEST = "extra_test"  # the purpose of a test of one extra channel


def queue_due() -> None:
    for release in Release.objects.filter(extras_due=True):
        deliveries = list(_deliveries(release))
        with store.writing():
            if Release.objects.filter(pk=release.pk, extras_due=True).update(extras_due=False) and deliveries:
                store.insert(Delivery, deliveries, status=Status.QUEUED.value, due_at=timezone.now())
                store.touch([release.topic])


def withdraw(made: QuerySet[Release]) -> None:
    """Send nothing more of these by an extra channel. Their texts and ladders go on."""
    with store.writing():
        made.filter(extras_due=True).update(extras_due=False)
        unsent = Delivery.objects.beside().filter(notification__release__in=made, status=Status.QUEUED)
        unsent.update(status=Status.WITHDRAWN, due_at=None)


def topic_of_test(person: Staff, channel: str) -> str:
    return f"{channel}-test:{person.pk}"


def send_test(person: Staff, channel: str, addresses: list[str], language: str) -> Release:
    """Send a test through the outbox by this extra channel alone."""
    with translation.override(language):
        title, text = _("Test message"), _("TEST of the warning system. This is only a test. Please acknowledge it.")
    topic = topic_of_test(person, channel)
    with store.writing():
        releases.withdraw(topic, by=person)
        sent = releases.release(
            key=f"{TEST}:{secrets.token_hex(8)}",
            topic=topic,
            mode=Mode.TEST,
            purpose=TEST,
            title=_("Test message"),
            messages=[releases.Message(releases.Recipient(str(person)), text, text, language, headline=title)],
            by=person,
            urgent=False,
        )
        Release.objects.filter(pk=sent.pk).update(extras_due=False)
        sent.notifications.update(failed=False, by_hand_at=None)  # it has no text to fail
        rows = [_row(sent.notifications.get(), channel, to) for to in addresses]
        store.insert(Delivery, rows, status=Status.QUEUED.value, due_at=timezone.now())
    return sent


def _deliveries(release: Release) -> Iterator[dict[str, object]]:
    wanted = release.notifications.filter(withdrawn_at=None, acknowledged_at=None)
    for channel, extra in EXTRAS.items():
        try:
            yield from [_row(notification, channel, to) for notification, to in extra.addresses(release, wanted.all())]
        except OperationalError:
            raise  # the release stays due
        except Exception:
            logger.exception("Release %s could not be given to %s", release.pk, channel)


def _row(notification: Notification, channel: str, to: str) -> dict[str, object]:
    priority = rungs.priority(notification, tries_before=0)
    return {"notification_id": notification.pk, "channel": str(channel), "to": to, "priority": priority}
