"""Adding, testing and removing the devices of a partner or of one of the staff."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from contacts.models import Contact, Staff
from dispatch import store, web_push
from dispatch.channels.base import Fault, Receipt, SendError
from dispatch.channels.push import device_id
from dispatch.config import desk_language
from dispatch.models import Delivery, Notification, PushDevice
from dispatch.models.outbox import LINK_LIFE
from dispatch.models.push import Owner, is_held_by
from dispatch.push_alarms import payloads
from dispatch.web_push import Refused, Result, Subscription, client
from logbook.log import record
from logbook.models import Entry

MOST_DEVICES = 5
# A link's holder is not signed in, and must not be able to fill the log or hold the web server's threads.
MOST_ACTS, _ACTS_WITHIN = 30, timedelta(hours=1)
_testing = threading.BoundedSemaphore(2)
_TEST_LIFE = 300  # seconds
# The first that a browser names is what it is: Edge also names Chrome, and Chrome also Safari.
_SYSTEMS = {name: name for name in ("iPhone", "iPad", "Android", "Windows", "Mac", "Linux")}
_BROWSERS = {"Edg": "Edge", "SamsungBrowser": "Samsung", "Firefox": "Firefox", "Chrome": "Chrome", "Safari": "Safari"}


@dataclass(frozen=True)
class Counts:
    staff: int
    partners: int
    failing: int  # those whose last try failed


def counts() -> Counts:
    devices = current(PushDevice.objects.all())
    staff = sum(bool(device.staff_id) for device in devices)
    return Counts(staff, len(devices) - staff, sum(bool(device.error) for device in devices))


def current(devices: QuerySet[PushDevice]) -> list[PushDevice]:
    return [device for device in devices.select_related("contact", "staff") if device.is_current]


def may_add(linked: Notification, contact: Contact) -> bool:
    """Whether only the partner's present people can hold this link. An earlier one on its topic leads to it."""
    release = linked.release
    leading_here = contact.notifications.filter(
        release__topic=release.topic, release__lte=release.pk, release__released_at__gt=release.released_at - LINK_LIFE
    )
    is_theirs = all(is_held_by(contact, details_of_link(each)) for each in leading_here)
    return is_theirs and timezone.now() < release.links_expire_at


def details_of_link(linked: Notification) -> dict[str, str]:
    """Who may hold a partner's link: whoever had these when it was sent."""
    ways = {field: linked.reach.get(field) for field in ("mobile", "email", "deputy_phone")}
    return {field: value for field, value in (ways | {"name": linked.name}).items() if value}


def details_of_staff(person: Staff) -> dict[str, str]:
    return {"mobile": person.mobile} if person.mobile else {}


def add(owner: Owner, details: dict[str, str], subscription: object, *, user_agent: str = "") -> PushDevice:
    """Raises `Refused` with the cause. Adding a device again changes only its keys."""
    _check_on()
    given = web_push.checked(subscription)
    fields = {"p256dh": given.p256dh, "auth": given.auth, "details": details, "kind": _kind(user_agent)}
    with store.writing():
        _check_rate(owner)
        if len(current(owner.push_devices.exclude(endpoint=given.endpoint))) >= MOST_DEVICES:
            raise Refused(_("Alarms are already on for %(most)d devices. Turn one off first.") % {"most": MOST_DEVICES})
        device, is_new = owner.push_devices.update_or_create(endpoint=given.endpoint, defaults=fields)
        if is_new:
            _log("added", device, lambda: _("Alarms by push were turned on for %(owner)s (%(device)s)."), by=owner)
    return device


def remove(device: PushDevice, *, by: Owner) -> None:
    _delete(device, lambda: _("Alarms by push were turned off for %(owner)s (%(device)s)."), by=by)


def send_test(device: PushDevice, page: str) -> None:
    """Send at once, in the reader's language, a notification that opens `page`. Raises `Refused` if it is not taken."""
    _check_on()
    if not _testing.acquire(blocking=False):
        raise Refused(_("Other tests are being sent. Try again in a moment."))
    try:
        with store.writing():
            _check_rate(device.owner)
            _log("tested", device, lambda: _("Alarms by push were tested for %(owner)s (%(device)s)."), by=device.owner)
        subscription = Subscription(device.endpoint, device.p256dh, device.auth)
        outcome = web_push.Client.current().send(subscription, payloads.for_test(page), ttl=_TEST_LIFE, topic="test")
    finally:
        _testing.release()
    _note_try(device.pk, outcome.error, is_gone=outcome.result is Result.GONE)
    if outcome.result is not Result.ACCEPTED:
        raise Refused(outcome.error)


def note_delivery(delivery: Delivery, result: Receipt | SendError) -> None:
    error = result if isinstance(result, SendError) else None
    _note_try(device_id(delivery), str(error or ""), is_gone=error is not None and error.fault is Fault.ADDRESS)


def _note_try(pk: int, error: str, *, is_gone: bool) -> None:
    devices = PushDevice.objects.filter(pk=pk)
    if not is_gone:
        devices.update(tried_at=timezone.now(), error=error)
    elif device := devices.first():
        _delete(device, lambda: _("Alarms by push ended for %(owner)s (%(device)s): it is no longer subscribed."))


def keep_ready() -> None:
    """Delete the devices that already get nothing, so that undoing a change does not bring them back."""
    for device in PushDevice.objects.select_related("contact", "staff"):
        if device.is_current:
            client.pusher()  # the slow import, before an alarm needs it
        else:
            _delete(device, lambda: _("Alarms by push ended for %(owner)s (%(device)s): their details changed."))


def key_of(owner: Owner) -> str:
    return f"{'staff' if isinstance(owner, Staff) else 'partner'}-{owner.pk}"


def _check_on() -> None:
    if not web_push.is_on():
        raise Refused(_("Push notifications are switched off for the whole country."))


def _check_rate(owner: Owner) -> None:
    recent = Entry.objects.filter(topic=_topic(owner), at__gt=timezone.now() - _ACTS_WITHIN)
    if recent.count() >= MOST_ACTS:
        raise Refused(_("There have been too many changes and tests. Try again in an hour."))


def _topic(owner: Owner) -> str:
    return f"push-alarms:{key_of(owner)}"


def _kind(user_agent: str) -> str:
    found = (next((name for mark, name in names.items() if mark in user_agent), "") for names in (_SYSTEMS, _BROWSERS))
    return ", ".join(filter(None, found))


def _delete(device: PushDevice, summary: Callable[[], str], by: Owner | None = None) -> None:
    with store.writing():
        if PushDevice.objects.filter(pk=device.pk).delete()[0]:
            _log("removed", device, summary, by=by)


def _log(act: str, device: PushDevice, summary: Callable[[], str], by: Owner | None) -> None:
    with translation.override(desk_language()):
        words = summary() % {"owner": device.owner, "device": device}
    record(f"push_device.{act}", words, by=by, topic=_topic(device.owner), device=device.pk)
