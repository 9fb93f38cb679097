"""The verdict of an event's bulletins together. It does not depend on the order in which they came."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import accumulate

from bulletins.model import Kind, Level, Threat, severity
from sop.models import Bulletin, Sop, Source


@dataclass(frozen=True)
class Verdict:
    sop: str = ""
    threat: str = ""
    level: str = ""
    first_arrival: datetime | None = None
    bulletin: Bulletin | None = None  # the one that it rests on

    @property
    def severity(self) -> int:
        return severity(self.threat, self.level)


_WITHOUT_BULLETIN: dict[str, Verdict] = {
    Source.FELT: Verdict(Sop.A, Threat.THREATENED, Level.POSSIBLE),
    Source.VOLCANO: Verdict(Sop.B, Threat.UNDETERMINED),
}


def in_order(bulletins: Iterable[Bulletin]) -> list[Bulletin]:
    """As the centre sent them: by dateline, except that no message goes after one with a higher number."""
    rows = list(bulletins)
    times = _times_sent(rows)
    # By count and number, when a trusted message was first sent. One text can bring thousands of rows.
    first_sent: dict[tuple[str, bool], dict[int, datetime]] = defaultdict(dict)
    for row in sorted(rows, key=lambda row: times[row.pk], reverse=True):
        if row.trusted and row.number is not None:
            first_sent[_count(row)][row.number] = times[row.pk]

    def key(bulletin: Bulletin) -> tuple[datetime, int, bool, int]:
        own, numbered = bulletin.number, first_sent[_count(bulletin)].items()
        sent = min([times[bulletin.pk], *(at for number, at in numbered if own is not None and number > own)])
        # Statements are numbered apart from threat messages, and come before them.
        number = 0 if bulletin.kind == Kind.INFORMATION else bulletin.number or 10**6
        return sent, number, not bulletin.trusted, bulletin.number or 0

    return sorted(rows, key=key)


def _times_sent(rows: list[Bulletin]) -> dict[int, datetime]:
    """By key. One with no dateline came no sooner than those filed before it, even if our clock was set back."""
    filed = sorted(rows, key=lambda row: row.pk)
    came = accumulate((row.received_at for row in filed), max)
    return {row.pk: row.issued or at for row, at in zip(filed, came, strict=True)}


def _count(bulletin: Bulletin) -> tuple[str, bool]:
    """The run of numbers that it belongs to."""
    return bulletin.series, bulletin.kind == Kind.INFORMATION


def weigh(source: str, bulletins: Iterable[Bulletin]) -> Verdict:
    """Each series keeps its own verdict, and the gravest stands."""
    first_sign = _WITHOUT_BULLETIN.get(source)
    by_series: dict[str, Verdict] = {}
    for bulletin in in_order(bulletins):
        said = _said(bulletin)
        standing = by_series.pop(bulletin.series, None)  # so that the series heard from last comes last
        by_series[bulletin.series] = _after(standing, said, bulletin) if standing else said
        if _may_lower(bulletin):
            first_sign = None
    verdicts = [*([first_sign] if first_sign else []), *by_series.values()]
    gravest = max(reversed(verdicts), key=lambda verdict: verdict.severity, default=Verdict())
    # Once the threat is over, the arrival time still counts towards the all clear.
    arrivals = [verdict.first_arrival for verdict in verdicts if verdict.severity or not gravest.severity]
    return replace(gravest, first_arrival=min(filter(None, arrivals), default=None))


def _said(bulletin: Bulletin) -> Verdict:
    # Another ocean's final message has no verdict of its own, but ends the doubt that its series raised.
    threat = Threat.PASSED if bulletin.kind == Kind.FINAL else bulletin.threat
    return Verdict(bulletin.sop, threat, bulletin.level, bulletin.first_arrival, bulletin)


def _may_lower(bulletin: Bulletin) -> bool:
    return bulletin.trusted and (bulletin.explicit or bulletin.kind == Kind.FINAL)


def _after(standing: Verdict, said: Verdict, bulletin: Bulletin) -> Verdict:
    arrival = _arrival(standing.first_arrival, bulletin)
    if said.severity == standing.severity:
        # Nothing but a new threat undoes a final message, and an unverified repeat casts no doubt on a trusted one.
        replaces = bulletin.trusted and bool(said.threat) and standing.threat != Threat.PASSED
    else:
        replaces = said.severity > standing.severity or _may_lower(bulletin)
    if not replaces:
        return replace(standing, first_arrival=arrival)
    # Rows drop out of the table as their time passes, which must not turn a near source into a distant one.
    near = standing.sop == Sop.A and said.sop == Sop.B and standing.threat == Threat.THREATENED
    return replace(said, sop=Sop.A if near else said.sop, first_arrival=arrival)


def _arrival(standing: datetime | None, bulletin: Bulletin) -> datetime | None:
    if standing is None or bulletin.first_arrival is None:
        return standing or bulletin.first_arrival
    has_passed = standing <= (bulletin.issued or bulletin.received_at)
    return min(standing, bulletin.first_arrival) if has_passed or not bulletin.trusted else bulletin.first_arrival
