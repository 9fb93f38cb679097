"""The recent earthquakes that the idle console lists and maps."""

from datetime import timedelta

from django.db.models import Q
from django.utils import timezone

from hazard.models import Earthquake, EarthquakeReport
from hazard.quakes import matching
from sop.receiving.matching import FELT_WITHIN_KM

SHOWN_FOR = timedelta(days=2)
NOTABLE_MAGNITUDE = 4.5
MOST = 60


def notable() -> list[Earthquake]:
    """The near and the large, newest first. Those that matter lead, so that their aftershocks cannot push them out."""
    reports = EarthquakeReport.objects.filter(Q(distance_km__lte=FELT_WITHIN_KM) | Q(magnitude__gte=NOTABLE_MAGNITUDE))
    found = matching.listed().filter(origin__gt=timezone.now() - SHOWN_FOR, pk__in=reports.values("earthquake"))
    return sorted(found[:MOST], key=lambda quake: not matters(quake))


def matters(quake: Earthquake) -> bool:
    """Whether it was probably felt here, or meets the criteria for a threat."""
    return quake.is_credible and (quake.shaking >= 1 or quake.located.threatens)
