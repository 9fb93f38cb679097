"""The state of each inbound route, for the consoles and the readiness page. Nothing here contacts a route."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from core.notices import Notice
from core.times import page_time
from inbound.models import Kind, Route
from inbound.verification import latest_doubts

QUIET_AFTER = timedelta(minutes=5)


@dataclass(frozen=True)
class RouteState:
    name: str
    configured: bool  # switched on
    ok: bool  # switched on, its last poll worked, it has not gone quiet, and what it brings is trusted
    detail: str
    advice: str  # empty when there is nothing to do
    key: str  # its kind
    url: str
    unverified: bool = False  # it can be read, but verifies no mail
    unproven: bool = False  # nothing is known to be wrong, but it has not been read yet, or no mail has come
    read_at: datetime | None = None


def running() -> QuerySet[Route]:
    """The routes that may be read."""
    return Route.objects.none() if settings.TWFP_DEMO else Route.objects.exclude(switched_on_at=None)


def routes() -> list[RouteState]:
    """Each route that has been set up, whether on or off. Empty when there is none."""
    return [state_of(route) for route in Route.objects.defer("position")]


def state_of(route: Route) -> RouteState:
    def state(ok: bool, detail: str, advice: str = "") -> RouteState:
        url, read_at = route.get_absolute_url(), route.succeeded_at
        unproven = ok and read_at is None
        return RouteState(route.name, is_on, ok, detail, advice, route.kind, url, unproven=unproven, read_at=read_at)

    is_on, now = route.is_on and not settings.TWFP_DEMO, timezone.now()
    if not is_on:
        return state(False, _("Switched off."), _("Try it, then switch it on."))
    if route.failures:
        advice = _("Check its settings and the connection, then try it.")
        return state(False, _("The last look failed: %(error)s") % {"error": route.error}, advice)
    if since := unread_since(route, now):
        detail = _("It has not been read since %(time)s.") % {"time": page_time(since)}
        return state(False, detail, _("See that a worker is running, then try it."))
    if since := silent_since(route, now):
        detail = _("No new file has come since %(time)s.") % {"time": page_time(since)}
        return state(False, detail, _("Check the receiver, its aerial and its link to this folder."))
    if route.succeeded_at is None:
        working = state(True, _("Switched on, and waiting for its first look."))
    else:
        working = state(True, _("It was last read at %(time)s.") % {"time": page_time(route.succeeded_at)})
    return _with_verification(route, working) if route.kind == Kind.MAILBOX else working


def _with_verification(route: Route, working: RouteState) -> RouteState:
    """A mailbox that can be read is ready only if PTWC's mail is also trusted."""
    advice = _("Press “Try it” on its page, and correct the allowed senders and our mail server's details to match.")
    if not route.checked_by:
        detail = _("All its mail is unverified, and fires no standing order, because our mail server is not named.")
        return replace(working, ok=False, unverified=True, detail=detail, advice=advice)
    doubts = latest_doubts(route)
    if not doubts:
        advice = _("No mail from PTWC has come yet. When the next test comes, see that it is marked as trusted.")
        return replace(working, advice=advice, unproven=True)
    if all(doubts):
        detail = _("PTWC's mail is unverified, and fires no standing order. %(cause)s") % {"cause": doubts[0]}
        return replace(working, ok=False, unverified=True, detail=detail, advice=advice)
    if doubts[0]:
        latest = _("Its latest message is unverified. %(cause)s If it is PTWC's, the settings need correcting.")
        return replace(working, advice=latest % {"cause": doubts[0]})
    return working


def unread_since(route: Route, now: datetime) -> datetime | None:
    since = _latest(route.succeeded_at, route.switched_on_at)
    return since if now - since > QUIET_AFTER else None


def silent_since(route: Route, now: datetime) -> datetime | None:
    """When the last file came, if that is too long ago. A dead receiver's folder still reads without error."""
    since = _latest(route.heard_at, route.switched_on_at)
    return since if route.silent_minutes and now - since > timedelta(minutes=route.silent_minutes) else None


def notices() -> Iterator[Notice]:
    if settings.TWFP_DEMO:
        return
    on = list(running().defer("position"))
    quiet = [(route, route.quiet_since) for route in on if route.quiet_since]
    if not on:
        yield Notice(_("No route in is switched on, so TWFP fetches no bulletins."), reverse("inbound:routes"))
    elif len(quiet) == len(on):
        text = _("Every route in has gone quiet. Watch the fax and telephone, and enter bulletins by hand.")
        yield Notice(text, reverse("inbound:routes"), grave=True)
    for route, since in quiet:
        text = _("The route “%(route)s” has been quiet since %(time)s.") % {"route": route, "time": page_time(since)}
        yield Notice(text, route.get_absolute_url())


def _latest(*moments: datetime | None) -> datetime:
    return max(moment for moment in moments if moment)
