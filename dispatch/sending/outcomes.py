"""Recording what came of each send, and when to try again."""

import logging
import random
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from dispatch import store
from dispatch.channels.base import SMTP, Fault, Parcel, Receipt, SendError
from dispatch.channels.twilio_api import LOST_ON_THE_WAY
from dispatch.chasing.acknowledgements import acknowledge
from dispatch.models import Channel, Delivery, Status, Via
from dispatch.push_alarms import devices as push_devices
from dispatch.sending import progress, route_news
from dispatch.sending.pacing import LONGEST_PAUSE
from logbook.models import Entry

logger = logging.getLogger(__name__)

FIRST_POLL = timedelta(seconds=30)
_CALLBACK_GRACE = 10  # seconds in which a callback may show that an unanswered request did go
_TRIES_WHILE_OUT_OF_REACH = 4  # after these, the ladder tries other numbers
_SAVED = [
    *("status", "due_at", "route", "gateway_holds", "provider_id", "poll_at", "sent_at", "delivered_at"),
    *("error", "our_fault"),
]


@dataclass(frozen=True)
class Outcome:
    parcel: Parcel
    at: datetime
    result: Receipt | SendError


def settle_what_can_be(outcomes: Sequence[Outcome]) -> None:
    """An outcome that cannot be written holds up no other. It raises only if the database takes no writes at all."""
    try:
        settle(outcomes)
    except Exception:
        with store.writing():
            pass
        if len(outcomes) > 1:
            for outcome in outcomes:
                settle_what_can_be([outcome])
        else:
            logger.exception("The outcome of delivery %s could not be recorded", outcomes[0].parcel.delivery.pk)
            _give_up(outcomes[0].parcel)


def _give_up(parcel: Parcel) -> None:
    """Show the doubt on the partner's row, and end the lease, which would have it sent again and again."""
    try:
        with store.writing(), translation.override(parcel.desk_language):
            unknown = _("It may have gone, but what became of it could not be recorded.")
            row = Delivery.objects.filter(pk=parcel.delivery.pk)
            row.filter(status=Status.SENDING).update(status=Status.FAILED, due_at=None, error=unknown, our_fault=True)
            progress.roll_up(list(row))
    except Exception:
        logger.exception("Delivery %s could not be marked as failed", parcel.delivery.pk)


def settle(outcomes: Sequence[Outcome]) -> None:
    """Write a batch of outcomes in one transaction."""
    with store.writing(), translation.override(outcomes[0].parcel.desk_language):
        ids = [outcome.parcel.delivery.pk for outcome in outcomes]
        stored = {
            row[0]: row[1:] for row in Delivery.objects.filter(pk__in=ids).values_list("pk", "status", "attempts")
        }
        changed, sent = [], []
        for outcome in outcomes:
            delivery = outcome.parcel.delivery
            status, attempts = stored.get(delivery.pk, (None, None))
            ours = status == Status.SENDING and attempts == delivery.attempts
            if isinstance(outcome.result, Receipt):
                sent.append(delivery)
                # Any other status means that a callback got here first, and it knows more than we do.
                if status in (Status.SENDING, Status.QUEUED) and (ours or attempts != delivery.attempts):
                    changed.append(_sent(delivery, outcome.result, outcome.at))
            elif ours:
                changed.append(_not_sent(delivery, outcome.result))
        store.update(changed, _SAVED)
        progress.roll_up(changed)
        _log(sent, [delivery for delivery in changed if delivery.status == Status.FAILED or _first_error(delivery)])
        _note_routes(outcomes)
        for outcome in outcomes:
            if outcome.parcel.delivery.channel == Channel.PUSH:
                push_devices.note_delivery(outcome.parcel.delivery, outcome.result)
            if isinstance(outcome.result, Receipt) and outcome.result.acknowledged:
                acknowledge(outcome.parcel.notification, Via.WEBHOOK)


def _sent(delivery: Delivery, receipt: Receipt, at: datetime) -> Delivery:
    delivery.status = Status.DELIVERED if receipt.delivered else Status.SENT
    delivery.sent_at, delivery.delivered_at = at, at if receipt.delivered else None
    delivery.route, delivery.provider_id = receipt.route, receipt.provider_id
    delivery.poll_at = at + FIRST_POLL if receipt.provider_id else None
    delivery.due_at, delivery.error = None, ""
    if delivery.channel in (Channel.EMAIL, Channel.WEBHOOK):
        progress.clear_address(delivery)
    return delivery


