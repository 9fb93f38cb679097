"""The five figures of page one, and how they compare with earlier drills."""

import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from core.templatetags.twfp import duration
from reports import responses
from reports.responses import Response, Traffic
from reports.subjects import Subject


@dataclass(frozen=True)
class Figures:
    """Times are in seconds. None means that it never happened, as distinct from zero."""

    addressed: int = 0
    acknowledged: int = 0
    median: float | None = None  # from the release
    slowest: float | None = None
    take: float | None = None  # from the start
    release: float | None = None

    @property
    def silent(self) -> int:
        return self.addressed - self.acknowledged

    @property
    def share(self) -> int | None:
        """A percentage that is 100 only for everyone, and 0 only for nobody."""
        if not self.addressed:
            return None
        rounded = int(100 * self.acknowledged / self.addressed + 0.5)
        return min(max(rounded, 1), 99) if self.acknowledged and self.silent else rounded


@dataclass(frozen=True)
class Measure:
    key: str
    label: object

    @property
    def is_share(self) -> bool:
        return self.key == "share"

    def of(self, figures: Figures) -> int | None:
        value: float | None = getattr(figures, self.key)
        return None if value is None else round(value)

    def show(self, value: float | None) -> str:
        return f"{value:.0f}%" if self.is_share and value is not None else duration(value)


MEASURES = (
    Measure("take", gettext_lazy("Time to take the event")),
    Measure("release", gettext_lazy("Time to release")),
    Measure("share", gettext_lazy("Share acknowledged")),
    Measure("median", gettext_lazy("Median response")),
    Measure("slowest", gettext_lazy("Slowest response")),
)


@dataclass(frozen=True)
class Result:
    subject: Subject
    figures: Figures

    @property
    def shown(self) -> list[str]:
        return [measure.show(measure.of(self.figures)) for measure in MEASURES]


@dataclass(frozen=True)
class Comparison:
    """One figure beside the same figure in earlier drills, each ready to show."""

    label: object
    value: str
    last: str
    usual: str
    best: str
    change: str  # since the last drill; empty when either figure is missing
    trend: str  # "better", "worse", "same" or ""


def tally(answers: Iterable[Response], *, take: float | None = None, release: float | None = None) -> Figures:
    seconds = [response.seconds for response in answers]
    times = [each for each in seconds if each is not None]
    median = statistics.median(times) if times else None
    return Figures(len(seconds), len(times), median, max(times, default=None), take, release)


def work_out(traffic: Traffic) -> Figures:
    def since_start(moment: datetime | None) -> float | None:
        return (moment - traffic.subject.started_at).total_seconds() if moment else None

    released_at = next((release.released_at for release in traffic.main), None)
    return tally(traffic.responses(), take=since_start(traffic.subject.taken_at), release=since_start(released_at))


def results(wanted: Sequence[Subject]) -> list[Result]:
    """A final report's figures are those that were frozen with it."""
    reports = [report for subject in wanted if (report := getattr(subject.event, "report", None))]
    figures = {report.event_id: Figures(**report.figures) for report in reports if report.is_final}
    drafts = responses.load([subject for subject in wanted if subject.event.pk not in figures])
    figures |= {traffic.subject.event.pk: work_out(traffic) for traffic in drafts}
    return [Result(subject, figures[subject.event.pk]) for subject in wanted]


def compare(figures: Figures, earlier: Sequence[Result]) -> list[Comparison]:
    rows = []
    for measure in MEASURES:
        value, before = measure.of(figures), [measure.of(result.figures) for result in earlier]
        known, last = [each for each in before if each is not None], next(iter(before), None)
        usual = statistics.median(known) if known else None
        best = (max if measure.is_share else min)(known, default=None)
        show = measure.show
        shown = show(value), show(last), show(usual), show(best)
        rows.append(Comparison(measure.label, *shown, *_change(measure, value, last)))
    return rows


def _change(measure: Measure, value: int | None, last: int | None) -> tuple[str, str]:
    if value is None or last is None:
        return "", ""
    gap = abs(value - last)
    if not gap:
        return _("No change"), "same"
    if not measure.is_share:
        text = _("%(time)s faster") if value < last else _("%(time)s slower")
        return text % {"time": duration(gap)}, "better" if value < last else "worse"
    if value > last:
        return ngettext("%(count)d point up", "%(count)d points up", gap) % {"count": gap}, "better"
    return ngettext("%(count)d point down", "%(count)d points down", gap) % {"count": gap}, "worse"
