"""Messages sent to a partner after a given notification, so that an old link or call shows the current one."""

from django.db.models import QuerySet

from dispatch import signals
from dispatch.models import Notification

OWN_WORDS = "message"  # the purpose of a message that stands by itself, and which nothing replaces


def latest_for(notification: Notification) -> Notification:
    """The newest notification that replaces this one, or this one if none does."""
    if notification.release.purpose == OWN_WORDS and not notification.release.is_rehearsal:
        return notification
    latest = _latest_on_topic(notification)
    if not latest.contact_id:
        return latest
    answers = signals.find_successors.send(None, release=latest.release)
    ids = [pk for _receiver, found in answers for pk in found or ()]
    successor = Notification.objects.select_related("release").filter(contact=latest.contact_id, release__in=ids).last()
    return latest_for(successor) if successor else latest


def _latest_on_topic(notification: Notification) -> Notification:
    newer = _after(notification).order_by("-release", "position")
    replacing = newer.filter(release__supersedes=True).first()
    if replacing or notification.release.supersedes:
        return replacing or notification
    return newer.filter(release__purpose=notification.release.purpose).first() or notification


def added_since(notification: Notification) -> list[Notification]:
    """The newest later message of each purpose, newest first. These add to `notification` and do not replace it."""
    by_purpose = {later.release.purpose: later for later in _after(notification).order_by("release")}
    return sorted(by_purpose.values(), key=lambda later: -later.release_id)


def _after(notification: Notification) -> QuerySet[Notification]:
    if not (notification.contact_id or notification.staff_id):
        return Notification.objects.none()
    return Notification.objects.select_related("release").filter(
        contact=notification.contact_id,
        staff=notification.staff_id,
        release__topic=notification.release.topic,
        release__webhooks_only=False,
        release__gt=notification.release_id,
    )
