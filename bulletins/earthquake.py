"""The earthquake's parameters."""

import re
from datetime import datetime

from bulletins import phrases
from bulletins.model import Earthquake
from bulletins.times import MONTHS, STAMP, ZONE_HOURS, from_stamp, in_nearest_year

KM_PER_MILE = 1.609344
_BROKEN_AT_HYPHEN = re.compile(r"\b- ")


def read_earthquake(text: str, issued: datetime | None) -> Earthquake | None:
    """From the list of parameters, or else from the sentence that repeats them."""
    magnitude = phrases.MAGNITUDE.search(text) or phrases.MAGNITUDE_IN_PROSE.search(text)
    epicentre = phrases.EPICENTRE.search(text) or phrases.EPICENTRE_IN_SHORT.search(text)
    origin = listed_origin(text) or origin_in_prose(text) or _origin_in_words(text, issued)
    if not (magnitude or epicentre or origin):
        return None
    latitude, longitude = _coordinates(epicentre)
    return Earthquake(
        origin=origin,
        magnitude=float(magnitude[1]) if magnitude else None,
        latitude=latitude,
        longitude=longitude,
        depth_km=_depth_km(text),
        location=_location(text, epicentre),
    )


def listed_origin(text: str) -> datetime | None:
    """Some products give it in several zones, and have got a local one wrong: UTC is preferred."""
    label = phrases.ORIGIN.search(text)
    stamps = []
    stamp = STAMP.match(text, label.end()) if label else None
    while stamp:
        stamps.append(stamp)
        stamp = STAMP.match(text, stamp.end() + 1)
    return from_stamp(min(stamps, key=lambda each: ZONE_HOURS[each["zone"] or "UTC"] != 0, default=None))


def origin_in_prose(text: str) -> datetime | None:
    sentence = phrases.OCCURRED.search(text)
    return from_stamp(STAMP.match(text, sentence.end())) if sentence else None


def _origin_in_words(text: str, issued: datetime | None) -> datetime | None:
    """Alerts in segments give only this: local time, with the zone spelt out and no year."""
    found = phrases.ORIGIN_IN_WORDS.search(text)
    if not (found and issued and found["month"] in MONTHS):
        return None
    zone = f"{found['region'][0]}{found['season'][0]}T"
    return in_nearest_year(issued, MONTHS[found["month"]], int(found["day"]), found["clock"], found["half"], zone)


def _coordinates(epicentre: re.Match[str] | None) -> tuple[float | None, float | None]:
    if not epicentre:
        return None, None
    latitude, longitude = float(epicentre[1].replace(" ", "")), float(epicentre[3])
    if latitude > 90 or longitude > 180:
        return None, None
    return -latitude if epicentre[2][0] == "S" else latitude, longitude if epicentre[4][0] == "E" else -longitude


def _depth_km(text: str) -> int | None:
    depth = phrases.DEPTH.search(text)
    return round(int(depth[1]) * (1 if depth[2] == "KM" else KM_PER_MILE)) if depth else None


def _location(text: str, epicentre: re.Match[str] | None) -> str | None:
    # Tables also have a LOCATION column, so search only just after the other parameters.
    beside = epicentre or phrases.ORIGIN.search(text)
    listed = phrases.LOCATION.search(text, beside.end(), beside.end() + 250) if beside else None
    found = listed or phrases.OCCURRED.search(text)
    return _BROKEN_AT_HYPHEN.sub("-", found[1]).strip(" .-") if found and found[1] else None
