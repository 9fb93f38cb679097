"""The one next action: the console's largest button."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from bulletins.model import Mode, Threat
from contacts.levels import level_values
from contacts.models import Country, Staff
from dispatch.models import Notification
from sop.deciding.all_clear import QUIET_FOR
from sop.deciding.asking import may_step_down
from sop.deciding.recommendation import call_to_ptwc, situation
from sop.models import ALERTS, ENDED, Action, Event, Sop, Source, State
from sop.protocol import checklists, procedures
from sop.protocol.steps import CALL_OBSERVATORY, END
from sop.receiving.matching import could_be_felt
from sop.rules import recommendation as rules
from sop.rules.position import Change, Order, PublicLevel
from sop.tracking import clocks
from sop.tracking.events import must_stand_down
from sop.tracking.regrouping import awaits_classifying, joinable


@dataclass(frozen=True)
class NextAction:
    label: str
    url: str = ""  # none: there is nothing to press, only something to know
    hint: str = ""
    posts: bool = False
    style: str = ""


def is_overdue(event: Event) -> bool:
    waiting = event.is_open and not event.old and event.threat != Threat.PASSED
    return bool(waiting and event.next_update and event.next_update < clocks.of(event).now())


def is_awaiting_partners(event: Event) -> bool:
    urgent = Notification.objects.filter(release__topic=event.topic, release__to_staff=False, release__urgent=True)
    return urgent.filter(acknowledged_at=None, withdrawn_at=None).exists()


def next_action(event: Event, country: Country, user: Staff) -> NextAction | None:
    if not event.is_open:
        return None
    if event.alarm_at:
        hint = _("This stops the alarm. It sends nothing.")
        return NextAction(_("Take this event"), _url("take", event.pk), hint, posts=True)
    if not event.sop:
        return _with_no_sop(event)
    if other := _alert_for_the_same_earthquake(event):
        hint = _("An alert is already out for what looks like the same earthquake. Joining sends nothing.")
        return NextAction(_("Join the two"), f"{_url('regroup', event.pk)}?join={other.pk}", hint, posts=True)
    if event.is_contradicted:
        return _after_a_wave(event)

    now = situation(event, country)
    advised = rules.recommend(now) or Order(Action.NO_CHANGE)
    change = Change(advised, now.position)
    if change.needs_director and not may_step_down(user, event):
        if not (event.asked_at and rules.update_is_due(now)):
            return _ask(event, label_of(change, country))
        change = Change(Order(Action.UPDATE), now.position)
    if change.order.action == Action.REPORT_FINAL and user.is_director and event.is_alerting:
        return _consider_the_all_clear(event)  # the report would be to themselves
    if change.order.action != Action.NO_CHANGE:
        return _recommended(event, country, change)
    call = call_to_ptwc(event)
    if call and event.threat == Threat.THREATENED and now.position.top() < PublicLevel.ADVISORY:
        return NextAction(_("I have spoken to PTWC"), _url("answer", call.pk))
    if not event.needs_decision and (call := checklists.open_step(event, CALL_OBSERVATORY)):
        return NextAction(_("I have spoken to the observatory"), _url("answer", call.pk), style="secondary")
    if event.needs_decision or event.state == State.STANDING_BY or must_stand_down(event):
        hint = _("Keep things as they are, or decide anew.")
        return NextAction(_("Review the decision"), _url("decide", event.pk), hint)
    if event.is_alerting and _may_be_over(event):
        if may_step_down(user, event):
            return _consider_the_all_clear(event)
        return _ask(event, str(Action.ALL_CLEAR.label))
    return _next_by_hand(event, country)


def label_of(change: Change, country: Country) -> str:
    action = Action(change.order.action)
    if change.is_step_down and change.level:
        if action == Action.EVACUATE_AREAS:
            return _("Narrow the evacuation to the listed areas")
        return _("Lower to: %(alert)s") % level_values(country, change.level.key)
    if change.order.with_statement:
        return _("%(action)s, and inform the public") % {"action": action.label}
    return str(action.label)


def _url(name: str, pk: int) -> str:
    return reverse(f"sop:{name}", args=[pk])


def _with_no_sop(event: Event) -> NextAction:
    if unread := next(filter(awaits_classifying, event.bulletins.defer("text")), None):
        return NextAction(_("Read the message and classify it"), _url("classify", unread.pk))
    hint = _("No Caribbean SOP applies. Pass this to whoever warns the Pacific coast.")
    return NextAction(_("Close the event"), _url("close", event.pk), hint)


def _after_a_wave(event: Event) -> NextAction:
    """The verdict would recommend "No threat" again, so nothing is recommended."""
    if event.sop in (Sop.A, Sop.B):
        hint = _("The verdict takes no account of the wave. Ring PTWC if there is time.")
        return NextAction(_("A wave has been seen: decide anew"), _url("decide", event.pk), hint)
    hint = _("To warn, change to SOP A. Ring PTWC if there is time. If it is no tsunami, use “Other decisions”.")
    return NextAction(_("A wave has been seen: change the SOP"), _url("change_sop", event.pk), hint)


def _alert_for_the_same_earthquake(event: Event) -> Event | None:
    """A felt report that the filing left apart, because a bulletin had already put the threat lower."""
    if event.source != Source.FELT or event.decisions.exists() or event.bulletins.exists():
        return None
    alerts = (other for other in joinable(event) if other.is_alerting)
    fits = (other for other in alerts for row in other.bulletins.defer("text") if could_be_felt(row, event.opened_at))
    return next(fits, None)


def _recommended(event: Event, country: Country, change: Change) -> NextAction:
    action, label = change.order.action, label_of(change, country)
    if action in ALERTS and change.before.top() >= PublicLevel.ADVISORY and not change.lowered:
        label = _("Send an update: %(action)s") % {"action": label}
    return NextAction(
        label,
        _url("cancel" if action == Action.CANCEL else "decide", event.pk),
        _("Recommended. You will see who is told before anything is sent."),
        style="danger" if action in ALERTS and not change.lowered else "",
    )


def _consider_the_all_clear(event: Event) -> NextAction:
    return NextAction(_("Consider the all clear"), _url("all_clear", event.pk), style="safe")


def _ask(event: Event, step: str) -> NextAction:
    hint = _("Only the Director or a deputy can take this step. This rings them.")
    label = _("Ask the Director again: %(step)s") if event.asked_at else _("Ask the Director: %(step)s")
    style = "secondary" if event.asked_at else ""
    return NextAction(label % {"step": step}, _url("ask", event.pk), hint, posts=True, style=style)


def _may_be_over(event: Event) -> bool:
    """The centre has finished, or it has nothing more to say and the waves are long past."""
    is_quiet = clocks.of(event).now() >= (event.first_arrival or event.opened_at) + QUIET_FOR
    expects_more = event.threat == Threat.THREATENED and event.next_update and not is_overdue(event)
    return event.sop == Sop.D or (is_quiet and not expects_more)


def _next_by_hand(event: Event, country: Country) -> NextAction:
    in_force = _("The alert stays in force until it is lowered or ended.") if event.is_alerting else ""
    chase = _("Call or radio each partner who has not acknowledged")
    awaited = event.mode != Mode.PRACTICE and is_awaiting_partners(event)
    if awaited and (event.is_alerting or event.sop == Sop.F):
        calls = f"{reverse('dispatch:calls', args=[event.topic])}?back={event.get_absolute_url()}"
        return NextAction(chase, calls, in_force)
    checklist = checklists.current(event)
    assert checklist
    waiting = checklist.steps.filter(branch__in=["", checklist.branch], outcome="", audience="").exclude(key=END)
    step = waiting.first() if event.state not in ENDED and not checklists.is_spent(event) else None
    if step and event.sop != Sop.F:
        label = procedures.step_text(step.text, country)
        hint = _("Press to tick step %(number)s when it is done.") % {"number": step.number}
        return NextAction(label, _url("tick", step.pk), hint, posts=True, style="secondary")
    if event.is_alerting:
        return NextAction(_("Keep watching for the next bulletin"), hint=in_force)
    hint = _("First call or radio each partner who has not acknowledged.") if awaited else ""
    return NextAction(_("Close the event"), _url("close", event.pk), hint, style="secondary")
