"""The Director's decision made in advance: a heads-up at once, and the recommended decision after a hold-off."""

from datetime import timedelta

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from bulletins.model import Mode, Threat, severity
from contacts.models import Country, Staff, StandingOrder
from core.containment import contained, each
from core.workers import running_since
from logbook.log import record
from sop import signals
from sop.deciding.decisions import enact
from sop.deciding.recommendation import for_verdict
from sop.locking import exclusive
from sop.models import ALERTS, Action, Bulletin, Event, Sop, Submission
from sop.rules.audience import HEADS_UP, HEADS_UP_UNDER_ALERT
from sop.rules.position import Order
from sop.rules.recommendation import without_lowering
from sop.rules.verdict import Verdict, weigh
from sop.telling import messages
from sop.telling.drafts import draft
from sop.tracking import events, positions, verdicts

# A hold-off that is overdue by more than this ran out while nothing was running.
OUTAGE = timedelta(seconds=15)
# After an outage, how long the routes may take to bring in what was waiting. Less than OUTAGE.
CATCH_UP = timedelta(seconds=10)


def consider(event: Event, bulletin: Bulletin, submission: Submission, country: Country) -> None:
    """Note that a copy of a bulletin calls for the standing order. The caller saves the event, and `act` follows."""
    unattended = submission.trusted and submission.by_id is None
    came_with_it = submission.receipts.exclude(bulletin=bulletin).values("bulletin")
    if (
        country.standing_order != StandingOrder.NONE
        and unattended
        and event.mode == Mode.LIVE
        and event.is_open
        and bulletin.threat == event.threat == Threat.THREATENED
        and bulletin.is_current
        and severity(bulletin.threat, bulletin.level) > event.answered_severity
        and not verdicts.is_late(
            bulletin, verdicts.in_order(event.bulletins.exclude(pk__in=came_with_it).defer("text"))
        )
    ):
        event.order_due = True


def act() -> None:
    """Carry out whatever has come due."""
    each(Event.objects.open().filter(Q(order_due=True) | Q(release_at__lte=timezone.now())), _act_on)


def _act_on(event: Event) -> None:
    with exclusive(event) as country:
        if event.order_due and not _catching_up():
            _begin(event, country)
        if event.release_at and event.release_at <= timezone.now():
            _end_hold_off(event, country)


def stop(event: Event, by: Staff) -> None:
    """Stop the countdown. Only a rise starts it again."""
    with exclusive(event):
        if event.release_at:
            event.release_at = None
            event.save()
            record("standing_order.stopped", _("Stopped the standing order's countdown"), by=by, topic=event.topic)
        events.take(event, by)


def automatic_action(event: Event, country: Country) -> Action | None:
    """What the hold-off will release."""
    order = _automatic_order(event, country)
    return Action(order.action) if order else None


def _automatic_order(event: Event, country: Country) -> Order | None:
    """It never lowers a level."""
    verdict = _trusted_verdict(event)
    if event.sop != Sop.A or verdict.threat != Threat.THREATENED or not event.is_open:
        return None
    wanted = for_verdict(event, country, verdict.threat, verdict.level)
    if event.is_alerting and wanted not in ALERTS:
        return None
    return without_lowering(wanted, positions.position_of(event))


def _trusted_verdict(event: Event) -> Verdict:
    """Its messages give no height or time that came only by an unverified route."""
    return weigh(None, [row.report for row in event.bulletins.filter(trusted=True, ahead=False).defer("text")])


def _catching_up() -> bool:
    since = running_since()
    if since is not None and timezone.now() - since <= CATCH_UP:
        with contained("Asking whether the routes have caught up"):
            return any(behind for _receiver, behind in signals.catching_up.send(None))
    return False


def _begin(event: Event, country: Country) -> None:
    event.order_due = False
    verdict = _trusted_verdict(event)
    if verdict.threat == Threat.THREATENED and verdict.severity > event.answered_severity:
        event.answered_severity = verdict.severity
        notice = HEADS_UP_UNDER_ALERT if event.is_alerting else HEADS_UP
        messages.send_draft(draft(event, country, Order(notice), verdict=verdict))
        record("standing_order.heads_up", _("Told the civil authorities"), by=_("Standing order"), topic=event.topic)
        if country.standing_order == StandingOrder.ALL and event.sop == Sop.A:
            # A rise never puts off a countdown that is running.
            event.release_at = event.release_at or timezone.now() + timedelta(seconds=country.hold_off)
    event.save()


def _end_hold_off(event: Event, country: Country) -> None:
    now, since = timezone.now(), running_since()
    assert event.release_at
    if now - event.release_at > OUTAGE or (since and event.release_at < since):
        event.release_at = now + timedelta(seconds=country.hold_off)
        event.save()
        record("standing_order.restarted", _("The hold-off ran out in an outage, and starts anew"), topic=event.topic)
        return
    # A bulky submission may hold the final message, which is worth a short wait before a public alert.
    unread = Submission.objects.filter(read_at=None, trusted=True, bulky=True, failed=False)
    if _catching_up() or (now - event.release_at < CATCH_UP and unread.exists()):
        return
    event.release_at = None
    if country.standing_order == StandingOrder.ALL and (order := _automatic_order(event, country)):
        enact(draft(event, country, order, verdict=_trusted_verdict(event)), recommended=order.action)
    event.save()
