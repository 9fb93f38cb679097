"""The tables of arrival times and of gauge readings.

Rows are found by their figures and not by line or column, because copies from a PDF or an e-mail keep neither.
"""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import islice

from bulletins import phrases, times
from bulletins.framing import Frame
from bulletins.model import Arrival, GaugeReading
from bulletins.places import Term, nearest_point, terms
from bulletins.territories import TERRITORIES

METRES_PER_FOOT = 0.3048
LABEL_CHARS = 60
# Printed coordinates are rounded to a tenth of a degree, and older tables put the points a little further off.
SAME_POINT_KM, NEAR_POINT_KM, SAME_TERRITORY_KM = 8, 40, 600
MOST_SENTENCES = 20
EARLIEST, LATEST = timedelta(hours=-12), timedelta(hours=48)

_COORDINATES = r"(?P<lat>\d\d?\.\d\d?) ?(?P<ns>[NS]) (?P<lon>\d{1,3} ?\.\d\d?) ?(?P<ew>[EW]) "
_ROW_START = r" (?=\d)"
_ARRIVAL = re.compile(
    rf"{_ROW_START}(?:{_COORDINATES})?(?P<clock>\d{{3,4}})(?: (?P<half>[AP]M)\.?)?(?: (?P<zone>{times.ZONE})\.?)?(?:"
    r" (?P<month>\d\d)/(?P<day>\d\d)(?!\d)"
    rf"| (?P<month_name>{times.MONTH})[A-Z]{{0,7}} (?P<day2>\d\d?)\b(?!,? \d{{4}}\b)\.?"
    r"(?: \d{1,3} HRS)?(?: (?:LESS THAN|MENOS DE|[\d.]{1,4} ?-) ?[\d.]{1,4} ?(?:FT|PIES?))?"
    r"|(?<=\d{4})(?:Z|[27%](?= \d\d [A-Z]{3}\b))(?![\w])(?: \d ?\d [A-Z]{3}\b)?+(?! \d{4}\b(?!Z)))"
)
_GAUGE = re.compile(
    rf"{_ROW_START}(?:{_COORDINATES})?(?:(?P<clock>\d{{4}})Z? )?(?P<metres>\d\d?\.\d\d?)M\b"
    r"(?: ?/ ?[\d.]{1,5} ?FT)?(?: (?P<period>\d{1,3})(?:MIN)?(?![\w.])| -(?!-))?"
)
_GAUGE_IN_FEET = re.compile(
    rf"{_ROW_START}(?P<clock>\d{{4}}) (?P<zone>{times.ZONE}) (?:\d\d-\d\d|[A-Z]{{3}} \d\d?) "
    r"(?P<feet>\d\d?\.\d) ?(?:FT|PIES?)\b"
)
_ANY_COORDINATES = re.compile(r"\d\.\d[NS] ")
_FIGURES = re.compile(r"(?<!\S)[^\s\d]*+\d\S*")
_DECIMAL = re.compile(r"\b\d+\.\d")
_POINTS = {point.name: each.code for each in TERRITORIES.values() for point in each.points}


def read_arrivals(frame: Frame, origin: datetime | None, issued: datetime | None) -> tuple[tuple[Arrival, ...], int]:
    """The rows of the arrival table, and how many more there are whose time cannot be read."""
    text = frame.text
    column = phrases.ARRIVAL_ZONE.search(text)
    zone = column[1] if column and column[1] in times.ZONE_HOURS else None
    arrivals, unread = [], 0
    for start, end in _arrival_sections(text):
        group = None
        for label, row in _rows(_ARRIVAL, text, start, end):
            unread += len(_ANY_COORDINATES.findall(text, start, row.start()))
            under_heading = "*" in text[start : row.start()]
            start = row.end()
            latitude, longitude = _coordinates(row)
            territory, place = _whose(_last_words(label), latitude, longitude)
            if row["month_name"]:  # these tables name a territory once, above its rows
                territory = group = territory or (None if under_heading else group)
            if place and (time := _arrival_time(row, zone, origin, issued)):
                line = frame.flat.line(row.start("clock"))
                arrivals.append(Arrival(place, time, latitude, longitude, territory, line))
            else:
                unread += 1
        unread += len(_ANY_COORDINATES.findall(text, start, end))
    return tuple(arrivals), unread


def earliest_for_puerto_rico(frame: Frame, listed: tuple[Arrival, ...]) -> tuple[Arrival, ...]:
    """Puerto Rico products can give one earliest arrival in a sentence. Use it for each territory that has no row."""
    # A product may have several such sentences, and some with no time.
    sentences = islice(phrases.EARLIEST_ARRIVAL.finditer(frame.text), MOST_SENTENCES)
    stamps = [stamp for sentence in sentences if (stamp := times.STAMP.match(frame.text, sentence.end()))]
    if not (timed := [(time, stamp.start()) for stamp in stamps if (time := times.from_stamp(stamp))]):
        return ()
    time, at = min(timed)
    missing = sorted(phrases.PUERTO_RICO_TERRITORIES - {arrival.territory for arrival in listed})
    line = frame.flat.line(at)
    return tuple(Arrival(TERRITORIES[code].name.upper(), time, territory=code, line=line) for code in missing)


