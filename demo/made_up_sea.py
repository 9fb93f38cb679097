"""What the story's or the sample's last bulletins will report, so that the demo's made-up gauges lead up to them."""

from datetime import timedelta

from django.conf import settings

from bulletins.model import GaugeReading
from bulletins.samples import LEEWARD, LEEWARD_BANDS, LEEWARD_GAUGES
from demo.story import progress, script
from hazard import epicentres
from hazard.gauges.made_up import HEIGHTS, Script
from sop.models import Event


def foresee(event: Event) -> Script | None:
    if story := progress.of(event):
        return script.sea(story.origin)
    source = epicentres.of(event) if settings.TWFP_DEMO and not event.is_rehearsal else None
    if not source or (source.latitude, source.longitude) != (LEEWARD.latitude, LEEWARD.longitude):
        return None
    gauges = (GaugeReading(row[0], source.origin + timedelta(minutes=row[1]), *row[2:]) for row in LEEWARD_GAUGES)
    return Script(tuple(gauges), {code: HEIGHTS[level] for level, codes in LEEWARD_BANDS.items() for code in codes})
