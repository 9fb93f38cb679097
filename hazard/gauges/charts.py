"""The geometry of one small trace, for `templates/hazard/_trace.html`."""

from dataclasses import dataclass
from itertools import pairwise
from math import ceil

from django.utils import timezone

from hazard.gauges import words
from hazard.gauges.traces import MOST_POINTS, Trace
from hazard.sea_level.model import Doubt, moment_of

LEFT, RIGHT, TOP, BOTTOM = 50, 352, 18, 98  # in the template's view box
SCALES = (0.05, 0.1, 0.3, 0.5, 1, 2, 3, 5, 10)  # metres to either side of the tide
TICKS = (15, 30, 60, 120, 180, 360, 720, 1440)  # minutes
LEAD_IN = 30


@dataclass(frozen=True)
class Chart:
    """Its numbers are text, which no language's number format can change."""

    path: str
    scale: float
    ticks: list[tuple[str, str]]  # x and label
    doubts: list[tuple[str, str]]  # x and width
    origin: str
    expected: str
    expected_anchor: str


def draw(trace: Trace, with_origin: bool = True) -> Chart:
    first = trace.origin - LEAD_IN * with_origin
    last = max(trace.now, (trace.expected or 0) + LEAD_IN // 2, trace.origin + LEAD_IN)
    points = [point for point in trace.finding.trace if first <= point[0] <= last]
    # A floor, or the ripples of a calm harbour would look like a tsunami.
    highest = max([0.05 if trace.station.deep else 0.3, *(abs(level) for _minute, level in points)])
    scale = next((each for each in SCALES if each >= highest), ceil(highest))

    def x(minute: float) -> float:
        return LEFT + (RIGHT - LEFT) * (min(max(minute, first), last) - first) / (last - first)

    def y(level: float) -> float:
        return (TOP + BOTTOM) / 2 - level / scale * (BOTTOM - TOP) / 2

    longest = max(16, (last - first) * 6 / MOST_POINTS)  # between two points that are joined
    steps = pairwise([(first - 2 * longest, 0.0), *points])
    path = "".join(f"{'M' if at - was > longest else 'L'}{x(at):.1f} {y(level):.1f}" for (was, _), (at, level) in steps)
    every = next((each for each in TICKS if (last - first) / each < 5), TICKS[-1])
    offset = timezone.localtime(moment_of(first)).utcoffset()
    start = first + -(first + (int(offset.total_seconds()) // 60 if offset else 0)) % every
    marks = [mark for mark in trace.marks if mark.doubt != Doubt.NO_DATA]
    return Chart(
        path=path,
        scale=scale,
        ticks=[(f"{x(at):.0f}", words.time(at)) for at in range(start, last + 1, every)[:6]],
        doubts=[(f"{x(mark.start) - 1:.1f}", f"{x(mark.end) - x(mark.start) + 2:.1f}") for mark in marks],
        origin=f"{x(trace.origin):.1f}" if with_origin else "",
        expected="" if trace.expected is None else f"{x(trace.expected):.1f}",
        expected_anchor="end" if x(trace.expected or 0) > (LEFT + RIGHT) / 2 else "start",
    )
