"""The checklist as it is shown: the branch being worked, with the acknowledgements of each step."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from contacts.models import Country
from dispatch.console.board import Tally, tallies
from dispatch.models import Notification, Release
from sop.deciding.recommendation import recommend
from sop.models import ALERTS, ENDED, Checklist, Event, Sop, State, Step
from sop.protocol import procedures
from sop.protocol.checklists import BRANCHES
from sop.protocol.steps import CALLS, END, Audience, Branch
from sop.rules.position import PublicLevel


@dataclass(frozen=True)
class Row:
    step: Step
    text: str
    tally: Tally | None
    due_at: datetime | None
    replaced: bool = False  # its order no longer stands, so nobody must carry it out
    counted_from: datetime | None = None  # when the later message that the tally counts was released

    @property
    def is_call(self) -> bool:
        return self.step.key in CALLS

    @property
    def may_tick(self) -> bool:
        return self.step.key != END and not self.replaced and self.step.outcome in ("", Step.Outcome.FAILED)

    @property
    def sign(self) -> str:
        """Released is not yet heard, so it gets no tick until all have acknowledged."""
        if self.replaced:
            return "replaced"
        if self.step.outcome == Step.Outcome.RELEASED and self.tally:
            return "done" if self.tally.all_acknowledged_at else "failed" if self.tally.failed else "waiting"
        return self.step.outcome or "open"

    @property
    def is_behind(self) -> bool:
        return self.sign in ("done", "skipped", "replaced")


@dataclass(frozen=True)
class Shown:
    checklist: Checklist
    rows: list[Row]
    other_branches: list[Row]

    @property
    def behind(self) -> list[Row]:
        return [row for row in self.rows if row.is_behind]

    @property
    def ahead(self) -> list[Row]:
        """The first is the current step."""
        return [row for row in self.rows if not row.is_behind]


def checklist_context(event: Event, country: Country) -> dict[str, object]:
    counts = tallies(event.topic)
    lists = list(event.checklists.order_by("-id").prefetch_related("steps__done_by"))
    orders = _Orders(event, lists)
    shown = []
    for checklist in lists:
        branch = checklist.branch
        if not branch and checklist.sop in (Sop.A, Sop.B):
            branch = BRANCHES.get(recommend(event, country) or "", Branch.ALERT)
        # While standing by, the officer should see what may come next.
        visible = {"", branch, Branch.ALERT if branch == Branch.STAND_BY and orders.may_follow else ""}
        rows = [_row(step, checklist, country, counts, orders) for step in checklist.steps.all()]
        main = [row for row in rows if row.step.branch in visible or row.step.outcome]
        shown.append(Shown(checklist, main, [row for row in rows if row not in main]))
    return {"current": shown[0] if shown else None, "earlier": shown[1:]}


class _Orders:
    """Which of the steps' orders still stand."""

    def __init__(self, event: Event, lists: list[Checklist]) -> None:
        self.event, self.newest = event, next(iter(lists), None)
        self.level = PublicLevel.of(event.public_level) if event.in_force else PublicLevel.NONE
        self.alerted = next((each for each in lists if each.branch == Branch.ALERT), None)
        self.may_follow = event.is_open and event.state not in (*ENDED, State.MONITORING)  # an alert may yet come
        replacing = Release.objects.filter(topic=event.topic, supersedes=True, to_staff=False)
        self.released_at = dict(replacing.order_by("-pk").values_list("pk", "released_at"))
        self.releases = list(self.released_at)

    def replaced(self, step: Step, checklist: Checklist) -> bool:
        if step.outcome and not (step.branch and step.audience):
            return False  # it is done, and gave no order
        if step.branch == checklist.branch == Branch.ALERT:
            stands = self.level >= PublicLevel.ADVISORY and checklist == self.alerted
            return not stands or (step.audience == Audience.DEVICES and self._devices_were_stopped())
        if step.outcome and step.branch == Branch.STAND_BY:
            return self.event.state != State.STANDING_BY and self.level != PublicLevel.WATCH
        if step.outcome:
            return self.event.state not in (State.MONITORING, State.CLOSED)
        is_other_branch = step.branch not in ("", checklist.branch)
        return checklist != self.newest or (is_other_branch and not self.may_follow)

    def _devices_were_stopped(self) -> bool:
        to_devices = Notification.objects.filter(release__in=self.releases, step=Audience.DEVICES)
        last = to_devices.values_list("purpose", flat=True).last()
        return self.level < PublicLevel.WARNING and bool(last) and last not in ALERTS


def _row(
    step: Step, checklist: Checklist, country: Country, counts: dict[tuple[int, str], Tally], orders: _Orders
) -> Row:
    due_at = checklist.opened_at + timedelta(minutes=step.target_minutes) if step.target_minutes else None
    text = procedures.step_text(step.text, country)
    if orders.replaced(step, checklist):
        return Row(step, text, None, None, replaced=True)
    # The step keeps the time of its first release, and counts the answers to the latest.
    releases = [*(orders.releases if step.branch else ()), step.release_id] if step.release_id else []
    counted = next((pk for pk in releases if (pk, step.audience) in counts), 0)
    later = orders.released_at.get(counted) if counted != step.release_id else None
    return Row(step, text, counts.get((counted, step.audience)), due_at, counted_from=later)
