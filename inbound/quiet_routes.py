"""Telling the duty staff, once, that a route has gone quiet."""

from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from contacts.models import Country
from core.containment import each
from core.times import local_time
from core.workers import running_since
from inbound import health
from inbound.models import Route
from inbound.staff_notices import tell_duty_staff
from logbook.log import record

# After an outage every route looks quiet, until it has had time to be read.
GRACE = timedelta(minutes=2)


def just_back() -> bool:
    since = running_since()
    return since is not None and timezone.now() - since < GRACE


def watch() -> None:
    each(health.running().defer("position"), _watch)


def _watch(route: Route) -> None:
    now = timezone.now()
    since = health.unread_since(route, now) or health.silent_since(route, now)
    if since and not route.quiet_since and not just_back():
        _gone_quiet(route, since)
    elif route.quiet_since and not since:
        _back(route)


@transaction.atomic
def _gone_quiet(route: Route, since: datetime) -> None:
    if not health.running().filter(pk=route.pk, quiet_since=None).update(quiet_since=since):
        return
    with Country.current().localised():
        summary = _("The route “%(route)s” has been quiet since %(time)s.")
        values = {"route": route.name, "time": local_time(since)}
        record("route.quiet", summary % values, topic=route.topic, error=route.error if route.failures else "")
        tell_duty_staff(
            key=f"{route.topic}:quiet:{timezone.now().timestamp()}",
            topic=route.topic,
            purpose="route_quiet",
            title=gettext_noop("A route in has gone quiet"),
            text=gettext_noop("Check TWFP's route %(route)s: quiet since %(time)s. Bulletins may not come by it."),
            values=values,
        )


@transaction.atomic
def _back(route: Route) -> None:
    if Route.objects.filter(pk=route.pk, quiet_since=route.quiet_since).update(quiet_since=None):
        with Country.current().localised():
            record("route.back", _("The route “%(route)s” works again.") % {"route": route}, topic=route.topic)
