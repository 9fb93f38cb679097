"""Stand-ins for names that an earlier release offered. Only `table` refers to them."""

from django.db import models

from bulletins.model import Mode
from core.modes import MODE_LABELS

# The models' modules offered the modes as Django choices, with `label`, `choices` and `values`.
ModeChoices = models.TextChoices("ModeChoices", {mode.name: (mode.value, MODE_LABELS[mode]) for mode in Mode})
