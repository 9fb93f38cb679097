"""Stand-ins for names that an earlier release offered. Only `table` refers to them."""

from contextlib import nullcontext
from contextvars import ContextVar
from typing import Any

from django.db import models

from bulletins.model import Mode
from core.modes import MODE_LABELS

# The models' modules offered the modes as Django choices, with `label`, `choices` and `values`.
_MEMBERS = {mode.name: (mode.value, MODE_LABELS[mode]) for mode in Mode}
ModeChoices = models.TextChoices("ModeChoices", _MEMBERS)  # type: ignore[call-overload]

queued_for: ContextVar[float] = ContextVar("queued_for", default=0)  # may be set, and changes nothing

Header = list[tuple[str | None, str]]  # of an imported table: what each column holds, and its heading


# Methods of `publish.memory.Memory`. Each tells its caller to ask `current`, which is always right.
def can_go_unchecked(self: object) -> bool:
    return False


def version(self: object) -> None:
    return None


def unchecked(self: object) -> nullcontext[None]:
    return nullcontext()


def route(self: Any, sop: str) -> str:
    """A method of `sop.models.Event`."""
    self.way_to(sop)()
    return sop