def read_gauges(frame: Frame, issued: datetime | None) -> tuple[GaugeReading, ...]:
    # A reading gives no date. It is from the last day, or from the minutes between dateline and sending.
    since = issued - timedelta(hours=23) if issued else None
    gauges = []
    for label, row in _rows(_GAUGE, frame.text, 0, len(frame.text)):
        if row["clock"] or row["lat"]:
            time = times.next_at(since, row["clock"]) if since and row["clock"] else None
            period = int(row["period"]) if row["period"] else None
            gauges.append(GaugeReading(_gauge_name(label), time, float(row["metres"]), period, *_coordinates(row)))
    for label, row in _rows(_GAUGE_IN_FEET, frame.text, 0, len(frame.text)):
        time = times.next_at(since, row["clock"], zone=row["zone"]) if since else None
        gauges.append(GaugeReading(_gauge_name(label), time, round(float(row["feet"]) * METRES_PER_FOOT, 2)))
    return tuple(gauges)


def _arrival_sections(text: str) -> Iterator[tuple[int, int]]:
    start = None
    for mark in phrases.TABLE_SECTIONS.finditer(text):
        opens = mark[0] in phrases.ARRIVALS_START
        if opens and start is None:
            start = mark.end()
        elif not opens and start is not None:
            yield start, mark.start()
            start = None
    if start is not None:
        yield start, len(text)


def _rows(pattern: re.Pattern[str], text: str, start: int, end: int) -> Iterator[tuple[str, re.Match[str]]]:
    """Each row's figures, with the words between them and the row before."""
    for row in pattern.finditer(text, start, end):
        label = text[max(start, row.start() - LABEL_CHARS) : row.start()]
        yield phrases.COLUMN_HEADINGS_END.split(label)[-1].strip(" .-"), row
        start = row.end()


def _coordinates(row: re.Match[str]) -> tuple[float | None, float | None]:
    if not row["lat"]:
        return None, None
    latitude, longitude = float(row["lat"]), float(row["lon"].replace(" ", ""))
    if row["ew"] == "E" and longitude > 180:  # older tables give longitude as 0 to 360 east
        longitude = round(longitude - 360, 2)
    return -latitude if row["ns"] == "S" else latitude, -longitude if row["ew"] == "W" else longitude


def _last_words(label: str) -> str:
    """A label without the figures of a damaged row, its own or the one before."""
    pieces = (piece.strip(" .-") for piece in reversed(_FIGURES.split(label)))
    return next(filter(None, pieces), "").replace("-", " ")


def _gauge_name(label: str) -> str:
    return _DECIMAL.split(label)[0].strip(" .-")


def _arrival_time(
    row: re.Match[str], zone: str | None, origin: datetime | None, issued: datetime | None
) -> datetime | None:
    month = int(row["month"]) if row["month"] else times.MONTHS.get(row["month_name"])
    if month is None:  # the older tables, whose dates are often damaged and never needed
        since = origin or (issued + EARLIEST if issued else None)
        return times.next_at(since, row["clock"]) if since else None
    day = int(row["day"] or row["day2"])
    for reference in filter(None, (origin, issued)):
        time = times.in_nearest_year(reference, month, day, row["clock"], row["half"], row["zone"] or zone)
        if time and EARLIEST <= time - reference <= LATEST:
            return time
    return None


def _whose(label: str, latitude: float | None, longitude: float | None) -> tuple[str | None, str]:
    """A row's territory and place. Coordinates are trusted first, because printed columns can be misaligned."""
    near = nearest_point(latitude, longitude) if latitude is not None and longitude is not None else None
    if near and near[0] <= SAME_POINT_KM:
        listed = (point.name for point in TERRITORIES[near[1]].points if point.name in label)
        return near[1], next(listed, near[2].name)
    names = [term for term in terms(label) if term.codes and len(term.codes) == 1]
    named = names[-1].codes[0] if names and names[-1].codes else None
    place = _without(label, names[-1]) if names else label
    if latitude is None or longitude is None:
        return _POINTS.get(place, named), place or label
    named_km = TERRITORIES[named].distance_km(latitude, longitude) if named else SAME_TERRITORY_KM
    if near and near[0] <= NEAR_POINT_KM and named_km > 2 * near[0]:
        return near[1], place or near[2].name
    return named if named_km < SAME_TERRITORY_KM else None, place or label


def _without(label: str, name: Term) -> str:
    return (label[: name.start].strip(" .-") or label[name.end :]).strip(" .-")
