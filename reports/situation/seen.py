"""What has been seen: our reading of the gauges, the centre's readings, and sightings from the shore."""

from collections import Counter
from collections.abc import Iterator

from django.utils.translation import gettext as _

from core.templatetags.twfp import metres
from hazard.gauges import words
from hazard.gauges.traces import NO_DATA, QUIET, Trace
from hazard.models import Sighting
from hazard.sea_level.model import moment_of
from reports.situation.facts import Facts
from reports.situation.phrases import Line, Section, Times, clipped, first, listed
from sop.telling import wording

MOST_WAVES = 3
MOST_SIGHTINGS = 3


def section(facts: Facts, time: Times) -> Section:
    lines = [*_gauges(facts, time), *_from_centre(facts), *_sightings(facts, time)]
    nothing = Line("", _("No gauge readings or sightings have come. This does not mean that the sea is calm."))
    return Section(_("What has been seen"), lines or [nothing])


def _gauges(facts: Facts, time: Times) -> Iterator[Line]:
    """The time of each gauge's last reading is left out, or every minute would bring new facts."""
    if not facts.traces:
        return
    waves = [trace for trace in facts.traces if trace.finding.wave]
    waves.sort(key=lambda trace: (not trace.station.ours, -(trace.finding.amplitude or 0)))
    yield from first([_wave(trace, time) for trace in waves], MOST_WAVES, _("More gauges with a wave: %(count)d."))
    counts = Counter(_state(trace) for trace in facts.traces if not trace.finding.wave)
    said = [state % {"count": count} for state, count in sorted(counts.items())]
    made_up = any(trace.made_up for trace in facts.traces)
    ours = _("The gauges are read by us, not by the centre, and run some minutes behind.")
    said.append(_("The gauges' readings are made up.") if made_up else ours)
    yield Line(_("Other gauges") if waves and counts else _("Gauges") if counts else "", " ".join(said))


def _wave(trace: Trace, time: Times) -> Line:
    finding = trace.finding
    values = {"height": metres(finding.amplitude), "time": time(moment_of(finding.onset or trace.origin))}
    sure, unsure = _("A wave of up to %(height)s, from %(time)s."), _("Perhaps a wave of %(height)s, from %(time)s.")
    return Line(clipped(words.name(trace)), (sure if finding.sure_wave else unsure) % values)


def _state(trace: Trace) -> str:
    if trace.state == NO_DATA:
        return _("Without recent readings: %(count)d.")
    if trace.is_early:
        return _("Too early to tell: %(count)d.")
    return _("No wave seen so far: %(count)d.") if trace.state == QUIET else _("Doubtful: %(count)d.")


def _from_centre(facts: Facts) -> Iterator[Line]:
    measured = [gauge.reading for gauge in facts.readings if gauge.reading.amplitude_m is not None]
    if measured:
        names = (f"{clipped(wording.place(each.place))} {metres(each.amplitude_m)}" for each in measured)
        yield Line(_("Measured waves in the centre's bulletins, nearest first"), f"{listed(names, 150)}.")


def _sightings(facts: Facts, time: Times) -> list[Line]:
    """Who saw it is in the note, which is for staff."""
    gravest_first = sorted(
        facts.sightings, key=lambda each: (not each.is_wave_here, each.seen == Sighting.Seen.NOTHING)
    )
    lines = []
    for each in gravest_first:
        height = f", {metres(each.height_m)}" if each.height_m else ""
        values = {"seen": f"{each.get_seen_display()}{height}", "time": time(each.seen_at)}
        abroad, here = _("%(seen)s. Reported from abroad, %(time)s."), _("%(seen)s. Reported from the shore, %(time)s.")
        lines.append(Line(clipped(each.place), (abroad if each.abroad else here) % values))
    return first(lines, MOST_SIGHTINGS, _("More sightings: %(count)d."))
