"""Alarms by Web Push: an extra channel, with one delivery for each of the recipient's devices."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Q, QuerySet

from dispatch import web_push  # it imports this package, so its names cannot be imported here
from dispatch.channels.base import Fault, Parcel, Receipt, SendError
from dispatch.models import Channel, Delivery, Notification, PushDevice, Release
from dispatch.push_alarms import payloads

_REHEARSAL_LIFE = 600  # seconds. What a push service holds cannot be withdrawn when a real threat comes.
# A 429 is not BUSY, which would pause the devices of every other push service too.
_FAULTS = {"gone": Fault.ADDRESS, "retry": Fault.DOWN, "refused": Fault.REFUSED}


class Push:
    slots = 20

    def addresses(self, release: Release, notifications: QuerySet[Notification]) -> Iterator[tuple[Notification, str]]:
        if not web_push.is_on():
            return
        # A message with a link of its own is no alarm. One that checks a partner's numbers must go by them alone.
        alarms = notifications.filter(link="")
        theirs = Q(contact__in=alarms.values("contact")) | Q(staff__in=alarms.values("staff"))
        devices = defaultdict(list)
        for device in PushDevice.objects.filter(theirs).select_related("contact", "staff"):
            if device.is_current:
                devices[_owner(device)].append(device)
        for notification in alarms if devices else ():
            yield from ((notification, device.address) for device in devices.get(_owner(notification), ()))

    def enclosures(self, deliveries: Sequence[Delivery]) -> dict[int, Any]:
        if not web_push.is_on():
            return {}
        devices = PushDevice.objects.select_related("contact", "staff").in_bulk(map(device_id, deliveries))
        client, newest = web_push.Client.current(), _newest(deliveries)
        return {
            row.pk: (client, web_push.Subscription(device.endpoint, device.p256dh, device.auth))
            for row in deliveries
            if (device := devices.get(device_id(row))) and device.is_current
            if _owner(device) == _owner(row.notification)
            # The push service would let a late retry replace the newer alarm.
            if newest[row.to, payloads.tag(row.notification.release)] == row.notification.release_id
        }

    def send(self, parcel: Parcel) -> Receipt:
        (client, subscription), release = parcel.enclosure, parcel.release
        outcome = client.send(
            subscription,
            payloads.for_alarm(parcel),
            ttl=min(parcel.validity, _REHEARSAL_LIFE) if release.is_rehearsal else parcel.validity,
            topic=payloads.tag(release),
            urgency="high" if release.urgent else "normal",
        )
        if outcome.result is not web_push.Result.ACCEPTED:
            raise SendError(outcome.error, _FAULTS[outcome.result], retry_after=outcome.delay)
        return Receipt()


def device_id(delivery: Delivery) -> int:
    return int(delivery.to.removeprefix("#"))


def _owner(row: PushDevice | Notification) -> tuple[int | None, int | None]:
    return row.contact_id, row.staff_id


def _newest(deliveries: Sequence[Delivery]) -> dict[tuple[str, str], int]:
    """The last release of each tag for each of these deliveries' devices."""
    first = min(row.notification.release_id for row in deliveries)
    since = Delivery.objects.filter(
        channel=Channel.PUSH, to__in={row.to for row in deliveries}, notification__release__gte=first
    )
    pairs = sorted(since.values_list("notification__release", "to"))
    releases = Release.objects.defer("payload").in_bulk({pk for pk, _to in pairs})
    return {(to, payloads.tag(releases[pk])): pk for pk, to in pairs}
