"""An exercise's clock, injects and controls, shown on its event's page and on the drill's page."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from contacts.models import Staff
from core.notices import Notice
from drills import running
from drills.models import STEPPED, Cue, Drill, DrillState
from sop.models import Event

MINUTE = timedelta(minutes=1)


def controls(event: Event, staff: Staff) -> str:
    drill = Drill.objects.filter(event=event).first() if event.is_rehearsal else None
    return render_to_string("drills/_panel.html", context(drill, staff) | {"on_console": True}) if drill else ""


def context(drill: Drill, staff: Staff) -> dict[str, Any]:
    cues = list(drill.cues.all())
    released = sorted((cue for cue in cues if cue.released_at), key=lambda cue: (cue.released_at, cue.offset))
    shown: dict[str, Any] = {
        "drill": drill,
        "controls": drill.may_control(staff) and drill.is_under_way,
        "suspended": drill.state == DrillState.SUSPENDED,
        "threat_stands": drill.state == DrillState.SUSPENDED and running.threat_stands(),
        "stepped": drill.speed == STEPPED,
        "pace": running.PACES.get(drill.speed, ""),
        "injects": [cue for cue in reversed(released) if cue.kind == Cue.Kind.INJECT],
        "released": len(released),
        "next": next((cue for cue in cues if not cue.released_at), None),
    }
    if drill.origin and drill.is_under_way:
        elapsed = drill.elapsed()
        now = drill.origin + elapsed
        shown |= {"minutes": elapsed // MINUTE, "time": now, "adrift": abs(now - timezone.now()) > MINUTE}
        if drill.event and drill.event.severity and (arrival := drill.event.first_arrival):
            shown |= {"wave_in": max(0, -((now - arrival) // MINUTE)), "has_wave": True}
    return shown


def awaiting_first_bulletin() -> Iterator[Notice]:
    """Until then an exercise has no event, and the console would show nothing of it."""
    for drill in Drill.objects.filter(state=DrillState.RUNNING, event=None):
        text = _("The exercise “%(title)s” has begun. The console will sound when its first bulletin comes.")
        yield Notice(text % {"title": drill.title}, drill.get_absolute_url(), for_all_staff=True)
