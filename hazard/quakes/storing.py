"""Keeping what the feeds list: one report from each service, merged into one earthquake."""

import time
from collections.abc import Iterable
from dataclasses import replace
from datetime import timedelta

from django.utils import timezone

from contacts.models import Country
from hazard.catalogue import solutions
from hazard.catalogue.replies import MOST_IDS
from hazard.catalogue.solutions import Solution
from hazard.models import Earthquake, EarthquakeReport
from hazard.quakes import assessing
from sop.locking import exclusive

SOUTH, WEST, NORTH, EAST = -10, -100, 60, 0  # the region that is listed
KEPT_FOR = timedelta(days=7)
MOST_KEPT = 2000
FURTHEST_AHEAD = timedelta(days=1)
CACHED_FOR = timedelta(minutes=2)
BATCH = 5  # under one hold of the events' lock
BREATH = 0.05  # seconds between two batches, in which a bulletin can take the lock


def store(service: str, listed: Iterable[Solution], *, made_up: bool = False) -> None:
    """Largest first. Only what is new or has changed takes the lock."""
    known = {each: row for row in EarthquakeReport.objects.filter(service=service) for each in row.ids}
    news = []
    for quake in sorted(listed, key=lambda quake: -(quake.magnitude or 0))[:MOST_KEPT]:
        rows = [known[each] for each in quake.ids if each in known]
        if any(_is_news(quake, row) for row in rows) or (not rows and _is_wanted(quake)):
            news.append((quake, {row.pk for row in rows}))
    country = Country.current()
    for start in range(0, len(news), BATCH):
        time.sleep(BREATH if start else 0)
        batch = [(assessing.report(service, quake, country), pks) for quake, pks in news[start : start + BATCH]]
        with exclusive():
            for report, pks in batch:
                _file(report, pks, made_up)


def _is_wanted(quake: Solution) -> bool:
    in_region = SOUTH <= quake.latitude <= NORTH and WEST <= quake.longitude <= EAST
    return in_region and not quake.deleted and -FURTHEST_AHEAD <= timezone.now() - quake.origin <= KEPT_FOR


def _is_news(quake: Solution, row: EarthquakeReport) -> bool:
    # A cache can serve an older list, or one that still has what has just been deleted.
    is_older = quake.revised_at and row.revised_at and quake.revised_at < row.revised_at
    if is_older or (row.deleted and row.asked_at and abs(timezone.now() - row.asked_at) < CACHED_FOR):
        return False
    return replace(quake, ids=tuple(_ids(quake.ids, [row]))) != row.solution


def _ids(present: Iterable[str], rows: Iterable[EarthquakeReport]) -> list[str]:
    return list(dict.fromkeys([*present, *(each for row in rows for each in row.ids)]))[:MOST_IDS]


def _file(report: EarthquakeReport, pks: set[int], made_up: bool) -> None:
    around = (report.origin - solutions.SAME_ORIGIN, report.origin + solutions.SAME_ORIGIN)
    near = EarthquakeReport.objects.filter(origin__range=around, earthquake__made_up=made_up)
    earlier = [
        row
        for row in EarthquakeReport.objects.filter(pk__in=pks) | near.filter(service=report.service)
        if set(row.ids) & set(report.ids)
    ]
    if earlier:
        report.pk, report.earthquake, report.ids = earlier[0].pk, earlier[0].earthquake, _ids(report.ids, earlier)
        report.first_magnitude = earlier[0].first_magnitude or report.magnitude
    else:
        report.earthquake = Earthquake.objects.create(origin=report.origin, made_up=made_up)
    report.save()
    quake = report.earthquake
    for twin in earlier[1:]:  # USGS has found that two of its earthquakes are one
        quake = _unite(quake, twin.earthquake_id)
        twin.delete()
    if not quake.reports.exclude(service=report.service).filter(deleted=False).exists():
        taken = EarthquakeReport.objects.filter(service=report.service, deleted=False).values("earthquake")
        others = near.exclude(service=report.service).exclude(earthquake__in=taken).filter(deleted=False)
        fits = [(solutions.misfit(report.solution, row.solution), row.earthquake_id) for row in others]
        if best := min(((misfit, pk) for misfit, pk in fits if misfit is not None), default=None):
            quake = _unite(quake, best[1])
    Earthquake.objects.filter(pk=quake.pk).update(origin=report.origin)


def _unite(one: Earthquake, other: int) -> Earthquake:
    """The older lives on."""
    kept, *gone = Earthquake.objects.filter(pk__in=[one.pk, other]).order_by("pk")
    for each in gone:
        each.reports.update(earthquake=kept)
        kept.answered |= each.answered
        each.delete()
    kept.save()
    return kept


def mark_deleted(report: EarthquakeReport) -> None:
    with exclusive():
        EarthquakeReport.objects.filter(pk=report.pk).update(deleted=True)


def forget_old() -> None:
    """An event keeps its own copy of its earthquake's figures."""
    kept = Earthquake.objects.filter(origin__gte=timezone.now() - KEPT_FOR).values("pk")[:MOST_KEPT]
    if old := list(Earthquake.objects.exclude(pk__in=kept).values_list("pk", flat=True)[:MOST_KEPT]):
        with exclusive():
            Earthquake.objects.filter(pk__in=old).delete()
