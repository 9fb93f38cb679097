"""The label of each mode. The enum is in `bulletins`, which reads a mode from a text without Django."""

from django.utils.translation import gettext_lazy as _

from bulletins.model import Mode

MODE_LABELS = {
    Mode.LIVE.value: _("Real"),
    Mode.TEST.value: _("Test"),
    Mode.EXERCISE.value: _("Exercise"),
    Mode.DRILL.value: _("Drill"),
    Mode.PRACTICE.value: _("Practice"),
}
