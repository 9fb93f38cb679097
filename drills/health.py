"""What the readiness page says about drills. All staff read it, so it omits surprise drills that have not started."""

from drills.models import Drill, DrillState


def last_drill() -> Drill | None:
    """The national drill or exercise that started last. Practices do not count."""
    return (
        Drill.objects.national()
        .exclude(started_at=None)
        .exclude(state=DrillState.DISCARDED)
        .order_by("started_at")
        .last()
    )


def missed_since_last() -> list[Drill]:
    """Those that were missed, or kept from starting, since the last one that was held."""
    missed = Drill.objects.visible_to(None).national().filter(state__in=[DrillState.MISSED, DrillState.PREVENTED])
    last = last_drill()
    return list(missed.filter(scheduled_at__gt=last.started_at) if last else missed)
