"""Turning a plan into each partner's words, and handing them to dispatch."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts.models import Country, Staff
from contacts.scripts import fill
from dispatch.models import Asks, Release
from dispatch.releasing.releases import Message, release
from sop.models import ALERTS, Action, Event
from sop.telling import last_word, wording
from sop.telling.audiences import GET_READY, HEADS_UP, UNDER_OTHER_ORDER, Group, alerts_in_force, other_alerts, warned

Areas = Sequence[Mapping[str, Any]]

_ROUTINE = (Action.NO_THREAT, Action.REPORT_TEST)


def title(action: str) -> str:
    return str(Action(action).label) if action in Action.values else _("Heads-up")


def another_threat_stands(event: Event) -> bool:
    return Event.objects.standing().exclude(pk=event.pk).exists()


def _could_mislead(event: Event, action: str) -> bool:
    """Whether an action's scripts say less than another event has: "no threat", or "no evacuation has been ordered"."""
    if event.is_rehearsal:
        return False
    if action in last_word.CALMING:
        return another_threat_stands(event)
    if action not in (Action.STAND_BY, Action.CLEAR_BEACHES):
        return False
    return any(alerts_in_force(other)[-1].action != action for other in other_alerts(event))


def words(event: Event, country: Country, action: str, script: str, areas: Areas = ()) -> tuple[str, str]:
    """The short and full forms of a script, in the active language."""
    values = wording.script_values(event, country, action, areas)
    if script == UNDER_OTHER_ORDER:
        return _under_other_order(action, values)
    languages = event.procedure.content["scripts"][script]
    forms = languages.get(translation.get_language(), languages["en"])
    short, full = fill(forms["short"], values), fill(forms["full"], values)
    if event.mode == Mode.EXERCISE and script == "drill_notice":
        full += " " + _("The step being practised is: %(action)s.") % {"action": title(action)}
    return wording.guarded(short, full) if _could_mislead(event, action) else (short, full)


def _under_other_order(action: str, values: Mapping[str, str]) -> tuple[str, str]:
    short = _("KEEP THE TSUNAMI ALERT IN FORCE. A separate event is being assessed.")
    full = _("Go on with the orders that you have. A separate event is being assessed. %(source)s")
    if action == HEADS_UP:  # the text gives no time, which could be taken for the first event's
        short = _("KEEP THE TSUNAMI ALERT IN FORCE. PTWC reports a second, separate threat: %(level)s.")
        full = _(
            "Go on with the orders that you have. The Pacific Tsunami Warning Center reports a second tsunami threat "
            "to %(country)s. What follows is about that one only. %(waves)s %(arrival)s %(source)s"
        )
    return " ".join((short % values).split()), " ".join((full % values).split())


def is_urgent(event: Event, action: str) -> bool:
    return action not in _ROUTINE and (action != Action.REPORT_FINAL or event.is_alerting)


def _asks(action: str) -> Asks:
    if action in (*ALERTS, Action.DRILL):
        return Asks.ACTION
    return Asks.READINESS if action in GET_READY else Asks.NOTHING


def send(
    event: Event, country: Country, action: str, groups: Sequence[Group], *, by: Staff | None, areas: Areas = ()
) -> Release | None:
    """One release for all the groups, or None if there is nobody in them."""
    already = warned(event) if action in ALERTS and event.mode in (Mode.LIVE, Mode.PRACTICE) else set()

    @cache
    def text(script: str, language: str, is_update: bool) -> tuple[str, str, str]:
        with translation.override(language):
            short, full = words(event, country, action, script, areas)
            if is_update:
                short, full = _("UPDATE:") + " " + short, _("This is an update.") + " " + full
            return short, full, _("Keep the alert in force") if script == UNDER_OTHER_ORDER else heading(event, action)

    messages = []
    for group in groups:
        for contact in group.contacts:
            language = contact.language or country.language
            short, full, headline = text(group.script, language, contact.pk in already)
            messages.append(Message(contact, short, full, language, step=group.audience, headline=headline))
    if not messages:
        return None
    # A report, or a heads-up under an alert, must not withdraw an order that is still on its way.
    supersedes = action in (*Action.values, HEADS_UP) and action not in (Action.REPORT_FINAL, Action.REPORT_TEST)
    if supersedes:
        last_word.overtake_joined(event, [contact for group in groups for contact in group.contacts], by)
    return release(
        key=f"{event.topic}:{action}:{event.version}",
        topic=event.topic,
        mode=event.mode,
        purpose=action,
        title=title(action),
        messages=messages,
        by=by,
        urgent=is_urgent(event, action),
        asks=_asks(action),
        supersedes=supersedes,
        devices=event.sounds_devices,
    )


def heading(event: Event, action: str) -> str:
    """What a partner reads above the script. `title` is worded for the officer."""
    if event.mode in (Mode.DRILL, Mode.EXERCISE):
        return _("National tsunami drill")
    headings: dict[str, str] = {
        Action.REPORT_FINAL: _("Final message from the warning centre"),
        Action.REPORT_TEST: _("Communications test"),
        Action.RETRACTION: _("False alarm"),
    }
    return headings.get(action) or title(action)
