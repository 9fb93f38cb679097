"""Asking USGS and EMSC for their lists, and about an earthquake that has left one."""

from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, timedelta
from urllib.parse import urlencode

from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from core.containment import contained
from hazard import feeds
from hazard.catalogue import replies
from hazard.catalogue.criteria import THREAT_FROM
from hazard.catalogue.solutions import Solution
from hazard.models import EarthquakeReport, Service
from hazard.quakes import storing, watching
from inbound.sources.base import RouteError
from inbound.sources.web import Page, Site

USGS_EVERY, EMSC_EVERY = timedelta(seconds=30), timedelta(minutes=1)
USGS_LISTS = [
    f"/earthquakes/feed/v1.0/summary/{least}_day.geojson" for least in ("2.5", "4.5")
]  # a mirror may lack one
QUERY = "/fdsnws/event/1/query?"
EMSC_LOOKS_BACK = timedelta(days=2)
MISSED_WITHIN = timedelta(hours=23)  # an older one has only aged out of the list
ASK_AGAIN_AFTER = timedelta(minutes=10)
MOST_ASKED = 2  # in one poll
NO_DATA, DELETED = (204, 404), 409

Reader = Callable[[bytes], list[Solution]]


def poll_usgs() -> None:
    feeds.poll(Service.USGS, _read_usgs, USGS_EVERY)


def poll_emsc() -> None:
    feeds.poll(Service.EMSC, _read_emsc, EMSC_EVERY)


def _read_usgs(site: Site) -> None:
    page = site.page(USGS_LISTS[0])
    listed = _solutions(site.page(USGS_LISTS[1]) if page.missing else page, replies.read_usgs)
    _take(Service.USGS, listed)
    _ask_after_missing(site, Service.USGS, listed, replies.read_usgs, "geojson", gone=(DELETED,))


def _read_emsc(site: Site) -> None:
    query = {
        "format": "json",
        "starttime": f"{(timezone.now() - EMSC_LOOKS_BACK).astimezone(UTC):%Y-%m-%dT%H:00:00}",
        "minlatitude": storing.SOUTH,
        "maxlatitude": storing.NORTH,
        "minlongitude": storing.WEST,
        "maxlongitude": storing.EAST,
        "minmagnitude": 2.5,
        "orderby": "time",
        "limit": 1000,
    }
    try:
        page = site.page(QUERY + urlencode(query), allow=NO_DATA)
    except RouteError as error:  # the whole query would bury the cause
        raise RouteError(str(error).replace(f"?{urlencode(query)}", ""), error.retry_after) from None
    listed = [] if page.status in NO_DATA else _solutions(page, replies.read_emsc)
    _take(Service.EMSC, listed)
    _ask_after_missing(site, Service.EMSC, listed, replies.read_emsc, "json", gone=(*NO_DATA, DELETED))


def _solutions(page: Page, read: Reader) -> list[Solution]:
    if page.status != 200:
        raise RouteError(_("The site answered %(status)d when asked for its earthquakes.") % {"status": page.status})
    try:
        return read(page.body)
    except replies.BadReply:
        raise RouteError(_("Its answer is not a list of earthquakes.")) from None


def _take(service: str, listed: list[Solution]) -> None:
    """A first poll can bring hundreds of small earthquakes, which a large one must not wait for."""
    for large in (True, False):
        storing.store(service, [quake for quake in listed if ((quake.magnitude or 0) >= THREAT_FROM) == large])
        with contained("Acting on the earthquakes"):  # no fault of the feed's, and tried again by its own job
            watching.sweep()


def _ask_after_missing(
    site: Site, service: str, listed: list[Solution], read: Reader, form: str, gone: tuple[int, ...]
) -> None:
    """Leaving the list proves nothing: it may have been revised down. Only the answer for its id deletes it."""
    now, present = timezone.now(), {each for quake in listed for each in quake.ids}
    unasked = Q(asked_at=None) | Q(asked_at__lt=now - ASK_AGAIN_AFTER)
    rows = EarthquakeReport.objects.filter(unasked, service=service, deleted=False, origin__gt=now - MISSED_WITHIN)
    missing = [row for row in rows.order_by(F("magnitude").desc(nulls_last=True)) if present.isdisjoint(row.ids)]
    for row in missing[:MOST_ASKED]:
        with suppress(RouteError):  # the list itself was good, and must not be asked for less often
            page = site.page(QUERY + urlencode({"eventid": row.ids[0], "format": form}), allow=gone)
            if page.status in gone:
                storing.mark_deleted(row)
            else:
                storing.store(service, [quake for quake in _solutions(page, read) if set(quake.ids) & set(row.ids)])
        EarthquakeReport.objects.filter(pk=row.pk).update(asked_at=now)
