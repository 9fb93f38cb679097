"""Messages in PTWC's layout, for drills, the demo and tests. Only the phrases that identify a product are PTWC's."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from enum import StrEnum

from bulletins.framing import Frame, split, starts
from bulletins.model import Arrival, Earthquake, GaugeReading, Kind, Level
from bulletins.product import marked_as_test
from bulletins.territories import TERRITORIES
from bulletins.text import clean, fold
from bulletins.times import MONTH_NAMES

WIDTH = 68
TEST_BANNER = "...THIS MESSAGE IS FOR TEST PURPOSES ONLY..."
WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")
BANDS = {Level.OVER_3M: "MORE THAN 3", Level.UP_TO_3M: "1 TO 3", Level.UP_TO_1M: "0.3 TO 1"}


class Outlook(StrEnum):
    """What a statement concludes."""

    NO_THREAT = "no_threat"
    NEARBY = "nearby"
    INVESTIGATING = "investigating"


OUTLOOKS = {
    Outlook.NO_THREAT: "THE DATA SHOW THAT THERE IS NO TSUNAMI THREAT.",
    Outlook.NEARBY: "THE DATA SHOW NO SIGNIFICANT TSUNAMI THREAT. HOWEVER... A SMALL POSSIBILITY OF WAVES REMAINS ON "
    "THE SHORES CLOSEST TO THE SOURCE.",
    Outlook.INVESTIGATING: "WHETHER THE CARIBBEAN IS AT RISK IS STILL UNDER INVESTIGATION.",
}


@dataclass(frozen=True)
class Message:
    """What to write. `kind` is INFORMATION, THREAT, FINAL or TEST, and territories are given by their codes."""

    kind: Kind
    issued: datetime
    number: int = 1
    earthquake: Earthquake | None = None
    exercise: bool = False  # marked as a test; with kind TEST, the dummy that starts an exercise
    outlook: Outlook = Outlook.NO_THREAT
    coasts: Mapping[Level, Sequence[str]] = field(default_factory=dict)
    below: Sequence[str] = ()  # named under "less than 0.3 meters"
    reach_km: int | None = None  # of the `possible` list, which otherwise covers the next three hours
    others_safe: bool = True  # after height bands: no threat elsewhere, or else "not yet computed"
    arrivals: Sequence[Arrival] = ()
    gauges: Sequence[GaugeReading] = ()
    volcano: str | None = None  # its name; a threat message with no `coasts` threatens those in `arrivals`
    reply_required: bool = False


def arrival_at(code: str, time: datetime, point: str | None = None) -> Arrival:
    """A row for the named forecast point of a territory, or for its first."""
    for each in TERRITORIES[code].points:
        if point in (None, each.name):
            return Arrival(each.name, time, each.latitude, each.longitude, code)
    raise ValueError(f"{TERRITORIES[code].name} has no forecast point {point}")


def write(message: Message) -> str:
    if message.kind is Kind.UNREADABLE:
        raise ValueError("An unreadable message cannot be written")
    if message.kind is not Kind.TEST and not message.earthquake:
        raise ValueError("Every message but a test needs an earthquake")
    body = _test(message) if message.kind is Kind.TEST else _report(message)
    return "\n\n".join([*_head(message), *body, "$$"]) + "\n"


def mark_as_exercise(text: str) -> str:
    """The text, with a test marking in each bulletin that has none."""
    return "".join(map(_marked, split(clean(text + "\n"))))


def _marked(text: str) -> str:
    if marked_as_test(Frame(text)):
        return text
    start = next(starts(text), None)
    if not start:
        return f"{TEST_BANNER}\n{text}"
    line_end = text.find("\n", start.end, start.end + WIDTH)
    at = line_end if line_end >= 0 else start.end
    return f"{text[:at]}\n{TEST_BANNER}{text[at:]}"


def _stamp(time: datetime, weekday: bool = False) -> str:
    time = time.astimezone(UTC)
    day = f"{WEEKDAYS[time.weekday()]} " if weekday else ""
    return f"{time:%H%M} UTC {day}{MONTH_NAMES[time.month - 1]} {time.day} {time.year}"


def _wrap(text: str, first: str = "", rest: str = "") -> str:
    return textwrap.fill(text, WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False)


def _bullet(text: str) -> str:
    return _wrap(text, "  * ", "    ")


def _section(title: str) -> str:
    return f"{title}\n{'-' * len(title)}"


def _head(message: Message) -> Iterator[str]:
    statement = message.kind is Kind.INFORMATION
    heading, product = ("WECA43", "TIBCAX") if statement else ("WECA41", "TSUCAX")
    title = f"TSUNAMI {'INFORMATION STATEMENT' if statement else 'MESSAGE'} NUMBER {message.number}"
    if message.kind is Kind.TEST:
        title = "TSUNAMI EXERCISE MESSAGE NUMBER 1" if message.exercise else "TSUNAMI DUMMY - COMMUNICATIONS TEST"
    marked = message.exercise or message.kind is Kind.TEST
    yield f"{heading} PHEB {message.issued.astimezone(UTC):%d%H%M}\n{product}"
    office = "NWS PACIFIC TSUNAMI WARNING CENTER HONOLULU HI"
    yield "\n".join([f"TEST...{title}...TEST" if marked else title, office, _stamp(message.issued, weekday=True)])
    if marked:
        yield TEST_BANNER


def _test(message: Message) -> Iterator[str]:
    if message.exercise:
        yield _wrap("THE TSUNAMI EXERCISE STARTS NOW. ITS OTHER MESSAGES FOLLOW BY E-MAIL. THIS IS AN EXERCISE ONLY.")
        return
    yield _wrap("THIS IS A TEST MESSAGE. IT CHECKS EACH ROUTE BY WHICH BULLETINS REACH THE CARIBE-EWS FOCAL POINTS.")
    if message.reply_required:
        yield _wrap("RESPONSE REQUIRED WITHIN ONE HOUR. GIVE YOUR OFFICE... EACH ROUTE... AND WHEN IT DELIVERED.")
    else:
        yield _wrap("REPLY ONLY IF A ROUTE WAS LATE OR FAILED.")


def _report(message: Message) -> Iterator[str]:
    titles = {Kind.INFORMATION: "TSUNAMI INFORMATION STATEMENT", Kind.FINAL: "FINAL TSUNAMI THREAT MESSAGE"}
    yield f"...{titles.get(message.kind, 'TSUNAMI THREAT MESSAGE')}..."
    yield _wrap("ADVICE FOR THE CARIBBEAN AND ADJACENT REGIONS. EACH GOVERNMENT DECIDES ON ITS OWN ALERTS.")
    yield _section("PRELIMINARY EARTHQUAKE PARAMETERS")
    yield "\n".join(f"  * {label:<15}{value}" for label, value in _parameters(message.earthquake or Earthquake()))
    yield _section("EVALUATION")
    yield from map(_bullet, _evaluation(message))
    if message.kind is Kind.THREAT and (message.coasts or message.below):
        yield _section("TSUNAMI THREAT FORECAST")
        yield from _forecast(message)
    yield _section("RECOMMENDED ACTIONS")
    action, closing = _advice(message)
    yield _bullet(action)
    if message.arrivals:
        yield _section("ESTIMATED TIMES OF ARRIVAL")
        yield _bullet("EACH TIME IS FOR THE FIRST WAVE. A LATER WAVE CAN BE LARGER.")
        yield "\n".join(_arrival_table(message.arrivals))
    if message.gauges:
        yield _section("TSUNAMI OBSERVATIONS")
        yield "\n".join(_gauge_table(message.gauges))
    yield _section("NEXT UPDATE AND ADDITIONAL INFORMATION")
    yield _bullet(closing)


def _parameters(quake: Earthquake) -> Iterator[tuple[str, str]]:
    if quake.magnitude is not None:
        yield "MAGNITUDE", f"{quake.magnitude:.1f}"
    if quake.origin:
        yield "ORIGIN TIME", _stamp(quake.origin)
    if quake.latitude is not None and quake.longitude is not None:
        north, east = "SOUTH" if quake.latitude < 0 else "NORTH", "WEST" if quake.longitude < 0 else "EAST"
        yield "COORDINATES", f"{abs(quake.latitude):.1f} {north}  {abs(quake.longitude):.1f} {east}"
    if quake.depth_km is not None:
        yield "DEPTH", f"{quake.depth_km} KM / {round(quake.depth_km / 1.609344)} MILES"
    if quake.location:
        yield "LOCATION", fold(quake.location)


def _evaluation(message: Message) -> Iterator[str]:
    if message.volcano:
        yield f"THE SOURCE IS AT THE VOLCANO {fold(message.volcano)}."
    if message.gauges:
        yield "SEA LEVEL STATIONS HAVE RECORDED TSUNAMI WAVES."
    if message.kind is Kind.INFORMATION:
        yield OUTLOOKS[message.outlook]
    elif message.kind is Kind.FINAL:
        yield "THE DATA SHOW THAT THE TSUNAMI THREAT HAS NOW PASSED."
    elif message.volcano and not message.coasts:
        yield "THE ERUPTION MAY PRODUCE HAZARDOUS TSUNAMI WAVES. THEIR HEIGHT AND REACH CANNOT BE FORECAST."
    else:
        yield "HAZARDOUS TSUNAMI WAVES ARE POSSIBLE."


def _forecast(message: Message) -> Iterator[str]:
    for level in (*BANDS, *(level for level in message.coasts if level not in BANDS)):
        if codes := message.coasts.get(level):
            yield from _coasts(_opening(level, message.reach_km), codes)
    if message.below:
        yield from _coasts("TSUNAMI WAVES OF LESS THAN 0.3 METERS ARE FORECAST FOR THE COASTS OF", message.below)
    if message.below or any(level in BANDS for level in message.coasts):
        safe, unknown = "THERE IS NO TSUNAMI THREAT.", "A FORECAST HAS NOT YET BEEN COMPUTED."
        yield _bullet(f"FOR ALL OTHER AREAS... {safe if message.others_safe else unknown}")


def _opening(level: Level, reach_km: int | None) -> str:
    if level in BANDS:
        return f"TSUNAMI WAVES REACHING {BANDS[level]} METERS ABOVE THE TIDE ARE POSSIBLE ALONG SOME COASTS OF"
    if level == Level.POSSIBLE:
        within = f"{reach_km} KM OF THE EPICENTER" if reach_km else "THE NEXT THREE HOURS"
        return f"HAZARDOUS TSUNAMI WAVES ARE POSSIBLE WITHIN {within} ALONG SOME COASTS OF"
    return f"A TSUNAMI {level.upper()} IS IN EFFECT FOR"


def _coasts(opening: str, codes: Sequence[str]) -> Iterator[str]:
    *others, last = (fold(TERRITORIES[code].name) for code in codes)
    yield _bullet(opening)
    yield _wrap("... ".join([*others, f"AND {last}." if others else f"{last}."]), " " * 6, " " * 6)


def _advice(message: Message) -> tuple[str, str]:
    """The recommended action, and the sentence about the next message."""
    hourly = "THE NEXT MESSAGE WILL BE ISSUED IN ONE HOUR AT THE LATEST."
    if message.kind is Kind.THREAT:
        return "AUTHORITIES ON THREATENED COASTS SHOULD ACT NOW UNDER THEIR OWN PLANS.", hourly
    if message.kind is Kind.FINAL:
        action = "LOCAL AUTHORITIES DECIDE WHEN PEOPLE MAY RETURN. CURRENTS CAN STAY STRONG FOR HOURS."
        return action, "THIS WILL BE THE FINAL MESSAGE ABOUT THIS EVENT."
    if message.outlook == Outlook.INVESTIGATING:
        return "CONSIDER AND PREPARE FOR A THREAT MESSAGE.", hourly
    return "NO ACTION IS REQUIRED.", "THIS WILL BE THE ONLY STATEMENT UNLESS THE DATA CHANGE."


def _position(latitude: float | None, longitude: float | None) -> str:
    if latitude is None or longitude is None:
        return " " * 12
    return f"{abs(latitude):4.1f}{'S' if latitude < 0 else 'N'} {abs(longitude):5.1f}{'W' if longitude < 0 else 'E'}"


def _arrival_table(arrivals: Sequence[Arrival]) -> Iterator[str]:
    yield f"    {'LOCATION':<18}{'REGION':<19}{'COORDINATES':<15}ETA(UTC)\n    {'-' * 62}"
    for row in sorted(arrivals, key=lambda arrival: arrival.time):
        points = TERRITORIES[row.territory].points if row.territory else ()
        region = next((point.region for point in points if point.name == row.place), points[0].region if points else "")
        position = _position(row.latitude, row.longitude)
        yield f"    {fold(row.place):<17} {region:<18} {position}   {row.time.astimezone(UTC):%H%M %m/%d}"


def _gauge_table(gauges: Sequence[GaugeReading]) -> Iterator[str]:
    yield f"    {'GAUGE LOCATION':<22}{'LAT   LON':<14}{'(UTC)':<8}{'HEIGHT':<13}(MIN)\n    {'-' * 62}"
    for row in gauges:
        metres = row.amplitude_m or 0
        time = f"{row.time.astimezone(UTC):%H%M}" if row.time else ""
        height = f"{metres:5.2f}M/{metres / 0.3048:4.1f}FT"
        position = _position(row.latitude, row.longitude)
        yield f"    {fold(row.place):<20} {position}   {time:<6} {height}  {row.period_minutes or '-'}"
