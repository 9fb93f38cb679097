"""Waking the officer when the sea contradicts "no threat". It changes no verdict and releases nothing."""

from collections.abc import Iterator
from datetime import timedelta

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django_fsm import can_proceed

from bulletins.model import Mode
from core.notices import Notice
from dispatch.releasing.holds import rehearsals_held
from hazard.gauges import following, sightings, words
from hazard.gauges.traces import Trace
from hazard.models import GaugeWatch, Readings, Sighting
from hazard.sea_level.model import DAMAGING, moment_of
from logbook.log import record
from sop.locking import exclusive
from sop.models import Event, State
from sop.tracking import alarms, events

NOTICE_FOR = timedelta(hours=1)


def evidence(event: Event) -> tuple[list[Trace], list[Sighting]]:
    """The waves on our own coast that are not in doubt."""
    traces = [trace for trace in following.stored(event) if trace.station.ours and trace.finding.sure_wave]
    return traces, [sighting for sighting in sightings.of(event) if sighting.is_wave_here]


def check(event: Event) -> None:
    if not _is_due(event):  # asked before the lock is taken, as it is asked every few seconds
        return
    with exclusive(event):
        if not _is_due(event):
            return
        traces, seen = evidence(event)
        alarmed = {"alarmed_at": timezone.now(), "alarmed_small": _is_small(traces, seen)}
        GaugeWatch.objects.update_or_create(event=event, defaults=alarmed)
        found = " ".join([*map(words.line, traces), *map(words.sighting, seen)])
        summary = _("A wave has been seen on our coast, where no threat was expected.")
        record("gauge.contradiction", f"{summary} {found}", topic=event.topic)
        if can_proceed(event.reassess):
            event.reassess()
        event.needs_decision, event.revision = True, event.revision + 1
        events.save(event)
        alarms.sound(event, alarms.Cause.WAVE_SEEN, force_urgent=True)


def _is_small(traces: list[Trace], seen: list[Sighting]) -> bool:
    return not seen and all((trace.finding.amplitude or 0) < DAMAGING for trace in traces)


def _is_due(event: Event) -> bool:
    if not following.says_no_threat(event) or (event.is_rehearsal and (rehearsals_held() or not event.is_open)):
        return False
    traces, seen = evidence(event)
    if not (traces or seen):
        return False
    if watch := GaugeWatch.objects.defer("traces").filter(pk=event.pk).exclude(alarmed_at=None).first():
        # Once only, unless the officer has silenced it for a small wave and a damaging one has followed.
        return watch.alarmed_small and not event.alarm_at and not _is_small(traces, seen)
    return event.is_rehearsal or not _is_known(event, traces, seen)


def _is_known(event: Event, traces: list[Trace], seen: list[Sighting]) -> bool:
    """Whether another event answers for this wave, as the main shock does for an aftershock."""
    others = Event.objects.filter(mode=Mode.LIVE).exclude(pk=event.pk)
    began = max([*(moment_of(trace.finding.onset or 0) for trace in traces), *(each.seen_at for each in seen)])
    alarmed = GaugeWatch.objects.filter(event__in=others, alarmed_at__gte=began)
    as_gravely = alarmed if _is_small(traces, seen) else alarmed.filter(alarmed_small=False)
    return others.filter(state=State.ALERTING).exists() or as_gravely.exists()


def rearm(event: Event) -> None:
    """After a mistaken sighting, a real wave must still alarm."""
    traces, seen = evidence(event)
    if not seen:
        left = {"alarmed_small": _is_small(traces, seen)} if traces else {"alarmed_at": None}
        GaugeWatch.objects.filter(pk=event.pk).update(**left)


def notices() -> Iterator[Notice]:
    """A landslide or a volcano can raise a wave with no bulletin."""
    is_recent = Readings.objects.filter(damaging_at__gte=timezone.now() - NOTICE_FOR).exists()
    if is_recent and not any(event.is_open and event.mode == Mode.LIVE for event in following.events()):
        text = _("One of our gauges shows a wave of 0.3 m (1 ft) or more, with no event for it. Look, and ring PTWC.")
        yield Notice(text, reverse("hazard:gauges"), for_all_staff=True)
