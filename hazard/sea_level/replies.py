"""Reading the replies of IOC, CO-OPS and DART."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, datetime
from statistics import fmean, median
from typing import Any

from bulletins.model import Remark
from bulletins.model import gettext_noop as _
from hazard.sea_level.model import Levels, Record, minute_of

MAX_BYTES = 20 * 1024 * 1024
MAX_SENSORS = 6
# IOC sends these among the levels: the battery, switches, and the air's pressure and temperature.
_NO_LEVEL = re.compile(r"bat|sw\d|atm|tmp|temp")
_DART_ROW = re.compile(r"(\d{4})" + r"\s+(\d\d?)" * 5 + r"\s+([123])\s+(\S+)")
_DART_HEADER = re.compile(r"#?\s*YY\s+MM\s+DD\s+hh\s+mm\s+ss\s+T\s+HEIGHT", re.IGNORECASE)

Row = tuple[str, datetime, float | None]  # sensor, time, metres


class BadReply(Exception):
    def __init__(self, template: str, **values: str) -> None:
        self.remark = Remark(template, values)
        super().__init__(str(self.remark))


def read(reply: bytes) -> Record:
    """Any of the three, told apart by its form."""
    text = _text(reply)
    return read_ioc(reply) if text[:1] == "[" else read_coops(reply) if text[:1] == "{" else read_dart(reply)


def read_ioc(reply: bytes) -> Record:
    entries = _json(reply)
    _check_for_error(entries[0] if isinstance(entries, list) and entries else entries)
    return _record(_rows(entries, "stime", "slevel"))


def read_coops(reply: bytes) -> Record:
    body = _json(reply)
    _check_for_error(body)
    return _record(_rows(body.get("data") if isinstance(body, dict) else None, "t", "v"))


def read_dart(reply: bytes) -> Record:
    text = _text(reply)
    by_minute: dict[int, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    lines = [line.strip() for line in text.splitlines() if line.strip() and not line.lstrip().startswith("#")]
    for found in filter(None, map(_DART_ROW.fullmatch, lines)):
        if moment := _time("{}-{:0>2}-{:0>2} {:0>2}:{:0>2}:{:0>2}".format(*found.groups())):
            level = _number(found[8], 0, 9000)
            by_minute[minute_of(moment)][found[7] if level else ""].append(("dart", moment, level or None))
    if not by_minute and (lines or not _DART_HEADER.search(text)):
        raise BadReply(_("This is not a list of sea levels from IOC, CO-OPS or DART."))
    # Where a time repeats, the buoy's own one-minute mean (type 2) is the least shaken.
    best = (kinds["2"] or kinds["3"] or kinds["1"] or kinds[""] for kinds in by_minute.values())
    return _record((row for rows in best for row in rows), deep=True)


def _text(reply: bytes) -> str:
    if len(reply) > MAX_BYTES:
        raise BadReply(_("It is larger than the limit of 20 MB."))
    if text := reply.decode(json.detect_encoding(reply), errors="replace").strip():
        return text
    raise BadReply(_("It is empty."))


def _json(reply: bytes) -> Any:
    try:
        return json.loads(_text(reply))
    except (ValueError, RecursionError):
        raise BadReply(_("It is cut short, or is not JSON.")) from None


def _check_for_error(body: object) -> None:
    """Both services send an error with the status 200."""
    if isinstance(body, dict) and "error" in body:
        words = body["error"].get("message", "") if isinstance(body["error"], dict) else body["error"]
        raise BadReply(_("The service answered with an error: %(words)s"), words=" ".join(str(words).split())[:150])


def _rows(entries: object, time: str, level: str) -> list[Row]:
    rows = [
        (str(entry.get("sensor") or "").strip().lower()[:8], moment, _number(entry[level], -99, 999))
        for entry in (entries if isinstance(entries, list) else ())
        if isinstance(entry, dict) and level in entry and (moment := _time(entry.get(time)))
    ]
    if not rows and entries != []:
        raise BadReply(_("This is not a list of sea levels from IOC, CO-OPS or DART."))
    return rows


def _time(text: object) -> datetime | None:
    try:
        moment = datetime.fromisoformat(str(text).strip())
    except ValueError:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC) if 1900 < moment.year < 3000 else None


def _number(value: object, low: float, high: float) -> float | None:
    """None for a missing value, which each service writes in its own way."""
    try:
        number = float(str(value))
    except ValueError:
        return None
    return number if low < number < high else None


def _record(rows: Iterable[Row], deep: bool = False) -> Record:
    """One level for each sensor and minute."""
    found: dict[str, dict[datetime, list[float]]] = defaultdict(lambda: defaultdict(list))
    until = None
    for sensor, moment, level in rows:
        until = max(until or moment, moment)
        if level is not None and not _NO_LEVEL.match(sensor):
            found[sensor][moment].append(level)
    fullest = sorted(found, key=lambda sensor: (-len(found[sensor]), sensor))[:MAX_SENSORS]
    return Record({sensor: _by_minute(found[sensor]) for sensor in fullest}, deep, minute_of(until) if until else None)


def _by_minute(readings: dict[datetime, list[float]]) -> Levels:
    minutes = defaultdict(list)
    for moment, repeats in readings.items():
        minutes[minute_of(moment)].append(median(repeats))
    return {minute: round(fmean(minutes[minute]), 4) for minute in sorted(minutes)}
