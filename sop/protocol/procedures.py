"""The procedures in force, the Director's revisions of them, and the copy that each event keeps."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from bulletins.model import Level
from contacts.models import Country, Staff
from contacts.scripts import PLACEHOLDER, fill, script_book
from logbook.log import record
from sop.locking import exclusive
from sop.models import Action, Event, ProcedureCopy, ProcedureVersion
from sop.protocol.steps import SHIPPED, Branch, StepText

EVACUATE = "evacuate"  # the listed areas where Attachment B is complete, and else all coasts
UNDETERMINED, FELT = "undetermined", "felt"
# Each of these notifies somebody, which is why "no threat" is not among them.
RECOMMENDABLE = (EVACUATE, Action.CLEAR_BEACHES.value, Action.STAND_BY.value)
SHIPPED_RECOMMENDATIONS: dict[str, str] = {
    UNDETERMINED: Action.STAND_BY,
    Level.UP_TO_1M: Action.CLEAR_BEACHES,
    Level.ADVISORY: Action.CLEAR_BEACHES,
    Level.POSSIBLE: EVACUATE,
    Level.WATCH: EVACUATE,
    Level.UP_TO_3M: EVACUATE,
    Level.OVER_3M: EVACUATE,
    Level.WARNING: EVACUATE,
    FELT: EVACUATE,
}


@dataclass(frozen=True)
class Procedures:
    steps: dict[str, list[StepText]]
    recommendations: dict[str, str]

    @classmethod
    def load(cls, content: Mapping[str, Any]) -> "Procedures":
        steps = {sop: [StepText(**step) for step in rows] for sop, rows in content["steps"].items()}
        return cls({sop: _with_later_steps(sop, rows) for sop, rows in steps.items()}, dict(content["recommendations"]))


def _with_later_steps(sop: str, steps: list[StepText]) -> list[StepText]:
    """A version that was stored before one of our steps existed gains it, ahead of the step that follows it."""
    for ours, following in reversed(list(pairwise(SHIPPED[sop]))):
        keys = [step.key for step in steps]
        if ours.key not in keys and following.key in keys:
            steps.insert(keys.index(following.key), ours)
    return steps


def current() -> Procedures:
    version = ProcedureVersion.objects.last()
    if version:
        return Procedures.load(version.content)
    return Procedures({sop: list(steps) for sop, steps in SHIPPED.items()}, dict(SHIPPED_RECOMMENDATIONS))


def of(event: Event) -> Procedures:
    return Procedures.load(event.procedure.content)


def copy_for_event() -> ProcedureCopy:
    content = {**asdict(current()), "scripts": script_book()}
    digest = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
    return ProcedureCopy.objects.get_or_create(digest=digest, defaults={"content": content})[0]


def names(country: Country) -> dict[str, str]:
    """The placeholders that a step's text may use."""
    return {
        "country": country.name,
        "focal_point": country.focal_point_name,
        "dmo": country.dmo_name,
        "police": country.police_name,
        "fire": country.fire_name,
        "defence": country.defence_name,
        "coast_guard": country.coast_guard_name,
        "operations_centre": country.operations_centre_name,
        "ptwc_phone": country.ptwc_phone,
    }


def step_text(text: str, country: Country) -> str:
    """A step as it is shown. Our wording is translated; the Director's has no translation and stays as it is."""
    return fill(_(text), names(country))


def revise(
    *,
    by: Staff,
    steps: Mapping[str, Sequence[StepText]] | None = None,
    recommendations: Mapping[str, str] | None = None,
    note: str = "",
) -> ProcedureVersion:
    """Store a new version with these SOPs' steps and these recommendations replaced, or raise ValidationError."""
    with exclusive() as country:
        before = current()
        after = Procedures(
            before.steps | {sop: list(rows) for sop, rows in (steps or {}).items()},
            before.recommendations | dict(recommendations or {}),
        )
        for sop, rows in after.steps.items():
            _check_steps(sop, rows, country)
        for situation, action in after.recommendations.items():
            if situation not in SHIPPED_RECOMMENDATIONS or action not in RECOMMENDABLE:
                raise ValidationError(_("That would leave a threat with nobody notified."))
        version = ProcedureVersion.objects.create(content=asdict(after), note=note, created_by=by)
        summary = _("Revised the procedures: version %(number)s") % {"number": version.pk}
        record("procedures.revised", summary, by=by, version=version.pk, note=note)
    return version


def _check_steps(sop: str, steps: Sequence[StepText], country: Country) -> None:
    ours = [(step.key, step.audience, step.branch) for step in SHIPPED[sop]]
    keys = {key for key, _audience, _branch in ours}
    if [(step.key, step.audience, step.branch) for step in steps if step.key in keys] != ours:
        raise ValidationError(
            _("The protocol's steps can be reworded, but not removed or moved: a threat could go with nobody notified.")
        )
    if len({step.key for step in steps}) != len(steps):
        raise ValidationError(_("Two steps have the same key."))
    for step in steps:
        if not step.text.strip():
            raise ValidationError(_("Step %(number)s has no text.") % {"number": step.number})
        if step.key not in keys and (step.audience or step.branch not in ("", *Branch)):
            raise ValidationError(_("A step of your own is ticked by hand, and sends nothing."))
        if len(step.number) > 12 or len(step.key) > 60:
            raise ValidationError(_("Step %(number)s has too long a number.") % {"number": step.number})
        for name in PLACEHOLDER.findall(step.text):
            if name not in names(country):
                raise ValidationError(_("There is no placeholder called {%(name)s}.") % {"name": name})
