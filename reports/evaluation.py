"""The Director's judgement of each objective."""

from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext_lazy as _

from reports.models import Report
from reports.subjects import Subject

# For a real event, and for a drill that was given none of its own.
STANDING_OBJECTIVES = (
    _("Every means of sending the warning works."),
    _("Every partner's contact details are right, and someone answers."),
    _("The warning goes out at least as fast as before."),
)


class Grade(models.TextChoices):
    MET = "met", _("Met")
    PARTLY = "partly", _("Partly met")
    NOT_MET = "not_met", _("Not met")


@dataclass(frozen=True)
class Finding:
    objective: str
    result: str = ""
    comment: str = ""

    @property
    def label(self) -> object:
        return Grade(self.result).label if self.result else _("Not evaluated")

    @property
    def tone(self) -> str:
        tones: dict[str, str] = {Grade.MET: "good", Grade.PARTLY: "warn", Grade.NOT_MET: "bad"}
        return tones.get(self.result, "")


def findings(report: Report, subject: Subject) -> list[Finding]:
    """The drill's objectives, followed by any other objective that has been evaluated."""
    entered = {row["objective"]: Finding(**row) for row in report.evaluation}
    objectives = subject.drill.objective_list if subject.drill else []
    if not objectives:
        return list(entered.values()) or [Finding(str(objective)) for objective in STANDING_OBJECTIVES]
    judged = {objective: row for objective, row in entered.items() if row.result or row.comment}
    return list(({objective: Finding(objective) for objective in objectives} | judged).values())
