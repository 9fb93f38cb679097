"""Each source's field and contours. A worker makes them, and every machine reads them from the database."""

import logging
from datetime import timedelta
from functools import lru_cache
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from bulletins.text import storable
from hazard.epicentres import Epicentre
from hazard.models import Spread
from hazard.travel import child, ends, fields
from hazard.travel.contours import Contour
from hazard.travel.ends import Source
from hazard.travel.fields import SourceField

KEPT = 30
LEASE = timedelta(seconds=30)  # also the pause after a failure

logger = logging.getLogger(__name__)


def key(epicentre: Epicentre) -> str:
    return "{}:{:g},{:g},{}".format(fields.METHOD, *_figures(epicentre))


def _figures(epicentre: Epicentre) -> tuple[float, float, float | None]:
    """Rounded, so that a small revision needs no new field."""
    magnitude = None if epicentre.magnitude is None else round(epicentre.magnitude, 1)
    return round(epicentre.latitude, 2), round(epicentre.longitude, 2), magnitude


def source(epicentre: Epicentre) -> Source:
    return _source(*_figures(epicentre))


_source = lru_cache(maxsize=8)(ends.source)


def want(epicentre: Epicentre) -> None:
    """Have a worker work it out, unless one has."""
    figures = dict(zip(("latitude", "longitude", "magnitude"), _figures(epicentre), strict=True))
    Spread.objects.only("due_at").get_or_create(key=key(epicentre), defaults=figures)


def _done(epicentre: Epicentre) -> QuerySet[Spread]:
    return Spread.objects.filter(pk=key(epicentre), due_at=None)


def is_done(epicentre: Epicentre) -> bool:
    return _done(epicentre).exists()


def contours(epicentre: Epicentre, wait: bool) -> list[Contour] | None:
    stored = _done(epicentre).values_list("contours", flat=True).first()
    if stored is None and wait:
        stored = _traced_here(*_figures(epicentre))
    return None if stored is None else [Contour(**each) for each in stored]


@lru_cache(maxsize=2)
def _traced_here(latitude: float, longitude: float, magnitude: float | None) -> list[dict[str, Any]]:
    return child.spread(latitude, longitude, magnitude)[1]


def fault(epicentre: Epicentre) -> str:
    return Spread.objects.filter(pk=key(epicentre)).values_list("fault", flat=True).first() or ""


def field(epicentre: Epicentre) -> SourceField | None:
    return _field(key(epicentre), source(epicentre)) if _done(epicentre).exists() else None


@lru_cache(maxsize=3)  # of 6 MB each
def _field(name: str, start: Source) -> SourceField:
    return SourceField.from_bytes(start, bytes(Spread.objects.values_list("field", flat=True).get(pk=name)))


def work_out_next() -> None:
    """The newest first: it is the one that an officer is waiting for."""
    now = timezone.now()
    due = Spread.objects.filter(due_at__lte=now)
    name = due.order_by("-wanted_at").values_list("pk", flat=True).first()
    if name and due.filter(pk=name).update(due_at=now + LEASE):
        work_out(name)


def work_out(name: str) -> None:
    row = Spread.objects.filter(pk=name).exclude(due_at=None)
    if not (figures := row.values_list("latitude", "longitude", "magnitude").first()):
        return
    try:
        data, contours = child.spread(*figures)
    except child.Failed as error:
        logger.warning("The travel times from %s could not be worked out: %s", name, error)
        row.update(fault=storable(str(error))[:300])
        return
    row.update(field=data, contours=contours, due_at=None, fault="")
    Spread.objects.filter(
        pk__in=list(Spread.objects.order_by("-wanted_at").values_list("pk", flat=True)[KEPT:])
    ).delete()
