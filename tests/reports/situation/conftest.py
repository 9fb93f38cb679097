from datetime import timedelta

import pytest
from django.utils import timezone

from dispatch.chasing.reporting import report
from dispatch.models import Notification
from hazard.gauges.stations import Station
from hazard.gauges.traces import Trace
from hazard.models import GaugeWatch, Sighting
from hazard.sea_level.model import Finding, minute_of
from tests.hazard.maps.conftest import zones  # noqa: F401
from tests.sop import messages
from tests.sop.helpers import clock, confirm  # noqa: F401


@pytest.fixture
def warned(clock, zones, partners, officer):  # noqa: F811
    """A real event, with the zone West evacuated."""
    event = messages.send(messages.threat())
    confirm(event, "evacuate_areas", officer, area_ids=[zones["West"].pk], reason="Agreed")
    return event


@pytest.fixture
def says(observer, signed_in):
    """says(event) is the text of its present report."""

    def text_of(event, number=None):
        ending = f"/{number}.txt" if number else ".txt"
        return signed_in(observer).get(f"/events/{event.pk}/situation{ending}").text

    return text_of


def reports(event, contact, kind, **fields):
    return report(Notification.objects.filter(release__topic=event.topic, contact=contact).last(), kind, **fields)


def gauges(event, heights):
    """Stores a finding for each named gauge: a wave of that height, or with None a quiet sea."""
    now, traces = minute_of(timezone.now()), []
    for index, (name, height) in enumerate(heights.items()):
        station = Station(f"ioc:{index}", name, "BB", 13.1 + index / 20, -59.63, ours=True)
        finding = Finding(now - 3 if height else None, height, latest=now)
        traces.append(Trace(station, now - 12, now, finding).dump())
    GaugeWatch.objects.update_or_create(event=event, defaults={"traces": traces})


def sighting(event, by, place, **fields):
    seen_at = timezone.now() - timedelta(minutes=1)
    return Sighting.objects.create(event=event, by=by, place=place, seen_at=seen_at, **{"seen": "wave"} | fields)
