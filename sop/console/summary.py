"""The top of the console: is it real, are we threatened, how long do we have, and the one next action."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django_fsm import can_proceed

from bulletins.model import Mode, Threat
from contacts.models import Country, Staff
from dispatch.models import Notification
from sop.console.evidence import changes_in_words
from sop.deciding.recommendation import call_deadline, call_to_ptwc, choices, recommend
from sop.deciding.standing_order import automatic_action
from sop.models import ALERTS, Action, Event, Sop, Source, State
from sop.protocol import checklists, procedures
from sop.protocol.steps import END
from sop.telling import wording
from sop.telling.audiences import alerts_in_force
from sop.telling.messages import another_threat_stands
from sop.tracking.alarms import Cause
from sop.tracking.events import must_stand_down, sops_open_to
from sop.tracking.regrouping import awaits_classifying, joinable
from sop.tracking.verdict import in_order, weigh


@dataclass(frozen=True)
class NextAction:
    label: str
    url: str = ""  # none: there is nothing to press, only something to know
    hint: str = ""
    posts: bool = False
    style: str = ""


def is_overdue(event: Event) -> bool:
    waiting = event.is_open and not event.old and event.threat != Threat.PASSED
    return bool(waiting and event.next_update and event.next_update < timezone.now())


def is_awaiting_partners(event: Event) -> bool:
    urgent = Notification.objects.filter(release__topic=event.topic, release__to_staff=False, release__urgent=True)
    return urgent.filter(acknowledged_at=None, withdrawn_at=None).exists()


def tone(event: Event) -> str:
    if event.is_rehearsal:
        return "drill"
    if not event.is_open or event.old or event.state in (State.ALL_CLEAR, State.RETRACTED):
        return "calm"
    if event.threat == Threat.THREATENED:
        return "danger"
    if event.severity or event.is_alerting:
        return "doubt"
    return "safe" if event.threat == Threat.NOT_THREATENED else "calm"


def summary_context(event: Event, country: Country, user: Staff) -> dict[str, object]:
    bulletins = in_order(event.bulletins.defer("text"))
    basis = weigh(event.source, bulletins).bulletin
    newest = max(bulletins, key=lambda bulletin: bulletin.pk, default=None)
    warnings = [warning for each in {basis, newest} if each for warning in each.warnings]
    call = call_to_ptwc(event) if event.is_open and event.threat == Threat.THREATENED else None
    others = joinable(event) if event.is_open else []
    unexplained = {Source.FELT, Source.VOLCANO}
    return {
        "tone": tone(event),
        "reasons": [wording.remark(reason) for reason in basis.reasons] if basis else [],
        "warnings": sorted({wording.remark(warning) for warning in warnings}),
        "newest": newest,
        "changes": changes_in_words(newest) if newest else [],
        "alarm_cause": Cause(event.alarm_cause).label if event.alarm_at else "",
        "overdue": is_overdue(event),
        "alert": next(reversed(alerts_in_force(event)), None),
        "next": next_action(event, country, user) if user.may_act else None,
        "automatic": automatic_action(event, country) if event.release_at else None,
        "call": call,
        "call_by": call_deadline(event) if call else None,
        "may_decide": bool(choices(event)),
        "other_threat": event.is_open and not (event.severity or event.is_rehearsal) and another_threat_stands(event),
        "may_close": can_proceed(event.close),
        "may_change_sop": bool(sops_open_to(event)),
        "may_regroup": bool(others) or (event.is_open and not event.scope and len(bulletins) > 1),
        "likely_same": [each for each in others if (each.source in unexplained) != (event.source in unexplained)],
    }


def next_action(event: Event, country: Country, user: Staff) -> NextAction | None:
    def url(name: str, pk: int = event.pk) -> str:
        return reverse(f"sop:{name}", args=[pk])

    if not event.is_open:
        return None
    if event.alarm_at:
        return NextAction(_("Take this event"), url("take"), _("This stops the alarm. It sends nothing."), posts=True)
    if not event.sop:
        unread = next(filter(awaits_classifying, event.bulletins.defer("text")), None)
        if unread:
            return NextAction(_("Read the message and classify it"), url("classify", unread.pk))
        hint = _("No Caribbean SOP applies. Pass this to whoever warns the Pacific coast.")
        return NextAction(_("Close the event"), url("close"), hint)

    recommended = recommend(event, country)
    check_first = _("Recommended. You will see who is told before anything is sent.")
    if recommended and recommended != Action.NO_CHANGE:
        label = str(recommended.label)
        if event.is_alerting and recommended in ALERTS:
            label = _("Send an update: %(action)s") % {"action": label}
        return NextAction(label, url("decide"), check_first, style="danger" if recommended in ALERTS else "")
    call = call_to_ptwc(event)
    if call and event.threat == Threat.THREATENED and not event.is_alerting:
        return NextAction(_("I have spoken to PTWC"), url("tick", call.pk), posts=True)
    if event.needs_decision or event.state == State.STANDING_BY or must_stand_down(event):
        return NextAction(_("Review the decision"), url("decide"), _("Keep things as they are, or decide anew."))
    if event.is_alerting and event.sop == Sop.D and user.may_give_all_clear:
        return NextAction(_("Consider the all clear"), url("all_clear"), style="safe")
    return _next_by_hand(event, country)


def _next_by_hand(event: Event, country: Country) -> NextAction:
    in_force = _("The alert stays in force until the Director gives the all clear.") if event.is_alerting else ""
    if event.mode != Mode.PRACTICE and is_awaiting_partners(event):
        return NextAction(_("Call or radio each partner who has not acknowledged"), hint=in_force)
    checklist = checklists.current(event)
    assert checklist
    waiting = checklist.steps.filter(branch__in=["", checklist.branch], outcome="", audience="").exclude(key=END)
    step = waiting.first() if event.state in (State.ALERTING, State.MONITORING) else None
    if step and event.sop != Sop.F:
        label = procedures.step_text(step.text, country)
        hint = _("Press to tick step %(number)s when it is done.") % {"number": step.number}
        return NextAction(label, reverse("sop:tick", args=[step.pk]), hint, posts=True, style="secondary")
    if event.is_alerting and not (event.is_rehearsal and event.sop == Sop.D):
        return NextAction(_("Keep watching for the next bulletin"), hint=in_force)
    return NextAction(_("Close the event"), reverse("sop:close", args=[event.pk]), style="secondary")
