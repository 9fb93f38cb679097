"""The GeoJSON of USGS and of EMSC. USGS's `tsunami` flag says nothing of a threat, and is never read."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from bulletins.text import storable
from hazard.catalogue.solutions import Solution

MOST_FEATURES = 5000
MOST_IDS = 20
LONGEST_PLACE = 120

_ID = re.compile(r"[A-Za-z0-9][\w.-]{0,59}", re.ASCII)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_UNREADABLE = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError)


class BadReply(ValueError):
    pass


def read_usgs(body: bytes) -> list[Solution]:
    return _read(body, _usgs)


def read_emsc(body: bytes) -> list[Solution]:
    return _read(body, _emsc)


def _read(body: bytes, read_one: Callable[[Any], Solution | None]) -> list[Solution]:
    """A list, or one earthquake's detail. One bad entry is skipped, so that it cannot hide a great earthquake."""
    try:
        reply = json.loads(body)
        features = [reply] if reply.get("type") == "Feature" else reply["features"]
    except (*_UNREADABLE, RecursionError):
        raise BadReply from None
    if not isinstance(features, list) or len(features) > MOST_FEATURES:
        raise BadReply
    read = []
    for feature in features:
        with suppress(*_UNREADABLE):
            read.append(read_one(feature))
    if features and not read:
        raise BadReply
    return [solution for solution in read if solution]


def _usgs(feature: Any) -> Solution | None:
    said, point = feature["properties"], feature["geometry"]["coordinates"]
    products = _text(said.get("types"), 2000).split(",")
    solution = Solution(
        ids=_ids(feature.get("id"), *_text(said.get("ids"), 2000).split(",")),
        origin=_from_epoch(said["time"]),
        latitude=_number(point[1], -90, 90),
        longitude=_number(point[0], -180, 180),
        magnitude=_magnitude(said.get("mag")),
        depth_km=_optional(lambda: _number(point[2], -10, 800)),
        place=_text(said.get("place"), LONGEST_PLACE),
        revised_at=_optional(lambda: _from_epoch(said["updated"])),
        has_shakemap="shakemap" in products,
        has_pager="losspager" in products,
        deleted=said.get("status") == "deleted",
    )
    return None if re.search("blast|explosion|sonic", _text(said.get("type"), 60)) else solution


def _emsc(feature: Any) -> Solution:
    said = feature["properties"]
    point = _optional(lambda: feature["geometry"]["coordinates"]) or [said["lon"], said["lat"]]
    depth = _optional(lambda: _number(said["depth"], -10, 800))
    return Solution(
        ids=_ids(said.get("unid") or feature.get("id")),
        origin=_from_iso(said["time"]),
        latitude=_number(point[1], -90, 90),
        longitude=_number(point[0], -180, 180),
        magnitude=_magnitude(said.get("mag")),
        depth_km=_optional(lambda: -_number(point[2], -800, 10)) if depth is None else depth,
        place=_text(said.get("flynn_region"), LONGEST_PLACE),
        revised_at=_optional(lambda: _from_iso(said["lastupdate"])),
    )


def _optional(read: Callable[[], Any]) -> Any:
    with suppress(*_UNREADABLE):
        return read()
    return None


def _ids(*given: object) -> tuple[str, ...]:
    if ids := tuple(dict.fromkeys(each for each in given if isinstance(each, str) and _ID.fullmatch(each))):
        return ids[:MOST_IDS]
    raise ValueError("no id")


def _number(value: Any, least: float, most: float) -> float:
    if isinstance(value, bool) or not least <= float(value) <= most:
        raise ValueError(value)
    return float(value)


def _magnitude(value: object) -> float | None:
    """To one decimal, as the centre's criteria have it."""
    return (
        None if value is None else float(Decimal(str(_number(value, -3, 10))).quantize(Decimal("0.1"), ROUND_HALF_UP))
    )


def _from_epoch(milliseconds: object) -> datetime:
    return _EPOCH + timedelta(milliseconds=_number(milliseconds, -1e13, 1e14))


def _from_iso(text: str) -> datetime:
    moment = datetime.fromisoformat(text)
    return _from_epoch(((moment if moment.tzinfo else moment.replace(tzinfo=UTC)) - _EPOCH) / timedelta(milliseconds=1))


def _text(value: object, longest: int) -> str:
    return " ".join(storable(value[:longest]).split()) if isinstance(value, str) else ""
