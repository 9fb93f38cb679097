"""Our decisions in words, each with the level that it set, lowered or ended."""

from django.utils.translation import gettext as _

from contacts.levels import level_name
from contacts.models import Country
from sop.models import Action, Decision
from sop.rules.position import REST
from sop.telling import wording


def is_news(decision: Decision) -> bool:
    if decision.action in (Action.UPDATE, Action.NO_CHANGE, Action.REPORT_FINAL):
        return False
    before, after = decision.before, decision.after
    return not (decision.is_update and not after.above(before) and not before.above(after))


def in_words(decision: Decision, country: Country) -> str:
    before, after = decision.before, decision.after
    raised, lowered, action = after.above(before), before.above(after), decision.get_action_display()
    level = {"level": level_name(country, after.top(raised).key)}
    if down := step_down(decision, country):
        action, more = down, _("Elsewhere raised to %(level)s.") % level if raised else ""
    elif lowered:
        if not decision.is_ending:
            action = _("All clear for part of the coast")
        more = _("Level ended: %(level)s.") % {"level": level_name(country, before.top(lowered).key)}
    else:
        action, more = _in_zones(action, raised), _("Level: %(level)s.") % level if after.top() else ""
    return " ".join(filter(None, [_("Our decision: %(action)s.") % {"action": action}, more]))


def step_down(decision: Decision, country: Country) -> str:
    """Empty unless it left a lower level in the place of a higher one."""
    before, after = decision.before, decision.after
    if not (zones := frozenset(zone for zone in before.above(after) if after.of(zone))):
        return ""
    names = {"old": level_name(country, before.top(zones).key), "new": level_name(country, after.top(zones).key)}
    words = _("%(old)s lowered to %(new)s") % names
    if REST in zones and after.top() > after.top(zones):
        return _("%(change)s for part of the coast") % {"change": words}
    return _in_zones(words, zones)


def _in_zones(words: str, zones: frozenset[int]) -> str:
    return f"{words} ({wording.zone_count(len(zones))})" if zones and REST not in zones else words
