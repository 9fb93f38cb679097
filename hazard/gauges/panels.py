"""The gauges on an event's page and on the all clear's."""

from django.core.cache import cache
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.safestring import mark_safe

from bulletins.model import Threat
from contacts.models import Staff
from hazard.gauges import alarms, charts, following, sightings, stations, watch, words
from hazard.gauges.traces import NO_DATA, WAVE, Trace
from hazard.models import GaugeWatch
from hazard.sea_level.model import minute_of, moment_of
from sop.deciding.all_clear import QUIET_FOR
from sop.models import Event
from sop.tracking import clocks
from sop.tracking.alarms import Cause


def drawn(traces: list[Trace], with_origin: bool = True) -> str:
    cards = [
        {
            "trace": trace,
            "name": words.name(trace),
            "summary": words.summary(trace),
            "expected": trace.expected and words.time(trace.expected, trace.now),
            "chart": charts.draw(trace, with_origin) if trace.finding.trace else None,
        }
        for trace in traces
    ]
    return render_to_string("hazard/_traces.html", {"cards": cards, "with_origin": with_origin}) if cards else ""


def _drawn_for(event: Event) -> str:
    """Drawn anew only for a new finding or a new minute."""
    version = GaugeWatch.objects.filter(pk=event.pk).values_list("version", flat=True).first()
    minute = minute_of(clocks.of(event).now()) if event.is_open else 0
    reader = f"{translation.get_language()}:{timezone.get_current_timezone_name()}"
    key = f"gauges:{event.pk}:{event.opened_at.timestamp()}:{version}:{minute}:{reader}"
    return mark_safe(cache.get_or_set(key, lambda: drawn(watch.event_traces(event)), 60)) if version else ""


def _context(event: Event, user: Staff) -> dict[str, object]:
    return {
        "event": event,
        "sightings": sightings.of(event),
        "made_up": following.is_made_up(event),
        "can_read": following.is_made_up(event) or bool(stations.feeds_on()),
        "may_act": user.may_act,
    }


def gauges(event: Event, user: Staff) -> str:
    if not following.has_gauges(event):
        return ""
    context = _context(event, user) | {"traces": _drawn_for(event), "is_followed": following.is_followed(event)}
    has_news = event.is_open or context["is_followed"] or context["traces"] or context["sightings"]
    return render_to_string("hazard/_gauges.html", context) if has_news else ""


def contradiction(event: Event, _user: Staff) -> str:
    """Under the verdict, for as long as the sea says otherwise."""
    if not event.is_open or (event.is_alerting and event.threat == Threat.THREATENED):
        return ""
    if not (event.alarm_cause == Cause.WAVE_SEEN or following.says_no_threat(event)):
        return ""
    traces, seen = alarms.evidence(event)
    lines = [*map(words.line, traces), *map(words.sighting, seen)]
    return render_to_string("hazard/_wave_seen.html", {"event": event, "lines": lines}) if lines else ""


def all_clear(event: Event, user: Staff) -> str:
    """Ours come first, as it is our coast that people will go back to."""
    traces = sorted(watch.event_traces(event), key=lambda trace: not trace.station.ours)
    return render_to_string("hazard/_all_clear.html", _context(event, user) | {"traces": drawn(traces)})


def against_all_clear(event: Event, _user: Staff) -> str:
    """Our own readings can warn against an all clear. They never count towards one."""
    ours = [trace for trace in watch.event_traces(event) if trace.station.ours]
    waves = [(words.name(each), each.finding.last_damaging) for each in ours if each.state == WAVE]
    lately = [(place, moment_of(minute)) for place, minute in waves if minute]
    lately += [(each.place, each.seen_at) for each in sightings.of(event) if each.is_wave_here]
    context = {
        "lately": [(place, at) for place, at in lately if at > clocks.of(event).now() - QUIET_FOR],
        "is_blind": ours and all(trace.state == NO_DATA or trace.is_stale for trace in ours),
        "made_up": following.is_made_up(event),
    }
    return render_to_string("hazard/_against_all_clear.html", context)
