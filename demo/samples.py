"""Delivering a sample bulletin, dated now, to the event that a visitor would expect."""

from dataclasses import replace
from datetime import datetime, timedelta
from itertools import count

from django.utils import timezone

from bulletins.model import Earthquake, Kind, Mode
from bulletins.samples import LEEWARD, LEEWARD_TRAVEL, SAMPLES, sample
from bulletins.writer import write
from demo import forecast
from hazard.models import Earthquake as Listed
from sop.models import Bulletin, Event, Receipt
from sop.receiving import intake
from sop.receiving.matching import SAME_ORIGIN

LEEWARD_SERIES = ("statement", "first", "threat")


def send(name: str) -> Receipt:
    now = timezone.now().replace(second=0, microsecond=0)
    receipt = intake.receive(_text(name, now).encode(), route="demo", trusted=True, by=None)[0]
    if name == "threat" and not receipt.duplicate:
        forecast.attach_to(receipt.bulletin)
    return receipt


def _text(name: str, now: datetime) -> str:
    chosen = SAMPLES[name]
    if not (chosen.message and chosen.age_minutes):  # it has no earthquake
        return sample(name, timezone.now())
    unfinished = Event.objects.open().filter(mode=Mode.LIVE).exclude(bulletins__kind=Kind.FINAL)
    earlier = Bulletin.objects.filter(event__in=unfinished, origin__isnull=False).order_by("id")
    followed = None
    if name in LEEWARD_SERIES:
        still_coming = now - timedelta(minutes=LEEWARD_TRAVEL["BB"])
        followed = earlier.filter(location=LEEWARD.location, origin__gt=still_coming).last()
    elif name == "final":
        followed = earlier.filter(event__in=Event.objects.standing()).last()
    if not (followed and followed.origin):
        return sample(name, now, _awaited_origin(name) or unused_origin(now, chosen.age_minutes))
    message = chosen.message(now, followed.origin)
    if followed.location != LEEWARD.location:
        message = replace(message, earthquake=followed.reading.earthquake or Earthquake(), gauges=[])
    return write(message)


def _awaited_origin(name: str) -> datetime | None:
    """That of the made-up great earthquake, while its event waits for a bulletin."""
    waiting = Event.objects.open().filter(mode=Mode.LIVE, bulletins=None) if name in LEEWARD_SERIES else ()
    quakes = (event.located for event in waiting)
    return next((quake.origin for quake in quakes if quake and quake.made_up and quake.threatens), None)


def unused_origin(now: datetime, age_minutes: int) -> datetime:
    """An origin time as near the sample's age as possible that does not match an earlier earthquake's."""
    used = list(Bulletin.objects.filter(origin__gt=now - timedelta(days=1)).values_list("origin", flat=True))
    used += Listed.objects.values_list("origin", flat=True)
    ages = (age for step in count() for age in (age_minutes - step, age_minutes + step) if age >= 2)
    origins = (now - timedelta(minutes=age) for age in ages)
    return next(origin for origin in origins if all(abs(origin - other) > SAME_ORIGIN for other in used if other))
