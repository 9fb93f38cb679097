"""What the public is told of a decision, in the active language. The CAP message and the status page share it."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from contacts.models import Country
from dispatch.wording.marking import marked
from sop.models import ALERTS, Action, Decision, Event
from sop.telling import messages
from sop.telling.wording import script_values

# The public gets the same scripts as the broadcasters.
_SCRIPTS: dict[str, str] = {
    Action.EVACUATE_ALL: "F",
    Action.EVACUATE_AREAS: "F",
    Action.CLEAR_BEACHES: "clear_media",
    Action.ALL_CLEAR: "all_clear_media",
}


@dataclass(frozen=True)
class Words:
    event: str
    headline: str
    description: str
    instruction: str


def words(decision: Decision, country: Country, areas: Sequence[Mapping[str, Any]]) -> Words:
    """`areas` are the names that the instruction reads out."""
    # A later bulletin changes nothing for the public until someone releases an update.
    event = copy(decision.event)
    event.level, event.first_arrival = decision.level, decision.first_arrival
    if event.is_rehearsal:
        return _rehearsed(event, country, decision.action)
    values = script_values(event, country, decision.action, areas)
    if decision.action == Action.RETRACTION:
        instruction = _retraction(event, country)
    else:
        instruction = messages.words(event, country, decision.action, _SCRIPTS[decision.action], areas)[1]
    if decision.action == Action.EVACUATE_AREAS and _beaches_were_cleared(decision):
        instruction += " " + _("On all other coasts, stay out of the water and away from beaches and harbours.")
    facts = [values["source"], values["waves"], values["arrival"]] if decision.action in ALERTS else []
    is_warning = decision.action in (Action.EVACUATE_ALL, Action.EVACUATE_AREAS)
    return Words(
        event=_("Tsunami warning") if is_warning else _("Tsunami alert"),
        headline=_headline(decision.action) % {"country": country.name},
        description=" ".join(filter(None, facts)),
        instruction=instruction,
    )


def rehearsal_ended(event: Event, country: Country) -> Words:
    headline = _("The tsunami drill in %(country)s is over") % {"country": country.name}
    return _marked(event, headline, "", _("There is no tsunami. No action is needed for this drill."))


def whole_country(country: Country) -> str:
    return _("All coasts and outlying islands of %(country)s") % {"country": country.name}


def alerts_before(decision: Decision) -> list[Decision]:
    """The alert and the updates that this decision follows on from or ends, newest first."""
    earlier = decision.event.decisions.filter(pk__lt=decision.pk, action__in=ALERTS).order_by("-pk")
    if decision.action in ALERTS and not decision.is_update:
        return []
    run = []
    for alert in earlier:
        run.append(alert)
        if not alert.is_update:
            break
    return run


def areas_of(decision: Decision) -> list[dict[str, Any]]:
    """The listed areas of a decision, or none for the whole country. An ending uses those of the alerts it ends."""
    covered = [decision] if decision.action in (*ALERTS, Action.DRILL) else alerts_before(decision)
    return list(covered[0].areas) if covered and all(each.areas for each in covered) else []


def _headline(action: str) -> str:
    headlines: dict[str, str] = {
        Action.EVACUATE_ALL: _("Tsunami warning for %(country)s: leave all coasts now"),
        Action.EVACUATE_AREAS: _("Tsunami warning for %(country)s: leave the listed areas now"),
        Action.CLEAR_BEACHES: _("Tsunami alert for %(country)s: leave the water, beaches and harbours"),
        Action.ALL_CLEAR: _("All clear: the tsunami alert for %(country)s has ended"),
        Action.RETRACTION: _("False alarm: the tsunami alert for %(country)s is withdrawn"),
    }
    return headlines[action]


def _retraction(event: Event, country: Country) -> str:
    """The public's own text for a retraction. The partners' script does not suit: it says to stop the sirens."""
    text = _("The tsunami alert for %(country)s was sent in error. You may go back.") % {"country": country.name}
    if messages.another_threat_stands(event):
        caution = _("A separate tsunami threat still stands, and so do its orders. This is about another event only.")
        return f"{caution} {text}"
    return text


def _beaches_were_cleared(decision: Decision) -> bool:
    return any(alert.action == Action.CLEAR_BEACHES for alert in alerts_before(decision))


def _rehearsed(event: Event, country: Country, action: str) -> Words:
    """The text for a drill or an exercise, which never uses a real alert's script."""
    step = _("The step being practised is: %(action)s.") % {"action": messages.title(action)}
    headline = _("Tsunami drill in %(country)s: there is no tsunami") % {"country": country.name}
    instruction = messages.words(event, country, action, "I")[1]
    return _marked(event, headline, "" if action == Action.DRILL else step, instruction)


def _marked(event: Event, *texts: str) -> Words:
    language = translation.get_language()
    return Words(*(text and marked(text, event.mode, language) for text in (_("Tsunami drill"), *texts)))
