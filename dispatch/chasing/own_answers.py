"""A partner's own acknowledgement that comes after an officer's entry, kept in case that entry was wrong."""

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from dispatch import store
from dispatch.config import desk_language
from dispatch.models import Calling, Notification, Via
from dispatch.models.calling import BY_HAND
from logbook.log import record


def is_unkept(notification: Notification, via: str) -> bool:
    """Whether this is the partner's own first answer, and an officer's entry stands in its place."""
    if via in BY_HAND or notification.acknowledged_via not in BY_HAND:
        return False
    return not Calling.objects.filter(notification=notification, own_at__isnull=False).exists()


def keep(notification: Notification, via: str, name: str) -> None:
    """Call it inside `store.writing`, with the notification freshly read."""
    if not is_unkept(notification, via):
        return
    own = {"own_at": timezone.now(), "own_via": Via(via).value, "own_by": name}
    Calling.objects.update_or_create(notification=notification, defaults=own)
    who, topic = notification.organisation, notification.release.topic
    with translation.override(desk_language()):
        summary = _("%(organisation)s also acknowledged %(via)s.") % {"organisation": who, "via": Via(via).label}
    record("notification.confirmed", summary, by=who, topic=topic, notification=notification.pk, via=via, name=name)
    store.touch([topic])
