"""Opening an SOP's checklist, and recording who did each step and when."""

from collections.abc import Mapping
from dataclasses import asdict

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletins.model import Kind
from contacts.models import Contact, Country, Staff
from logbook.log import record
from sop.locking import Refused, exclusive
from sop.models import ALERTS, Action, Checklist, Decision, Event, Source, Step
from sop.protocol import procedures
from sop.protocol.steps import CALL_OBSERVATORY, CALL_PTWC, CHOOSE, END, REVIEW, Audience, Branch
from sop.telling.audiences import audience_of

BRANCHES: dict[str, str] = {
    Action.NO_THREAT: Branch.NO_THREAT,
    Action.STAND_BY: Branch.STAND_BY,
    Action.WATCH: Branch.STAND_BY,
    **dict.fromkeys(ALERTS, Branch.ALERT),
}


def open_checklist(event: Event) -> Checklist:
    checklist = Checklist.objects.create(event=event, sop=event.sop)
    # Not every country has these two, and their absence is no failure.
    absent = {Audience.OTHER_AUTHORITIES, *([] if Country.current().defence_name else [Audience.DEFENCE])}
    listed = Contact.objects.active().filter(attachment="A").order_by().values_list("role", flat=True).distinct()
    absent -= {audience_of("A", role) for role in listed}
    Step.objects.bulk_create(
        Step(checklist=checklist, **asdict(step))
        for step in procedures.of(event).steps[event.sop]
        if step.audience not in absent and (step.key != CALL_OBSERVATORY or is_volcano(event))
    )
    complete(event, "announce", None)
    record("checklist.opened", _("Opened SOP %(sop)s") % {"sop": event.sop}, topic=event.topic, sop=event.sop)
    return checklist


def is_volcano(event: Event) -> bool:
    if event.source == Source.VOLCANO or event.volcano:
        return True
    latest = event.bulletins.filter(magnitude=None).exclude(kind=Kind.UNREADABLE).last()
    return bool(latest and latest.reading.volcanic)


def current(event: Event) -> Checklist | None:
    return event.checklists.last()


def open_step(event: Event, key: str) -> Step | None:
    return Step.objects.filter(checklist=current(event), key=key, outcome="").first()


def is_spent(event: Event) -> bool:
    """Whether the list being worked belongs to an alert or an event that has since ended."""
    checklist = current(event)
    if checklist is None or event.is_alerting:
        return False
    return checklist.branch == Branch.ALERT or checklist.steps.filter(key=END).exclude(outcome="").exists()


def complete(event: Event, key: str, by: Staff | None, outcome: str = Step.Outcome.DONE) -> None:
    """Mark a step that the software saw being done. The first time stamp stands."""
    Step.objects.filter(checklist=current(event), key=key, outcome="").update(
        outcome=outcome, done_at=timezone.now(), done_by=by
    )


def tick(step: Step, by: Staff, *, skip: bool = False, answer: str = "") -> None:
    """Tick or skip a step by hand. One that failed can be ticked too: the officer found another way."""
    event = step.checklist.event
    with exclusive(event) as country:
        step.refresh_from_db()
        if answer and answer != step.answer:
            step.answer = answer
            step.save(update_fields=["answer"])
            event.save()
            summary = _("Answer to step %(number)s: %(answer)s") % {"number": step.number, "answer": answer}
            record("step.answered", summary, by=by, topic=event.topic, sop=step.checklist.sop, step=step.key)
        if step.outcome not in ("", Step.Outcome.FAILED):
            return
        if step.key == END:
            raise Refused(gettext_lazy("The last step is done by closing the event."))
        step.outcome = Step.Outcome.SKIPPED if skip else Step.Outcome.DONE
        step.done_at, step.done_by = timezone.now(), by
        step.save()
        if step.key == CALL_PTWC and event.is_open and not event.is_alerting:
            event.needs_decision = True
        event.save()
        summary = f"{step.get_outcome_display()}: {step.number}. {procedures.step_text(step.text, country)}"
        record(f"step.{step.outcome}", summary, by=by, topic=event.topic, sop=step.checklist.sop, step=step.key)


def record_decision(decision: Decision, notified: Mapping[str, int]) -> None:
    """Mark what a decision did. `notified` counts the partners of each audience. A step's first release stands."""
    event, checklist = decision.event, current(decision.event)
    if checklist is None:
        return
    complete(event, REVIEW, decision.by)
    branch = _branch_of(decision)
    if branch and (branch == Branch.ALERT or checklist.branch != Branch.ALERT):
        checklist.branch = branch
        checklist.save()
    if branch == Branch.ALERT:
        complete(event, CHOOSE, decision.by)
        complete(event, CALL_PTWC, decision.by, Step.Outcome.SKIPPED)
    for step in checklist.steps.filter(branch__in=["", branch]).exclude(audience=""):
        if step.outcome == Step.Outcome.RELEASED:
            continue
        if step.audience in notified:
            step.outcome = Step.Outcome.RELEASED if notified[step.audience] else Step.Outcome.FAILED
            step.release = decision.release
        elif branch == Branch.ALERT and not step.outcome:
            step.outcome = Step.Outcome.SKIPPED
        else:
            continue
        step.done_at, step.done_by = decision.at, decision.by
        step.save()


def _branch_of(decision: Decision) -> str:
    if decision.action == Action.INFORM:
        return Branch.STAND_BY if decision.in_doubt else Branch.NO_THREAT
    return BRANCHES.get(decision.action, "")
