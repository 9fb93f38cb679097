"""tsunami.gov's file for each product, which names the folder of its latest message.

The position holds each product file's date and digest, the message numbers handled for each recent event, and the
messages still to fetch, each with its count of tries.
"""

import re
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from bulletins.text import decode, storable
from core.times import local_time
from inbound.models import Route
from inbound.sources import downloading
from inbound.sources.base import Haul, RouteError, horizon, key_of
from inbound.sources.downloading import Announced
from inbound.sources.headings import watched
from inbound.sources.web import Page, Site, Unreachable

TRIES_FOR_SKIPPED = 3
MAX_SKIPPED = 50
EVENTS_KEPT = 20

# The files are not always valid JSON, so their fields are picked out.
_FOLDER = re.compile(r'"eventDir"\s*:\s*"(/events(?:/[\w-]{1,40}){1,8})/(\d{1,3})/[A-Z]{4}\d\d/?"', re.ASCII)
_FACT = re.compile(r'"(bulletinIssueTime|originTime|quakeLocation|eventMagnitude)"\s*:\s*"?([^",\n]{0,100})')


@dataclass(frozen=True)
class Latest:
    event: str  # its folder
    number: int
    facts: dict[str, str]

    @property
    def issued(self) -> datetime | None:
        return downloading.moment_of(self.facts.get("bulletinIssueTime", ""))


def fetch(route: Route, haul: Haul) -> None:
    for part in ("products", "events", "announced", "skipped"):
        haul.position.setdefault(part, {})
    errors: list[RouteError] = []
    try:
        with Site(route.address) as site:
            _read_indexes(route, site, haul, errors)
            _take_announced(site, haul, errors)
            _take_skipped(site, haul, errors)
    finally:
        haul.items.sort(key=lambda item: [part.zfill(3) for part in item.label.split("/")])
    if errors:
        raise downloading.most_telling(errors)


def probe(route: Route) -> list[str]:
    found, any_there = [], False
    with Site(route.address) as site:
        for product in (product for series in watched() for product in series):
            page = site.page(_index(product))
            if page.missing:
                found.append(_("The site has no file for %(product)s.") % {"product": product})
                continue
            latest, any_there = _latest(page, product), True
            downloading.take_announced(
                site, _text(latest.event, latest.number, product), Haul({}), Announced(product, "")
            )
            found.append(
                _("The latest %(product)s is number %(number)d, of %(time)s. Its text can be read.")
                % {
                    "product": product,
                    "number": latest.number,
                    "time": local_time(latest.issued) if latest.issued else "?",
                }
            )
    if not any_there:
        raise _no_files()
    return found


def _read_indexes(route: Route, site: Site, haul: Haul, errors: list[RouteError]) -> None:
    position = haul.position
    for series in watched():
        for product in series:
            known = position["products"].get(product)
            try:
                page = site.page(_index(product), known["modified"] if known else "")
                if page.missing and known:
                    raise RouteError(_("The site has no file for %(product)s.") % {"product": product})
                if page.status == 200:
                    _note(route, position, series, product, page)
                haul.partly_read |= not page.missing
            except RouteError as error:
                errors.append(error)
                # After an error, go on to the other files, unless the site sent Retry-After.
                if error.retry_after:
                    raise
    if not errors and not position["products"]:
        raise _no_files()


def _note(route: Route, position: dict[str, Any], series: tuple[str, ...], product: str, page: Page) -> None:
    """Work out which messages a product's file tells us to fetch."""
    latest, known = _latest(page, product), position["products"].get(product)
    state = {"modified": page.modified, "digest": key_of(page.body), "event": latest.event, "number": latest.number}
    position["products"][product] = state
    if known and known["digest"] == state["digest"]:
        return
    name = f"{latest.event}/{series[0]}"
    dealt_with = set(position["events"].get(name, []))
    position["events"][name] = sorted(dealt_with | set(range(1, latest.number + 1)))
    for old in sorted(position["events"])[:-EVENTS_KEPT]:
        del position["events"][old]
    if not known and latest.issued and latest.issued < horizon(route):
        state["history"] = True
        return
    facts = "\n".join(f"{field}: {value}" for field, value in latest.facts.items() if field != "bulletinIssueTime")
    path = _text(latest.event, latest.number, product)
    position["announced"][path] = asdict(Announced(product, latest.facts.get("bulletinIssueTime", ""), facts))
    position["skipped"].pop(f"{name}/{latest.number}", None)
    for number in range(max(1, latest.number - MAX_SKIPPED), latest.number):
        if number not in dealt_with:
            _want(position, latest.event, number, series)
    if known and known["event"] != latest.event and not known.get("history"):
        # The previous event may have had further messages since the last poll.
        _want(position, known["event"], known["number"] + 1, series, onward=True)


def _want(position: dict[str, Any], event: str, number: int, series: tuple[str, ...], onward: bool = False) -> None:
    wanted = {"event": event, "number": number, "series": list(series), "onward": onward, "tries": 0}
    position["skipped"].setdefault(f"{event}/{series[0]}/{number}", wanted)


def _take_announced(site: Site, haul: Haul, errors: list[RouteError]) -> None:
    announced = haul.position["announced"]
    for path, wanted in sorted(announced.items(), key=lambda pair: pair[1]["tries"]):
        wanted["tries"] += 1
        try:
            if downloading.take_announced(site, path, haul, Announced(**wanted)):
                del announced[path]
        except RouteError as error:
            errors.append(error)
            latest = haul.position["products"][wanted["heading"]]
            overtaken = path != _text(latest["event"], latest["number"], wanted["heading"])
            if overtaken and wanted["tries"] >= downloading.TRIES_BEFORE_OFFICER:
                del announced[path]
            if isinstance(error, Unreachable):
                return


def _take_skipped(site: Site, haul: Haul, errors: list[RouteError]) -> None:
    skipped, tried = haul.position["skipped"], set[str]()
    while waiting := sorted(skipped.keys() - tried, key=lambda name: -skipped[name]["number"]):
        if any(isinstance(error, Unreachable) for error in errors) or haul.is_full():
            return
        name, wanted = waiting[0], skipped[waiting[0]]
        tried.add(name)
        done = None
        try:
            for product in wanted["series"]:
                done = downloading.take(
                    site, _text(wanted["event"], wanted["number"], product), haul, wanted["tries"] + 1
                )
                if done is not None:
                    break
        except RouteError as error:
            errors.append(error)
            if isinstance(error, Unreachable):
                return
        wanted["tries"] += 1
        if done or wanted["tries"] >= TRIES_FOR_SKIPPED:
            del skipped[name]
        if done is not None and wanted["onward"]:
            _want(haul.position, wanted["event"], wanted["number"] + 1, wanted["series"], onward=True)


def _latest(page: Page, product: str) -> Latest:
    text = storable(decode(page.body)).replace("\\/", "/")
    if not (folder := _FOLDER.search(text)):
        raise RouteError(_("The site's file for %(product)s names no message.") % {"product": product})
    return Latest(folder[1], int(folder[2]), dict(_FACT.findall(text)))


def _index(product: str) -> str:
    return f"/events/json/PHEB{product}.json"


def _text(event: str, number: int, product: str) -> str:
    return f"{event}/{number}/{product}/{product}.txt"


def _no_files() -> RouteError:
    return RouteError(_("The site has none of PTWC's files. Check the address."))
