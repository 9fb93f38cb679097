"""A finding in the reader's language and local time."""

from django.utils import dateformat, timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletins.territories import TERRITORIES
from core.templatetags.twfp import metres
from hazard.gauges.traces import NO_DATA, QUIET, Trace
from hazard.models import Sighting
from hazard.sea_level.model import Doubt, moment_of

DOUBTS = {
    Doubt.NO_DATA: gettext_lazy("no readings"),
    Doubt.STALE: gettext_lazy("stale readings"),
    Doubt.GAP: gettext_lazy("a gap in the readings"),
    Doubt.SPARSE: gettext_lazy("too few readings to show a wave"),
    Doubt.FLAT: gettext_lazy("a stuck sensor"),
    Doubt.SPIKE: gettext_lazy("spikes, left out"),
    Doubt.STEP: gettext_lazy("a step in the level, taken out"),
    Doubt.SHAKING: gettext_lazy("a shaking or noisy sensor"),
    Doubt.UNCONFIRMED: gettext_lazy("a departure that is not confirmed as a wave"),
    Doubt.RESTLESS: gettext_lazy("a sea that was already restless"),
    Doubt.NO_HISTORY: gettext_lazy("no earlier readings to compare with"),
    Doubt.DISAGREEMENT: gettext_lazy("sensors that disagree"),
}


def time(minute: int, now: int | None = None) -> str:
    """With the day, if it is far from `now`."""
    pattern = "H:i" if now is None or abs(minute - now) < 12 * 60 else "j M H:i"
    return dateformat.format(timezone.localtime(moment_of(minute)), pattern)


def name(trace: Trace) -> str:
    territory = TERRITORIES.get(trace.station.territory)
    return f"{trace.station.name}, {territory.name}" if territory else trace.station.name


def summary(trace: Trace) -> str:
    doubts = [str(DOUBTS[doubt]) for doubt in trace.doubts if trace.finding.wave or doubt not in _SILENCES]
    doubtful = _("Doubtful: %(doubts)s.") % {"doubts": "; ".join(doubts)} if doubts else ""
    return " ".join(filter(None, [_("Made up.") * trace.made_up, _seen(trace), doubtful, _cause(trace)]))


_SILENCES = (Doubt.NO_DATA, Doubt.STALE)


def _seen(trace: Trace) -> str:
    finding = trace.finding
    if finding.latest is None:
        return _("No readings. This does not mean that the sea is calm.")
    values = {"latest": time(finding.latest, trace.now), "height": metres(finding.amplitude)}
    if finding.onset is not None:
        values["onset"] = time(finding.onset, trace.now)
        if finding.sure_wave:
            return _("A wave from %(onset)s, of up to %(height)s. Readings to %(latest)s.") % values
        return _("Perhaps a wave from %(onset)s, of up to %(height)s. Readings to %(latest)s.") % values
    if trace.state == NO_DATA:
        return _("No readings since %(latest)s. This does not mean that the sea is calm.") % values
    if trace.expected is not None and finding.latest < trace.expected:
        return _("The readings end at %(latest)s, before a wave could arrive.") % values
    if trace.state == QUIET:
        return _("No wave seen up to %(latest)s.") % values
    return _("No wave can be made out up to %(latest)s.") % values


def _cause(trace: Trace) -> str:
    if trace.feed_is_off:
        return _("Its feed is switched off.")
    if trace.fault:
        return _("It could not be read: %(fault)s") % {"fault": trace.fault}
    is_resting = trace.station.deep and trace.state == NO_DATA
    return _("A buoy that has felt nothing reports every six hours.") if is_resting else ""


def line(trace: Trace) -> str:
    return f"{name(trace)}: {summary(trace)}"


def sighting(row: Sighting) -> str:
    height = f", {metres(row.height_m)}" if row.height_m else ""
    return f"{row.place}, {timezone.localtime(row.seen_at):%H:%M}: {row.get_seen_display()}{height}. {row.note}".strip()
