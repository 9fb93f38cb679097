"""api.weather.gov's lists of tsunami products.

The position holds the ids that each list last showed, and the products still wanted, each with its count of tries.
"""

import json
import re
from dataclasses import asdict, dataclass
from datetime import datetime

from django.utils.translation import gettext as _

from inbound.models import Route
from inbound.sources import downloading
from inbound.sources.base import Haul, RouteError, horizon
from inbound.sources.downloading import Announced
from inbound.sources.headings import may_concern_us, watched
from inbound.sources.web import Site, Unreachable

TYPES = ("TSU", "TIB")
MAX_TRIES = 20
IDS_KEPT = 500
_ID = re.compile(r"[\w-]{1,80}", re.ASCII)


@dataclass(frozen=True)
class Listed:
    id: str
    heading: str
    issued: datetime | None


def fetch(route: Route, haul: Haul) -> None:
    haul.position.setdefault("wanted", {})
    errors: list[RouteError] = []
    with Site(route.address) as site:
        for product_type in TYPES:
            try:
                _note(route, haul, product_type, _ours(site, product_type))
                haul.partly_read = True
            except RouteError as error:
                errors.append(error)
                if error.retry_after:
                    raise
        _take_wanted(site, haul, errors)
    if errors:
        raise downloading.most_telling(errors)


def probe(route: Route) -> list[str]:
    with Site(route.address) as site:
        return [
            _("The list of %(type)s products can be read. For our coasts it holds: %(count)d.")
            % {"type": product_type, "count": len(_ours(site, product_type))}
            for product_type in TYPES
        ]


def _note(route: Route, haul: Haul, product_type: str, listed: list[Listed]) -> None:
    first, known = product_type not in haul.position, haul.position.get(product_type, [])
    for product in listed:
        if product.id not in known and not (first and product.issued and product.issued < horizon(route)):
            issued = product.issued.isoformat() if product.issued else ""
            haul.position["wanted"][product.id] = asdict(Announced(product.heading, issued))
    # A stale cache can serve an older list, so ids are remembered after they drop out.
    ids = [product.id for product in listed]
    haul.position[product_type] = list(dict.fromkeys(ids + known))[: len(ids) + IDS_KEPT]


def _take_wanted(site: Site, haul: Haul, errors: list[RouteError]) -> None:
    wanted = haul.position["wanted"]
    newest_first = sorted(wanted, key=lambda name: wanted[name]["issued"], reverse=True)
    for name in sorted(newest_first, key=lambda name: wanted[name]["tries"]):
        if haul.is_full():
            break
        product, done = wanted[name], False
        product["tries"] += 1
        try:
            done = downloading.take_announced(site, f"/products/{name}", haul, Announced(**product))
        except RouteError as error:
            errors.append(error)
            if isinstance(error, Unreachable):
                break
        if done or product["tries"] >= MAX_TRIES:
            del wanted[name]
    haul.items.reverse()


def _ours(site: Site, product_type: str) -> list[Listed]:
    path = f"/products/types/{product_type}"
    try:
        graph = json.loads(site.page(path).body)["@graph"]
        listed = [_listed(entry) for entry in graph]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise RouteError(_("The site gave no list of products for %(path)s.") % {"path": path}) from None
    ours = watched()
    return [product for product in listed if _ID.fullmatch(product.id) and may_concern_us(product.heading, ours)]


def _listed(entry: dict[str, object]) -> Listed:
    issued = downloading.moment_of(str(entry.get("issuanceTime")))
    return Listed(
        str(entry.get("id") or ""),
        re.sub(r"[^A-Z0-9]", "", str(entry.get("wmoCollectiveId") or "").upper())[:6],
        issued,
    )
