"""Starting each route's poll when it is due, on a thread of its own, so that no route can hold up another."""

import logging
import threading
import time
from dataclasses import dataclass, field

from django.db import connections
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from core.containment import each, in_turn
from core.workers import SLACK, running_since
from inbound import fetching
from inbound.health import running
from inbound.models import Route

GIVE_UP_SECONDS = 120  # for what has no timeout of its own, such as a network folder that hangs
MAX_STUCK = 3  # the most poll threads that one route may have

logger = logging.getLogger(__name__)


@dataclass
class Look:
    route: Route
    thread: threading.Thread
    began: float = field(default_factory=time.monotonic)
    given_up: bool = False


class Poller:
    """Starts and watches one worker's polls."""

    def __init__(self) -> None:
        self.looks: list[Look] = []

    def sweep(self) -> None:
        self.looks = [look for look in self.looks if look.thread.is_alive()]
        in_turn(lambda: each(self.looks, _mind), lambda: each(_due(), self._start))

    def _start(self, route: Route) -> None:
        if sum(look.route.pk == route.pk for look in self.looks) < MAX_STUCK and (claimed := fetching.claim(route)):
            thread = threading.Thread(target=_run, args=[claimed], name=claimed.topic, daemon=True)
            thread.start()
            self.looks.append(Look(claimed, thread))


def _due() -> QuerySet[Route]:
    due = Q(due_at__lte=timezone.now())
    if since := running_since():
        due |= Q(tried_at__lt=since)  # after an outage, poll at once and ignore any back-off
    return running().filter(due, fetching.unclaimed()).only("due_at")


def _mind(look: Look) -> None:
    if look.given_up:
        return
    if time.monotonic() - look.began > GIVE_UP_SECONDS:
        fetching.give_up(look.route, _("No answer came in time."))
        look.given_up = True
    else:
        fetching.renew(look.route)


def _run(route: Route) -> None:
    try:
        fetching.look(route)
    except Exception:  # the database is down; the claim expires, and the poll is repeated
        logger.exception("The look at the route %s was lost", route.name)
    finally:
        connections.close_all()


def catching_up() -> bool:
    """Whether any working route has not yet read its whole backlog since the workers restarted."""
    if not (since := running_since()):
        return False
    return running().filter(quiet_since=None).exclude(caught_up_at__range=(since, timezone.now() + SLACK)).exists()
