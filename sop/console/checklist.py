"""The checklist as it is shown: the branch being worked, with the acknowledgements of each step."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from contacts.models import Country
from dispatch.console.board import Tally, tallies
from sop.deciding.recommendation import recommend
from sop.models import Checklist, Event, Sop, Step
from sop.protocol import procedures
from sop.protocol.checklists import BRANCHES
from sop.protocol.steps import END, Branch


@dataclass(frozen=True)
class Row:
    step: Step
    text: str
    tally: Tally | None
    due_at: datetime | None

    @property
    def may_tick(self) -> bool:
        return self.step.key != END and self.step.outcome in ("", Step.Outcome.FAILED)

    @property
    def sign(self) -> str:
        """Released is not yet heard, so it gets no tick until all have acknowledged."""
        if self.step.outcome == Step.Outcome.RELEASED and self.tally:
            return "done" if self.tally.all_acknowledged_at else "failed" if self.tally.failed else "waiting"
        return self.step.outcome or "open"


@dataclass(frozen=True)
class Shown:
    checklist: Checklist
    rows: list[Row]
    other_branches: list[Row]


def checklist_context(event: Event, country: Country) -> dict[str, object]:
    counts = tallies(event.topic)
    lists = list(event.checklists.order_by("-id").prefetch_related("steps__done_by"))
    shown = []
    for checklist in lists:
        branch = checklist.branch
        if not branch and checklist.sop in (Sop.A, Sop.B):
            branch = BRANCHES.get(recommend(event, country) or "", Branch.ALERT)
        # While standing by, the officer should see what may come next.
        visible = {"", branch, Branch.ALERT if branch == Branch.STAND_BY else ""}
        rows = [_row(step, checklist, country, counts) for step in checklist.steps.all()]
        main = [row for row in rows if row.step.branch in visible or row.step.outcome]
        shown.append(Shown(checklist, main, [row for row in rows if row not in main]))
    return {"current": shown[0] if shown else None, "earlier": shown[1:]}


def _row(step: Step, checklist: Checklist, country: Country, counts: dict[tuple[int, str], Tally]) -> Row:
    due_at = checklist.opened_at + timedelta(minutes=step.target_minutes) if step.target_minutes else None
    return Row(
        step, procedures.step_text(step.text, country), counts.get((step.release_id or 0, step.audience)), due_at
    )
