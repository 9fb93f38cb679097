"""What an officer may decide now, and what we recommend."""

from datetime import datetime, timedelta

from django.utils import timezone

from bulletins.model import Level, Threat, severity
from contacts.models import Country, VulnerableArea
from core.times import CLOCKS_MAY_DIFFER
from sop.models import ALERTS, Action, Event, Sop, Source, State, Step
from sop.protocol import checklists, procedures
from sop.protocol.steps import CALL_PTWC
from sop.telling.audiences import alerts_in_force, authorities_are_waiting

CALL_PTWC_FOR = timedelta(minutes=20)
TIME_TO_EVACUATE = timedelta(hours=1)  # SOP B's call may not eat into this much before the first wave

_ONLY: dict[str, Action] = {
    Sop.C: Action.NO_THREAT,
    Sop.D: Action.REPORT_FINAL,
    Sop.E: Action.REPORT_TEST,
    Sop.F: Action.DRILL,
}


def choices(event: Event) -> list[Action]:
    if not event.is_open or not event.sop:
        return []
    if event.sop in _ONLY:
        actions = [_ONLY[event.sop]]
        if event.sop == Sop.D and (event.state == State.STANDING_BY or authorities_are_waiting(event)):
            actions.append(Action.NO_THREAT)  # or the authorities would be left standing by
    elif event.is_alerting:
        # An alert can only grow. Letting people return is the Director's all clear.
        actions = list(ALERTS[ALERTS.index(Action(alerts_in_force(event)[-1].action)) :])
    else:
        actions = [Action.NO_THREAT, Action.STAND_BY, *ALERTS]
    if not VulnerableArea.objects.exists() and Action.EVACUATE_AREAS in actions:
        actions.remove(Action.EVACUATE_AREAS)
    return [*actions, Action.NO_CHANGE] if event.decisions.exists() else actions


def recommend(event: Event, country: Country) -> Action | None:
    if not event.is_open or not event.sop:
        return None
    if event.sop in _ONLY and event.needs_decision:
        return _ONLY[event.sop]
    has_no_basis = event.source == Source.BULLETIN and not event.bulletins.exists()
    if (has_no_basis or not event.severity) and authorities_are_waiting(event):
        return Action.NO_THREAT
    if event.sop in _ONLY:
        return Action.NO_CHANGE
    wanted = for_verdict(event, country, event.threat, event.level)
    if event.is_alerting:
        return _update(event, wanted)
    if event.state in (State.ALL_CLEAR, State.RETRACTED):
        return Action.NO_CHANGE
    if wanted in ALERTS and wanted != Action.CLEAR_BEACHES and call_to_ptwc(event) and not _is_too_late_to_call(event):
        wanted = Action.STAND_BY
    already = {State.STANDING_BY: Action.STAND_BY, State.MONITORING: Action.NO_THREAT}.get(event.state)
    return Action.NO_CHANGE if wanted == already else wanted


def for_verdict(event: Event, country: Country, threat: str, level: str) -> Action:
    """The action that the event's copy of the procedures gives for a verdict."""
    if threat not in (Threat.THREATENED, Threat.UNDETERMINED):
        return Action.NO_THREAT
    situation = level or Level.POSSIBLE
    if threat == Threat.UNDETERMINED:
        situation = procedures.UNDETERMINED
    elif event.source == Source.FELT and level == Level.POSSIBLE:
        situation = procedures.FELT
    action = event.procedure.content["recommendations"][situation]
    if action != procedures.EVACUATE:
        return Action(action)
    listed = country.areas_complete and VulnerableArea.objects.exists()
    return Action.EVACUATE_AREAS if listed else Action.EVACUATE_ALL


def _update(event: Event, wanted: Action) -> Action:
    """Under an alert: send again only if the level has risen or the arrival has moved since the last decision."""
    last = event.decisions.filter(action__in=[*ALERTS, Action.NO_CHANGE]).last()
    assert last
    rose = event.severity > severity(last.threat, last.level)
    if event.threat != Threat.THREATENED or not (rose or event.first_arrival != last.first_arrival):
        return Action.NO_CHANGE
    allowed = choices(event)
    return wanted if wanted in allowed else allowed[0]


def call_to_ptwc(event: Event) -> Step | None:
    """SOP B's call, while it is still to be made."""
    if event.sop != Sop.B:
        return None
    return Step.objects.filter(checklist=checklists.current(event), key=CALL_PTWC, outcome="").first()


def call_deadline(event: Event) -> datetime:
    """When SOP B must go on, call or no call: 20 minutes from standing by for the threat, or sooner if it is near."""
    checklist = checklists.current(event)
    assert checklist
    threatened = {"threat": Threat.THREATENED}
    stood_by = event.decisions.filter(action=Action.STAND_BY, at__gte=checklist.opened_at, **threatened)
    named = event.bulletins.filter(**threatened).values_list("received_at", flat=True).first()
    began = stood_by.values_list("at", flat=True).first() or max(checklist.opened_at, named or checklist.opened_at)
    now = timezone.now()
    # After the clock is set back, nobody knows how long the call has taken. It must not put off an evacuation.
    deadline = now if began - now > CLOCKS_MAY_DIFFER else began + CALL_PTWC_FOR
    return min(deadline, event.first_arrival - TIME_TO_EVACUATE) if event.first_arrival else deadline


def _is_too_late_to_call(event: Event) -> bool:
    return event.threat == Threat.THREATENED and call_deadline(event) <= timezone.now()
