"""When each route last worked. That means delivered, not taken, and it goes stale."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Max
from django.utils import timezone

from bulletins.model import Mode
from dispatch.channels.base import TWILIO
from dispatch.models import Channel, Delivery, Status, Via

# A weekly test text keeps the first fresh, and a monthly test of one's own phone the second.
TEXTS_STALE, OTHERS_STALE = timedelta(days=10), timedelta(days=35)
_TO_ARRIVE = timedelta(minutes=2)
_SEVERAL = 3


@dataclass(frozen=True)
class Evidence:
    delivered_at: datetime | None
    is_stale: bool
    lost_since: bool  # a later message was taken, and nothing has arrived since


def of(route: str, channel: str) -> Evidence:
    now, sent = timezone.now(), Delivery.objects.filter(route=route, channel=channel)
    times = [sent.aggregate(last=Max("delivered_at"))["last"]]
    if channel == Channel.SMS:  # where a route gives no reports, a test's link or reply shows that it came
        tests = sent.filter(
            notification__release__mode=Mode.TEST, notification__acknowledged_via__in=[Via.LINK, Via.REPLY]
        )
        times.append(tests.aggregate(last=Max("notification__acknowledged_at"))["last"])
    last = max(filter(None, times), default=None)
    unreported = sent.filter(status=Status.SENT, sent_at__lt=now - _TO_ARRIVE)
    is_stale = last is None or now - last > (TEXTS_STALE if channel == Channel.SMS else OTHERS_STALE)
    return Evidence(last, is_stale, (unreported.filter(sent_at__gt=last) if last else unreported).exists())


def texts_are_vanishing() -> bool:
    """Whether Twilio has lately taken several texts and delivered none. It is cheap enough for every console."""
    texts = Delivery.objects.filter(channel=Channel.SMS, route=TWILIO)
    unreported = texts.filter(poll_at__isnull=False, sent_at__lt=timezone.now() - _TO_ARRIVE).order_by()
    ids = sorted(unreported.values_list("pk", flat=True))
    return len(ids) >= _SEVERAL and not texts.filter(pk__gt=ids[0], status=Status.DELIVERED).exists()
