"""Taking a turn at an outside service, and recording how it went."""

import logging
from collections.abc import Callable, Iterator
from datetime import timedelta

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from bulletins.text import storable
from contacts.models import Country
from core.notices import Notice
from hazard.models import Feed
from inbound.sources.base import RouteError
from inbound.sources.web import Site

LEASE = timedelta(minutes=2)
LONGEST_PAUSE = timedelta(minutes=15)
FAILURES_BEFORE_NOTICE = 3

logger = logging.getLogger(__name__)


def poll(service: str, read: Callable[[Site], object], every: timedelta) -> None:
    """Call `read` if the feed is on and due, and no other worker has. Whatever it raises is that feed's fault."""
    now = timezone.now()
    row = Feed.objects.filter(pk=service, is_on=True)
    due = row.filter(due_at__lte=now)
    if settings.TWFP_DEMO or not (feed := due.first()) or not due.update(due_at=now + LEASE):
        return
    row = row.filter(address=feed.address)  # the Director may change it meanwhile
    with Country.current().localised():
        try:
            with Site(feed.address) as site:
                read(site)
        except RouteError as error:
            fault, asked = str(error), min(error.retry_after, LONGEST_PAUSE.total_seconds())
        except Exception:
            logger.exception("The feed %s could not be read", service)
            fault, asked = _("Its answer could not be read."), 0
        else:
            row.update(due_at=timezone.now() + every, succeeded_at=timezone.now(), failures=0, fault="")
            return
    pause = min(max(every * 2 ** min(feed.failures, 2), timedelta(seconds=asked)), LONGEST_PAUSE)
    row.update(due_at=timezone.now() + pause, failures=feed.failures + 1, fault=storable(fault)[:300])


def notices() -> Iterator[Notice]:
    """One short line, so that it does not push an alarm off a phone's screen."""
    if failing := Feed.objects.filter(is_on=True, failures__gte=FAILURES_BEFORE_NOTICE):
        text = _("Cannot be read: %(feeds)s. Warnings are not affected.") % {"feeds": ", ".join(map(str, failing))}
        yield Notice(text, reverse("hazard:feeds"), for_all_staff=True)
