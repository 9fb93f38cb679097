"""Keeping drills from sending for as long as a real event stands."""

from bulletins.model import Mode
from dispatch.releasing.holds import hold_rehearsals, lift_hold
from sop import signals
from sop.models import Event


def keep(event: Event) -> None:
    """Call it after saving an event."""
    if event.mode != Mode.LIVE:
        return
    if Event.objects.standing().filter(pk=event.pk).exists():
        hold_rehearsals(event.topic)
        signals.threat_standing.send(None, event=event)
    else:
        lift_hold(event.topic)