def _not_sent(delivery: Delivery, error: SendError) -> Delivery:
    delivery.error, delivery.our_fault = str(error), is_our_fault(delivery, error)
    delivery.notification.refresh_from_db(fields=["withdrawn_at", "acknowledged_at"])
    delivery.gateway_holds |= any(each and each.fault is Fault.HELD for each in (error, error.passed_over))
    if error.permanent or (error.fault is Fault.PASSING and delivery.attempts >= _TRIES_WHILE_OUT_OF_REACH):
        delivery.status, delivery.due_at = Status.FAILED, None
        if error.fault is Fault.ADDRESS:
            progress.blame_address(delivery)
    elif progress.still_wanted(delivery):
        delivery.status, delivery.due_at = Status.QUEUED, timezone.now() + backoff(delivery.attempts, error)
    else:
        delivery.status, delivery.due_at = Status.WITHDRAWN, None
    return delivery


def is_our_fault(delivery: Delivery, error: SendError) -> bool:
    """A webhook's server is the partner's own. A refusal with no known cause is not put down to us."""
    if delivery.channel == Channel.WEBHOOK or error.fault in (Fault.ADDRESS, Fault.PASSING):
        return False
    return error.fault is not Fault.REFUSED or delivery.sent_at is None or error.code in LOST_ON_THE_WAY


def backoff(attempts: int, error: SendError) -> timedelta:
    least = _CALLBACK_GRACE if error.fault is Fault.UNKNOWN else error.retry_after
    # After a 429 the whole channel pauses, briefly and with no jitter, so that each keeps its place in the queue.
    busy = error.fault is Fault.BUSY
    wait = 2 ** min(attempts - 1, 2) if busy else 2 ** min(attempts - 1, 4) * random.uniform(0.75, 1)
    return timedelta(seconds=min(max(least, wait), LONGEST_PAUSE))


def _first_error(delivery: Delivery) -> bool:
    return bool(delivery.error) and delivery.attempts == 1


def _log(sent: Sequence[Delivery], failed: Sequence[Delivery]) -> None:
    was_sent = _("%(channel)s sent to %(organisation)s (%(to)s).")
    was_taken = _("The push service accepted a notification for %(organisation)s (%(to)s).")
    has_failed = _("%(channel)s to %(organisation)s (%(to)s) failed: %(error)s")
    labels = {value: str(label) for value, label in Channel.choices}
    rows = [
        {
            "action": action,
            "topic": delivery.notification.release.topic,
            "summary": (was_taken if pattern is was_sent and delivery.channel == Channel.PUSH else pattern)
            % {
                "channel": labels[delivery.channel],
                "organisation": delivery.notification.organisation,
                "to": delivery.shown_to,
                "error": delivery.error,
            },
            "detail": {"delivery": delivery.pk, "release": delivery.notification.release_id},
        }
        for action, pattern, deliveries in (("delivery.sent", was_sent, sent), ("delivery.failed", has_failed, failed))
        for delivery in deliveries
    ]
    store.insert(Entry, rows)


def _note_routes(outcomes: Sequence[Outcome]) -> None:
    """Keep each route's last success and last fault, and slow every worker down after a 429."""
    worked: dict[tuple[str, str], datetime] = {}
    errors: dict[tuple[str, Fault, int], tuple[Outcome, SendError]] = {}  # the last of each kind
    for outcome in sorted(outcomes, key=lambda outcome: outcome.at):
        if isinstance(outcome.result, Receipt):
            worked[outcome.parcel.delivery.channel, outcome.result.route] = outcome.at
        for error in (outcome.result, outcome.result.passed_over):
            if isinstance(error, SendError):
                errors[error.route, error.fault, error.code] = outcome, error
    for names, at in worked.items():
        route_news.accepted(set(names) - {""}, at)
    for outcome, error in errors.values():
        delivery = outcome.parcel.delivery
        route_news.failed(delivery, error, outcome.at)
        if error is outcome.result and error.fault is Fault.BUSY and error.route != SMTP:  # which means one mailbox
            route_news.limited(delivery, error.route, outcome.at, timezone.now() + backoff(delivery.attempts, error))
