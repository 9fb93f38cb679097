"""What an exercise's later bulletins will say, so that its made-up gauges lead up to it."""

from dataclasses import replace
from datetime import timedelta
from functools import lru_cache

from bulletins.model import GaugeReading
from bulletins.reader import read_text
from bulletins.writer import Outlook
from contacts.models import Country
from drills import timeline
from drills.models import Cue, Drill
from hazard.gauges.made_up import HEIGHTS, Script, script_in
from sop.models import Event

_read = lru_cache(maxsize=64)(read_text)


def foresee(event: Event) -> Script | None:
    drill = Drill.objects.filter(event=event).first()
    if drill is None or drill.origin is None:
        return None
    country, origin = Country.current(), drill.origin
    if scenario := timeline.scenario_of(drill, country):
        if scenario.first == Outlook.NO_THREAT:
            return Script()
        gauges = (GaugeReading(row[0], origin + timedelta(minutes=row[1]), *row[2:]) for row in scenario.gauges)
        heights = {code: HEIGHTS[level] for code, level in scenario.heights.items()}
        ours = {} if drill.our_height_m is None else {country.code: drill.our_height_m}
        return Script(tuple(gauges), heights | ours)
    if not (cues := list(drill.cues.filter(kind=Cue.Kind.UPLOAD))):
        return None
    script, shift = script_in(_read(cue.text) for cue in cues), origin - (cues[0].written_origin or origin)
    return replace(script, gauges=tuple(replace(row, time=row.time + shift) for row in script.gauges if row.time))
