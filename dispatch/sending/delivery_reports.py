"""What Twilio says became of a text or a call, whether it calls back or has to be asked."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from dispatch import config, store
from dispatch.channels import twilio_api
from dispatch.channels.base import GATEWAY, TWILIO, Fault, SendError
from dispatch.channels.text import worth_another_route
from dispatch.config import desk_language
from dispatch.models import Channel, ChannelSettings, Delivery, Status
from dispatch.sending import progress
from dispatch.sending.outcomes import FIRST_POLL
from logbook.log import record

_MEANINGS = {
    **dict.fromkeys(["delivered", "read", "in-progress", "completed"], Status.DELIVERED),
    **dict.fromkeys(["busy", "no-answer"], Status.UNANSWERED),
    **dict.fromkeys(["failed", "undelivered", "canceled"], Status.FAILED),
}
_POLL_FOR = timedelta(hours=1)
_POLLS_AT_ONCE = 50


def take_report(delivery_id: int, attempt: int, provider_id: str, word: str, error_code: int = 0) -> None:
    """Reports come late, twice, out of order and ahead of our own write, so a delivery only ever moves forward."""
    status = _MEANINGS.get(word, Status.SENT)
    deliveries = Delivery.objects.filter(pk=delivery_id)
    if status == Status.SENT and deliveries.filter(sent_at__isnull=False).exists():
        return
    with store.writing():
        delivery = deliveries.select_related("notification__release").defer("notification__release__payload").first()
        if delivery is None or not _is_news(delivery, attempt, status):
            return
        now = timezone.now()
        delivery.status, delivery.due_at, delivery.error = status, None, ""
        delivery.route, delivery.provider_id = TWILIO, provider_id[:64]
        delivery.sent_at = delivery.sent_at or now
        delivery.poll_at = now + FIRST_POLL if status == Status.SENT else None
        if status == Status.DELIVERED:
            delivery.delivered_at = now
            progress.clear_address(delivery)
        elif status == Status.FAILED:
            _failed(delivery, error_code)
        delivery.save()
        progress.roll_up([delivery])


def poll() -> None:
    """Ask about what has had no callback, less often as it ages."""
    now = timezone.now()
    due = Delivery.objects.filter(poll_at__isnull=False, poll_at__lte=now)
    if not due.exists():
        return
    with store.writing():
        deliveries = list(due.order_by("poll_at")[:_POLLS_AT_ONCE])
        for delivery in deliveries:
            age = now - (delivery.sent_at or now)
            delivery.poll_at = now + max(age, FIRST_POLL) if age < _POLL_FOR else None
        store.update(deliveries, ["poll_at"])
    in_force = config.current()
    if not config.has_twilio(in_force):
        return
    with ThreadPoolExecutor(10, "poll") as pool:
        answers = list(pool.map(lambda delivery: _ask(in_force, delivery), deliveries))
    for delivery, answer in zip(deliveries, answers, strict=True):
        if answer:
            take_report(delivery.pk, delivery.attempts, delivery.provider_id, *answer)


def _ask(in_force: ChannelSettings, delivery: Delivery) -> tuple[str, int] | None:
    account = twilio_api.account(in_force)
    try:
        if delivery.channel == Channel.VOICE:
            return account.calls(delivery.provider_id).fetch().status, 0
        message = account.messages(delivery.provider_id).fetch()
    except SendError:
        return None
    return message.status, message.error_code or 0


def _is_news(delivery: Delivery, attempt: int, status: str) -> bool:
    if delivery.status == Status.DELIVERED:
        return False
    if status == Status.DELIVERED:
        return True  # whichever attempt it was, the phone has it
    if attempt != delivery.attempts or delivery.status in (Status.FAILED, Status.UNANSWERED):
        return False
    if delivery.route == GATEWAY:
        return False  # the gateway has taken over
    return status != Status.SENT or delivery.sent_at is None


def _failed(delivery: Delivery, error_code: int) -> None:
    notification = delivery.notification
    with translation.override(desk_language()):
        error = twilio_api.error_for(error_code)
        words = {"channel": delivery.get_channel_display(), "organisation": notification.organisation}
        summary = _("%(channel)s to %(organisation)s (%(to)s) failed: %(error)s")
    delivery.error = str(error)
    summary %= words | {"to": delivery.to, "error": delivery.error}
    record("delivery.failed", summary, topic=notification.release.topic, delivery=delivery.pk)
    second_route = delivery.channel == Channel.SMS and config.current().gateway_url and worth_another_route(error)
    # Twice at most, or a gateway that is down would hand it back to Twilio for ever.
    if second_route and delivery.attempts <= 2 and progress.still_wanted(delivery):
        delivery.status, delivery.due_at, delivery.route = Status.QUEUED, timezone.now(), GATEWAY
    elif error.fault is Fault.ADDRESS:
        progress.blame_address(delivery)
