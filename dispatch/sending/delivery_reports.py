"""What Twilio or the gateway says became of a text or a call, whether it calls back or has to be asked."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from dispatch import config, store
from dispatch.channels import twilio_api, voice
from dispatch.channels.base import GATEWAY, TWILIO, Fault, SendError
from dispatch.channels.text import worth_another_route
from dispatch.config import desk_language
from dispatch.models import Channel, ChannelSettings, Delivery, Status
from dispatch.sending import progress, route_news
from dispatch.sending.outcomes import FIRST_POLL, backoff, is_our_fault
from logbook.log import record

_MEANINGS = {
    **dict.fromkeys(["delivered", "read", "in-progress", "completed"], Status.DELIVERED),
    **dict.fromkeys(["busy", "no-answer"], Status.UNANSWERED),
    **dict.fromkeys(["failed", "undelivered", "canceled"], Status.FAILED),
}
# The numbers are Kannel's, and the short words SMPP's.
_GATEWAY_WORDS = {
    **dict.fromkeys(["1", "delivered", "delivrd"], "delivered"),
    **dict.fromkeys(["2", "16", "34", "failed", "undelivered", "undeliv", "rejected", "rejectd", "expired"], "failed"),
}
_MOST_TRIES = 5  # of a message that is taken and then reported as over the rate
POLL_FOR = timedelta(hours=1)
_POLLS_AT_ONCE = 50


def take_report(
    delivery_id: int, attempt: int, provider_id: str, word: str, error_code: int = 0, *, route: str = TWILIO
) -> None:
    """Reports come late, twice, out of order and ahead of our own write, so a delivery only ever moves forward."""
    status = _MEANINGS.get(word, Status.SENT)
    deliveries = Delivery.objects.filter(pk=delivery_id)
    if status == Status.SENT and deliveries.filter(sent_at__isnull=False).exists():
        return
    with store.writing():
        delivery = deliveries.select_related("notification__release").defer("notification__release__payload").first()
        if delivery and delivery.listening_until and word == "completed":
            deliveries.update(listening_until=None, poll_at=None)
        if delivery and delivery.is_extra:
            route = delivery.channel
            if word == "read" and not delivery.read_at:  # which may come before "delivered" or after it
                delivery.read_at = timezone.now()
                deliveries.update(read_at=delivery.read_at)
                store.touch([delivery.notification.release.topic])
        if delivery is None or not _is_news(delivery, attempt, status, route):
            return
        now = timezone.now()
        delivery.status, delivery.due_at, delivery.error = status, None, ""
        delivery.route, delivery.provider_id = route, provider_id[:64]
        delivery.sent_at = delivery.sent_at or now
        delivery.listening_until = now + voice.longest(delivery.notification) if word == "in-progress" else None
        more_to_come = route != GATEWAY and (status == Status.SENT or delivery.listening_until)
        delivery.poll_at = now + FIRST_POLL if more_to_come else None
        if status == Status.DELIVERED:
            delivery.delivered_at = now
            progress.clear_address(delivery)
            route_news.delivered(delivery)
        elif status == Status.FAILED:
            _failed(delivery, error_code)
        delivery.save()
        progress.roll_up([delivery])


def take_gateway_report(delivery_id: int, attempt: int, word: str) -> None:
    """Any word but one for delivery or for failure says only that the text is on its way."""
    if outcome := _GATEWAY_WORDS.get(word.lower()):
        take_report(delivery_id, attempt, "", outcome, route=GATEWAY)


def poll() -> None:
    """Ask about what has had no callback, less often as it ages."""
    _poll(Delivery.objects.main(), threads=10)


def poll_whatsapp() -> None:
    """A job of its own, so that the texts never wait behind it."""
    _poll(Delivery.objects.filter(channel=Channel.WHATSAPP), threads=2)


def _poll(among: QuerySet[Delivery], threads: int) -> None:
    now = timezone.now()
    due = among.filter(poll_at__isnull=False, poll_at__lte=now)
    if not due.exists():
        return
    with store.writing():
        deliveries = list(due.order_by("poll_at")[:_POLLS_AT_ONCE])
        for delivery in deliveries:
            age = now - (delivery.sent_at or now)
            delivery.poll_at = now + max(age, FIRST_POLL) if age < POLL_FOR else None
        store.update(deliveries, ["poll_at"])
    in_force = config.current()
    if not config.has_twilio(in_force):
        return
    with ThreadPoolExecutor(threads, "poll") as pool:
        answers = list(pool.map(lambda delivery: _ask(in_force, delivery), deliveries))
    for delivery, answer in zip(deliveries, answers, strict=True):
        if answer:
            take_report(delivery.pk, delivery.attempts, delivery.provider_id, *answer)


def _ask(in_force: ChannelSettings, delivery: Delivery) -> tuple[str, int] | None:
    account = twilio_api.account(in_force, delivery.channel if delivery.is_extra else "")
    try:
        if delivery.channel == Channel.VOICE:
            return account.calls(delivery.provider_id).fetch().status, 0
        message = account.messages(delivery.provider_id).fetch()
    except SendError:
        return None
    return message.status, message.error_code or 0


def _is_news(delivery: Delivery, attempt: int, status: str, route: str) -> bool:
    if delivery.status == Status.DELIVERED:
        return False
    if status == Status.DELIVERED:
        return True  # whichever attempt it was, the phone has it
    if attempt != delivery.attempts or delivery.status in (Status.FAILED, Status.UNANSWERED):
        return False
    if delivery.sent_at and (delivery.route != route or delivery.status == Status.QUEUED):
        return False  # the other route has taken over, or the next try is waiting
    return status != Status.SENT or delivery.sent_at is None


def _failed(delivery: Delivery, error_code: int) -> None:
    notification, now = delivery.notification, timezone.now()
    with translation.override(desk_language()):
        error = twilio_api.error_for(error_code)
        if delivery.route == GATEWAY:
            error = SendError(_("The SMS gateway could not deliver it."), Fault.REFUSED, GATEWAY)
        error.route = delivery.route
        words = {"channel": delivery.get_channel_display(), "organisation": notification.organisation}
        summary = _("%(channel)s to %(organisation)s (%(to)s) failed: %(error)s")
    delivery.error, delivery.our_fault = str(error), is_our_fault(delivery, error)
    summary %= words | {"to": delivery.to, "error": delivery.error}
    record("delivery.failed", summary, topic=notification.release.topic, delivery=delivery.pk)
    route_news.failed(delivery, error, now)
    link_filtered = error.code == twilio_api.FILTERED and not delivery.is_extra and not delivery.without_link
    delivery.without_link |= link_filtered
    busy = error.fault is Fault.BUSY and delivery.attempts < _MOST_TRIES
    other_route = _other_route(delivery, error)
    if (other_route or link_filtered or busy) and progress.still_wanted(delivery):
        delivery.status, delivery.route, delivery.queued_at = Status.QUEUED, other_route, now
        delivery.due_at = now + backoff(delivery.attempts, error) if busy and not other_route else now
    elif error.fault is Fault.ADDRESS:
        progress.blame_address(delivery)


def _other_route(delivery: Delivery, error: SendError) -> str:
    in_force = config.current()
    has_both = delivery.channel == Channel.SMS and in_force.gateway_url and config.has_twilio(in_force)
    # Twice at most, or the routes would hand it back and forth for ever.
    if not (has_both and worth_another_route(error) and delivery.attempts <= 2):
        return ""
    return TWILIO if delivery.route == GATEWAY else GATEWAY
