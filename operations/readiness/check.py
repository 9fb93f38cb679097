from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext_lazy as _


class State(models.TextChoices):
    """Worst first."""

    FAULT = "fault", _("Fault")  # a warning may not be received or sent
    WARNING = "warning", _("Check")
    GOOD = "good", _("Ready")
    OFF = "off", _("Not in use")


@dataclass(frozen=True)
class Check:
    key: str  # stays the same in every language, for scripts
    name: str
    state: State
    finding: str
    remedy: str = ""
    page: str = ""  # the URL name of the page where it is fixed
