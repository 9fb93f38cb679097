"""Labels for the procedures' parts, adding a step, and what changed from one version to the next."""

import secrets
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contacts.changes import Change
from contacts.models import Contact, ContactRole, Country
from sop.models import Action, ProcedureVersion
from sop.protocol import procedures
from sop.protocol.procedures import Procedures
from sop.protocol.steps import SHIPPED, Audience, Branch, StepText
from sop.telling import wording

ACTIONS = {
    procedures.EVACUATE: gettext_lazy("Evacuate"),
    Action.CLEAR_BEACHES.value: gettext_lazy("Clear beaches and harbours"),
    Action.STAND_BY.value: gettext_lazy("Stand by"),
}
BRANCHES = {
    Branch.NO_THREAT.value: gettext_lazy("If there is no threat"),
    Branch.STAND_BY.value: gettext_lazy("If the threat is still being assessed"),
    Branch.ALERT.value: gettext_lazy("If we are threatened"),
}


@dataclass(frozen=True)
class StepRow:
    """A step as it is shown."""

    step: StepText
    text: str
    branch: str
    is_own: bool


def situation_label(situation: str) -> str:
    special = {
        procedures.UNDETERMINED: _("Not known whether we are threatened"),
        procedures.FELT: _("Strong earthquake felt"),
    }
    return special.get(situation) or str(capfirst(str(wording.LEVELS[situation])))


def recommendation_rows(version: Procedures) -> list[tuple[str, str]]:
    return [
        (situation_label(situation), str(ACTIONS[version.recommendations[situation]]))
        for situation in procedures.SHIPPED_RECOMMENDATIONS
    ]


def shipped() -> Procedures:
    return Procedures({sop: list(steps) for sop, steps in SHIPPED.items()}, dict(procedures.SHIPPED_RECOMMENDATIONS))


def version_in_force() -> int:
    """0 until the first revision."""
    return ProcedureVersion.objects.values_list("pk", flat=True).last() or 0


def is_own(sop: str, step: StepText) -> bool:
    return step.key not in {ours.key for ours in SHIPPED[sop]}


def step_rows(version: Procedures, sop: str, country: Country) -> list[StepRow]:
    return [
        StepRow(step, procedures.step_text(step.text, country), str(BRANCHES.get(step.branch, "")), is_own(sop, step))
        for step in version.steps[sop]
    ]


def shown_rows(version: Procedures, sop: str, country: Country) -> list[StepRow]:
    """As on a checklist, a country with no defence force has no step for one."""
    has_defence = country.defence_name or Contact.objects.active().filter(role=ContactRole.DEFENCE).exists()
    return [row for row in step_rows(version, sop, country) if has_defence or row.step.audience != Audience.DEFENCE]


def weakened(before: Procedures, after: Procedures) -> list[str]:
    """A caution for each recommendation that has just been made milder than the original."""
    mildness = list(ACTIONS).index
    return [
        _("%(situation)s: “%(action)s” warns fewer people than the original recommendation. Be sure that you mean it.")
        % {"situation": situation_label(situation), "action": ACTIONS[action]}
        for situation, action in after.recommendations.items()
        if action != before.recommendations[situation]
        and mildness(action) > mildness(procedures.SHIPPED_RECOMMENDATIONS[situation])
    ]


def with_new_step(steps: Sequence[StepText], after: str, text: str, target_minutes: int | None) -> list[StepText]:
    """Insert a step in the same branch as `after`. Its number is that step's plus a suffix, so no other changes."""
    index = [step.key for step in steps].index(after)
    numbers = (f"{steps[index].number.partition('+')[0]}+{suffix}" for suffix in count(1))
    number = next(number for number in numbers if number not in {step.number for step in steps})
    new = StepText(f"own_{secrets.token_hex(6)}", number, text, "", steps[index].branch, target_minutes)
    return [*steps[: index + 1], new, *steps[index + 1 :]]


def history() -> list[tuple[ProcedureVersion, list[Change]]]:
    """Newest first, each with what it changed."""
    rows, before = [], shipped()
    for version in ProcedureVersion.objects.select_related("created_by"):
        after = Procedures.load(version.content)
        rows.append((version, list(differences(before, after))))
        before = after
    return rows[::-1]


def differences(before: Procedures, after: Procedures) -> Iterator[Change]:
    for sop in SHIPPED:
        old, new = ({step.key: step for step in version.steps[sop]} for version in (before, after))
        for key, step in (old | new).items():
            if old.get(key) != new.get(key):
                label = _("SOP %(sop)s, step %(number)s") % {"sop": sop, "number": step.number}
                yield Change(label, _summary(old.get(key)), _summary(new.get(key)))
    for (label, was), (_label, now) in zip(recommendation_rows(before), recommendation_rows(after), strict=True):
        if was != now:
            yield Change(label, was, now)


def _summary(step: StepText | None) -> str:
    if step is None:
        return "–"
    target = _("Target: %(minutes)d min.") % {"minutes": step.target_minutes} if step.target_minutes else ""
    return f"{_(step.text)} {target}".strip()
