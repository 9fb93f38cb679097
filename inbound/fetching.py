"""One poll ("look") of one route: claim it, fetch, and store the items together with the route's new position."""

import logging
import uuid
from copy import deepcopy
from dataclasses import replace
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from bulletins.reader import read
from bulletins.text import storable
from contacts.models import Country
from core.containment import contained
from inbound import products
from inbound.health import running
from inbound.models import Find, Kind, Route
from inbound.sources import SOURCES
from inbound.sources.base import Haul, Item, RouteError
from sop.models import Bulletin
from sop.models.bulletin import OLD_AFTER
from sop.receiving import intake

# Short, and renewed during the poll, so that a dead worker's routes are soon free.
LEASE = timedelta(seconds=6)
FIRST_WAIT = 5
LONGEST_RETRY_AFTER = 300
PASSED_OVER_MAIL_KEPT = timedelta(days=30)

logger = logging.getLogger(__name__)


def unclaimed() -> Q:
    return Q(claim=None) | Q(claimed_until__lt=timezone.now())


def claim(route: Route) -> Route | None:
    """Claim the route and reload it. None if another worker has it, or it has been polled since it was loaded."""
    token = uuid.uuid4()
    free = running().filter(unclaimed(), pk=route.pk, due_at=route.due_at)
    free.update(claim=token, claimed_until=timezone.now() + LEASE)
    return Route.objects.filter(pk=route.pk, claim=token).first()


def renew(route: Route) -> None:
    Route.objects.filter(pk=route.pk, claim=route.claim).update(claimed_until=timezone.now() + LEASE)


def look(route: Route) -> None:
    """Poll a claimed route once."""
    began, haul, country = timezone.now(), Haul(deepcopy(route.position)), Country.current()
    with country.localised():
        error = None
        try:
            SOURCES[route.kind].fetch(route, haul)
        except RouteError as failure:
            error = failure
        except Exception:
            logger.exception("Reading the route %s failed", route.name)
            error = RouteError(_("A fault in the software stopped the look. The server's log has the details."))
        try:
            _finish(route, haul, began, error)
        except Exception:
            logger.exception("What the route %s brought could not be stored", route.name)
            give_up(route, _("What came could not be stored. It will be fetched again."))


def give_up(route: Route, why: str) -> None:
    """Mark a poll as failed. Anything it fetches later is discarded, and the next poll fetches it again."""
    _release(route, timezone.now(), Haul(route.position), RouteError(why))


def _finish(route: Route, haul: Haul, began: datetime, error: RouteError | None) -> None:
    if haul.items or haul.position != route.position:
        prepared = [_prepared(route, item) for item in haul.items]  # before the lock, which the outbox needs too
        with transaction.atomic():
            if not Route.objects.filter(pk=route.pk, claim=route.claim).update(position=haul.position):
                return
            for item, joins in prepared:
                _store(route, item, joins)
    # Before the route counts as caught up, so that the standing order cannot act on half of a backlog.
    if any(item.data is not None for item in haul.items):
        with contained("Reading what was waiting"):  # its own job shows the failure, which is not this route's
            intake.read_waiting()
    _release(route, began, haul, error)


def _prepared(route: Route, item: Item) -> tuple[Item, Bulletin | None]:
    """The item as it will be stored, and the bulletin that it joins if it holds only enhanced products."""
    if item.data is None or not item.trusted:
        return item, None
    try:
        if _may_have_been_handled(route, item.data):
            remark = _("It was issued before the restore, and may have been acted on already.")
            return replace(item, trusted=False, remark=remark), None
        return item, products.bulletin_for(item.data) if route.kind == Kind.MAILBOX else None
    except Exception:  # one malformed message must not block its route
        logger.exception("Could not examine what came by the route %s", route.name)
        return item, None


def _store(route: Route, item: Item, joins: Bulletin | None) -> None:
    if route.finds.filter(key=item.key).exists():
        return
    submission = None
    if item.data is not None:
        submission = intake.store(item.data, route=route.name, trusted=item.trusted, origin=item.label)
        if joins:
            products.join(submission, joins)
    elif route.kind == Kind.MAILBOX:
        route.finds.filter(submission=None, found_at__lt=timezone.now() - PASSED_OVER_MAIL_KEPT).delete()
    label, remark = storable(item.label)[:300], storable(item.remark)[:300]
    Find.objects.create(route=route, key=item.key, label=label, submission=submission, remark=remark)


def _may_have_been_handled(route: Route, data: bytes) -> bool:
    """After a restore, a route fetches again what came after the backup. No standing order may fire twice for it."""
    restored = route.restored_at
    if not restored or timezone.now() - restored > OLD_AFTER:
        return False
    if products.is_slow_to_read(data):
        return True
    # The issue time has no seconds, so allow a minute.
    return all(reading.issued and reading.issued + timedelta(minutes=1) <= restored for reading in read(data))


def _release(route: Route, began: datetime, haul: Haul, error: RouteError | None) -> None:
    now = timezone.now()
    changes: dict[str, object] = {"claim": None, "claimed_until": None, "tried_at": began}
    if haul.heard:
        changes["heard_at"] = now
    if error:
        wait = _wait_after(route, haul, error)
        changes |= {"failed_at": now, "error": storable(str(error))[:500], "failures": route.failures + 1}
    else:
        wait = route.every_seconds
        changes |= {"succeeded_at": began, "failures": 0} | ({} if haul.more else {"caught_up_at": began})
    due_at = now if haul.more and not error else now + timedelta(seconds=wait)
    held = Route.objects.filter(pk=route.pk, claim=route.claim).update(due_at=due_at, **changes)
    if held and error and not route.failures:
        logger.warning("The route %s is failing: %s", route.name, error)


def _wait_after(route: Route, haul: Haul, error: RouteError) -> float:
    doubled = FIRST_WAIT * 2 ** min(route.failures, 10)
    longest = route.every_seconds if haul.partly_read else SOURCES[route.kind].longest_wait
    return float(max(min(doubled, longest), min(error.retry_after, LONGEST_RETRY_AFTER)))
