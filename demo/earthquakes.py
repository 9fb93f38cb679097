"""Made-up earthquakes, which come in as a feed's would."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from uuid import uuid4

from django.utils import timezone
from django.utils.translation import gettext_noop as _

from demo.samples import unused_origin
from hazard.catalogue.solutions import Solution
from hazard.models import Earthquake, Service
from hazard.quakes import storing, watching


@dataclass(frozen=True)
class Sample:
    age_minutes: int
    magnitude: float
    latitude: float
    longitude: float
    depth_km: float
    place: str
    title: str = ""


SAMPLES = {
    # The earthquake of the sample bulletins, so that they join its event.
    "large": Sample(3, 8.2, 15.05, -60.45, 22, "east of Martinique", _("A great earthquake, with no bulletin yet")),
    "small": Sample(4, 4.7, 13.35, -59.1, 31, "60 km ENE of Bridgetown", _("A small earthquake that is felt here")),
}
BACKGROUND = (
    Sample(410, 3.4, 14.7, -60.7, 42, "east of Martinique"),
    Sample(655, 4.6, 10.8, -62.4, 88, "north of the Paria Peninsula"),
    Sample(1130, 5.1, 19.2, -64.7, 18, "north of the Virgin Islands"),
    Sample(1720, 3.9, 11.5, -60.3, 35, "northeast of Tobago"),
)


def fill_list() -> None:
    """Unless an earlier run's are still recent."""
    if not Earthquake.objects.filter(origin__gt=timezone.now() - timedelta(days=1)).exists():
        for sample in BACKGROUND:
            _list(sample)


def play(name: str) -> datetime:
    """Gives its origin time."""
    origin = _list(SAMPLES[name])
    watching.sweep()
    return origin


def _list(sample: Sample) -> datetime:
    origin = unused_origin(timezone.now().replace(second=0, microsecond=0), sample.age_minutes)
    first = Solution(
        (uuid4().hex,), origin, sample.latitude, sample.longitude, sample.magnitude, sample.depth_km, sample.place
    )
    second = replace(first, latitude=sample.latitude - 0.08, magnitude=round(sample.magnitude - 0.1, 1))
    storing.store(Service.USGS, [first], made_up=True)
    storing.store(Service.EMSC, [second], made_up=True)
    return origin
