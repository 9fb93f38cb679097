"""The verdict of an event's bulletins together. It does not depend on the order in which they came."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import accumulate

from bulletins.model import Arrival, Kind, Level, Threat, severity

# A text that nobody could read is taken for a copy of a readable bulletin issued this long before it came, or later.
SAME_MESSAGE_WITHIN = timedelta(minutes=30)
_NOT_READ = "not read"  # the series of such texts, so that they can lower no other


@dataclass(frozen=True)
class Report:
    """What one bulletin says of our country."""

    id: int
    received_at: datetime
    series: str
    kind: str
    trusted: bool = True
    issued: datetime | None = None
    number: int | None = None
    correction: int = 0  # 1 for CCA, 2 for CCB
    complete: bool = True
    by_hand: bool = False
    explicit: bool = False  # it covers us, by name or as "all other areas"
    sop: str = ""
    threat: str = ""
    level: str = ""
    first_arrival: datetime | None = None
    arrivals: tuple[Arrival, ...] = ()  # at our own forecast points

    @property
    def was_read(self) -> bool:
        return not self.by_hand and self.kind != Kind.UNREADABLE

    @property
    def may_lower(self) -> bool:
        return self.trusted and (self.explicit or self.kind == Kind.FINAL)

    @property
    def settles_doubt(self) -> bool:
        return self.may_lower or (self.trusted and self.threat == Threat.NOT_THREATENED)


@dataclass(frozen=True)
class Verdict:
    sop: str = ""
    threat: str = ""
    level: str = ""
    first_arrival: datetime | None = None
    report: Report | None = None  # the one that it rests on
    arrivals: tuple[Arrival, ...] = ()  # earliest first

    @property
    def severity(self) -> int:
        return severity(self.threat, self.level)


FELT = Verdict("A", Threat.THREATENED, Level.POSSIBLE)
VOLCANO = Verdict("B", Threat.UNDETERMINED)
QUIET_VOLCANO = Verdict("B", Threat.NOT_THREATENED)
LARGE_EARTHQUAKE = Verdict("A", Threat.UNDETERMINED)
SMALL_EARTHQUAKE = Verdict("C", Threat.NOT_THREATENED)


def in_order(reports: Iterable[Report]) -> list[Report]:
    """As the centre sent them: by dateline, except that no message goes after one with a higher number."""
    rows = list(reports)
    times = _times_sent(rows)
    # By count and number, when a trusted message was first sent. One text can bring thousands of rows.
    first_sent: dict[tuple[str, bool], dict[int, datetime]] = defaultdict(dict)
    for row in sorted(rows, key=lambda row: times[row.id], reverse=True):
        if row.trusted and row.number is not None:
            first_sent[_count(row)][row.number] = times[row.id]

    def key(report: Report) -> tuple[object, ...]:
        own, numbered = report.number, first_sent[_count(report)].items()
        sent = min([times[report.id], *(at for number, at in numbered if own is not None and number > own)])
        # Statements are numbered apart from threat messages, and come before them.
        number = 0 if report.kind == Kind.INFORMATION else report.number or 10**6
        # Of two that nothing else tells apart, the graver has the last word. What they say settles any tie left.
        said = severity(report.threat, report.level), -(report.first_arrival or sent).timestamp()
        gravity = *said, report.kind == Kind.FINAL, report.threat, report.explicit
        return sent, number, not report.trusted, report.number or 0, report.correction, times[report.id], gravity

    return sorted(rows, key=key)


def _times_sent(rows: Sequence[Report]) -> dict[int, datetime]:
    """By id. One with no dateline came no sooner than those filed before it, even if our clock was set back."""
    filed = sorted(rows, key=lambda row: row.id)
    came = accumulate((row.received_at for row in filed), max)
    return {row.id: row.issued or at for row, at in zip(filed, came, strict=True)}


def _count(report: Report) -> tuple[str, bool]:
    """The run of numbers that it belongs to."""
    return report.series, report.kind == Kind.INFORMATION


def outranked(reports: Sequence[Report]) -> set[int]:
    """The ids of those that a better copy replaces: a correction, or a bulletin that could be read."""
    readable = [row for row in reports if row.trusted and row.was_read]
    corrections = [row for row in readable if row.correction and row.complete]
    times = _times_sent(reports)
    spoken = [(times[row.id], row.kind == Kind.FINAL) for row in readable if row.settles_doubt]

    def is_answered(unread: Report) -> bool:
        # A threat that comes after the final message is a new one, however soon.
        came = times[unread.id]
        return any(sent > came or (not is_final and sent >= came - SAME_MESSAGE_WITHIN) for sent, is_final in spoken)

    return {
        row.id
        for row in reports
        if any(_corrects(other, row) for other in corrections) or (not row.was_read and is_answered(row))
    }


def _corrects(correction: Report, original: Report) -> bool:
    same = (correction.series, correction.number) == (original.series, original.number)
    # Every statement is number 1, so one that was issued after the correction is a new one.
    earlier = not (original.issued and correction.issued) or original.issued <= correction.issued
    return same and earlier and correction.correction > original.correction and _count(correction) == _count(original)


def weigh(first_sign: Verdict | None, reports: Iterable[Report]) -> Verdict:
    """Each series keeps its own verdict, and the gravest stands. `first_sign` is one such as FELT."""
    ordered = in_order(reports)
    replaced = outranked(ordered)
    by_series: dict[str, Verdict] = {}
    for report in ordered:
        if report.id not in replaced:
            series, said = report.series if report.was_read else _NOT_READ, _said(report)
            standing = by_series.pop(series, None)  # so that the series heard from last comes last
            by_series[series] = _after(standing, said, report) if standing else said
            first_sign = None if report.settles_doubt else first_sign
    unread = by_series.pop(_NOT_READ, None)
    verdicts = [*filter(None, (first_sign, unread)), *by_series.values()]
    gravest = max(reversed(verdicts), key=lambda verdict: verdict.severity, default=Verdict())
    # Once the threat is over, the arrival time still counts towards the all clear.
    timed = [each for each in verdicts if each.first_arrival and (each.severity or not gravest.severity)]
    first = min(timed, key=lambda verdict: (verdict.first_arrival, not verdict.arrivals), default=Verdict())
    return replace(gravest, first_arrival=first.first_arrival, arrivals=first.arrivals)


def _said(report: Report) -> Verdict:
    # Another ocean's final message has no verdict of its own, but ends the doubt that its series raised.
    threat = Threat.PASSED if report.kind == Kind.FINAL else report.threat
    return _timed(Verdict(report.sop, threat, report.level, report=report), Verdict(), report)


def _after(standing: Verdict, said: Verdict, report: Report) -> Verdict:
    if said.severity == standing.severity:
        # Nothing but a new threat undoes a final message, and an unverified repeat casts no doubt on a trusted one.
        replaces = report.trusted and bool(said.threat) and standing.threat != Threat.PASSED
    elif standing.threat == Threat.UNDETERMINED:
        replaces = said.severity > standing.severity or report.settles_doubt
    else:
        replaces = said.severity > standing.severity or report.may_lower
    # Rows drop out of the table as their time passes, which must not turn a near source into a distant one.
    near = standing.sop == "A" and said.sop == "B" and standing.threat == Threat.THREATENED
    return _timed(replace(said, sop="A" if near else said.sop) if replaces else standing, standing, report)


def _timed(verdict: Verdict, standing: Verdict, report: Report) -> Verdict:
    """The verdict with the arrival times that stand after a report."""
    first = _arrival(standing.first_arrival, report.first_arrival, report)
    places = {row.place: row for row in standing.arrivals}
    for row in report.arrivals:
        known = places.get(row.place)
        places[row.place] = replace(row, time=_arrival(known.time if known else None, row.time, report) or row.time)
    rows = sorted((row for row in places.values() if first and row.time >= first), key=lambda row: row.time)
    # A table that lacks the first wave would give every place too late a time.
    return replace(verdict, first_arrival=first, arrivals=tuple(rows) if rows and rows[0].time == first else ())


def _arrival(standing: datetime | None, said: datetime | None, report: Report) -> datetime | None:
    if standing is None or said is None:
        return standing or said
    has_passed = standing <= (report.issued or report.received_at)
    return min(standing, said) if has_passed or not report.trusted else said
