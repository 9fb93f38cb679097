"""Resetting the drills after a restore from a backup."""

from django.utils import timezone
from django.utils.translation import gettext as _

from drills.models import Drill, DrillState
from drills.sweep import give_up


def never_resend() -> None:
    """A drill whose time has come may have run since the backup, so it does not start. Later ones stay scheduled.

    An exercise is paused at its last cue.
    """
    for drill in Drill.objects.filter(state=DrillState.SCHEDULED, scheduled_at__lte=timezone.now()):
        give_up(drill, DrillState.MISSED, _("The records were restored from a backup that has no trace of it."))
    for drill in Drill.objects.under_way().exclude(clock_at=None):
        last = drill.cues.exclude(released_at=None).last()
        drill.clock, drill.clock_at = max(drill.clock, last.offset) if last else drill.clock, None
        drill.save()
    Drill.objects.update(notice_due=False)
