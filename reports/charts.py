"""The timeline of one event, and the trend of each figure over several."""

import math
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime

from django.utils import dateformat, timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from bulletins.model import Mode
from core.templatetags.twfp import duration
from reports import svg
from reports.figures import MEASURES, Measure, Result, tally
from reports.responses import Response, Traffic
from sop.telling.audiences import LABELS

WIDTH, LEFT, RIGHT, TOP = 680, 172, 596, 24
MOST_LANES = 22  # with more partners than this, a lane holds a kind of partner
_TICKS = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 43200)  # seconds

Scale = Callable[[datetime], float]


def short(seconds: float) -> str:
    """Minutes and seconds as on a stopwatch, or hours and minutes from an hour on."""
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes}:{rest:02}" if minutes < 60 else f"{minutes // 60}h{minutes % 60:02}"


def by_audience(answers: Sequence[Response]) -> list[tuple[str, list[Response]]]:
    groups = [(str(label), [row for row in answers if row.audience == audience]) for audience, label in LABELS.items()]
    return [(label, rows) for label, rows in groups if rows]


def timeline(traffic: Traffic, bulletins: Sequence[datetime]) -> str:
    subject, answers = traffic.subject, traffic.responses()
    start, released_at = subject.started_at, next((release.released_at for release in traffic.main), None)
    moments = [start, subject.taken_at, released_at, *(row.acknowledged_at or row.released_at for row in answers)]
    longest = max((moment - start).total_seconds() for moment in moments if moment)
    tick = next((tick for tick in _TICKS if longest <= tick * 8), 86400 * math.ceil(longest / 86400 / 8))
    span = tick * max(math.ceil(longest * 1.05 / tick), 2)

    def x(moment: datetime) -> float:
        return LEFT + (RIGHT - LEFT) * max((moment - start).total_seconds(), 0) / span

    each_has_a_lane = len(answers) <= MOST_LANES
    lanes = [(row.partner.organisation, [row]) for row in answers] if each_has_a_lane else by_audience(answers)
    height = min(max(390 // (len(lanes) + 1), 18), 28)
    bottom = TOP + height * (len(lanes) + 1)
    marks = [svg.box(0, TOP + height * index, WIDTH, height, "band") for index in range(0, len(lanes) + 1, 2)]
    for seconds in range(0, span + 1, tick):
        at = LEFT + (RIGHT - LEFT) * seconds / span
        marks += [
            svg.line(at, TOP, at, bottom + 3, "grid"),
            svg.text(at, bottom + 15, short(seconds), "soft", "middle"),
        ]
    marks.append(svg.text(0, bottom + 15, _("Since the start (min:s)"), "soft"))
    marks += _officer(start, subject.taken_at, released_at, x, TOP + height / 2)
    marks += [svg.box(x(at) - 1, TOP + 1, 2, height - 2, "fault") for at in bulletins]
    for index, (name, rows) in enumerate(lanes, 1):
        y = TOP + height * (index + 0.5)
        marks.append(svg.text(4, y + 3.5, Truncator(name).chars(28)))
        marks += _partner(rows[0], x, y) if each_has_a_lane else _group(rows, x, y)
    if released_at:
        label = _("Released at %(time)s") % {"time": f"{timezone.localtime(released_at):%H:%M:%S}"}
        marks.append(svg.line(x(released_at), TOP - 6, x(released_at), bottom, "strong"))
        marks.append(svg.text(x(released_at), TOP - 10, label, "strong", "middle", bold=True))
    return svg.picture(WIDTH, bottom + 20, _("Timeline from the start to each acknowledgement"), marks)


def _officer(start: datetime, taken: datetime | None, released: datetime | None, x: Scale, y: float) -> Iterator[str]:
    yield svg.text(4, y + 3.5, _("Duty officer"), bold=True)
    if taken is None:
        yield svg.text(WIDTH - 4, y + 3.5, _("not taken"), "fault", "end", bold=True)
        return
    yield svg.box(x(start), y - 5, x(taken) - x(start), 10, "wait")
    if released and released > taken:
        yield svg.box(x(taken), y - 5, x(released) - x(taken), 10, "strong")
    yield svg.text(WIDTH - 4, y + 3.5, duration(max(taken, released or taken) - start), "ink", "end", bold=True)


def _partner(row: Response, x: Scale, y: float) -> Iterator[str]:
    if row.acknowledged_at:
        yield svg.box(x(row.released_at), y - 5, x(row.acknowledged_at) - x(row.released_at), 10, "plain")
        yield svg.text(WIDTH - 4, y + 3.5, duration(row.seconds), "ink", "end")
    elif row.had_no_chance:
        yield svg.text(WIDTH - 4, y + 3.5, _("not reached"), "soft", "end")
    else:
        yield svg.line(x(row.released_at), y, RIGHT, y, "fault", dashed=True)
        yield svg.text(WIDTH - 4, y + 3.5, _("none"), "fault", "end", bold=True)


def _group(rows: Sequence[Response], x: Scale, y: float) -> Iterator[str]:
    # Stagger the dots vertically, so that close ones do not hide each other.
    for index, at in enumerate(at for row in rows if (at := row.acknowledged_at)):
        yield svg.dot(x(at), y + (0, -5, 5)[index % 3], "plain")
    figures = tally(rows)
    count = _("%(count)d of %(total)d") % {"count": figures.acknowledged, "total": figures.addressed}
    yield svg.text(WIDTH - 4, y + 3.5, count, "fault" if figures.silent else "ink", "end", bold=bool(figures.silent))


def trends(results: Sequence[Result]) -> list[tuple[object, str]]:
    """A title and a chart for each of the first four figures. `results` are newest first."""
    return [(measure.label, _columns(measure, results[::-1])) for measure in MEASURES[:4]]


def _columns(measure: Measure, results: Sequence[Result]) -> str:
    width, base, tallest = 330, 110, 92
    values = [measure.of(result.figures) for result in results]
    most = 100 if measure.is_share else max([1, *filter(None, values)])
    pitch = width / max(len(results), 5)
    marks = [svg.line(0, base, width, base, "soft")]
    shown_year = None
    for index, (result, value) in enumerate(zip(results, values, strict=True)):
        middle, is_newest = pitch * (index + 0.5), index == len(results) - 1
        height = tallest * (value or 0) / most
        if value is not None:
            marks.append(svg.box(middle - 13, base - height, 26, height, "strong" if is_newest else "pale"))
        label = "–" if value is None else measure.show(value) if measure.is_share else short(value)
        marks.append(svg.text(middle, base - height - 4, label, "ink", "middle", bold=is_newest))
        day = timezone.localdate(result.subject.started_at)
        star = "" if result.subject.event.mode == Mode.DRILL else "*"
        marks.append(svg.text(middle, base + 13, dateformat.format(day, "j M") + star, "soft", "middle", size=9))
        if day.year != shown_year:
            marks.append(svg.text(middle, base + 25, str(shown_year := day.year), "soft", "middle", size=9))
    spoken = f"{measure.label}: {', '.join(map(measure.show, values))}"
    return svg.picture(width, base + 28, spoken, marks)
