"""What the public is told of a decision, in the active language. The CAP message and the status page share it."""

from dataclasses import dataclass

from django.utils import translation
from django.utils.translation import gettext as _

from contacts.levels import level_name, level_values
from contacts.models import Country
from contacts.scripts import fill
from dispatch.wording.marking import marked
from sop.models import Action, Event
from sop.rules.audience import Setting, public_script
from sop.rules.position import REST, PublicLevel
from sop.telling import other_threats
from sop.telling.statements import Statement
from sop.telling.wording import sentence
from sop.tracking import positions

NAMED_AT_MOST, NAMES_AT_LONGEST = 3, 60  # zones in a page's heading, and their characters


@dataclass(frozen=True)
class Words:
    event: str
    headline: str
    description: str
    instruction: str


@dataclass(frozen=True)
class Section:
    """The zones of a decision that share a level."""

    action: str  # that gives this level, or the ending
    level: PublicLevel
    zones: frozenset[int]  # none: the whole country


_ACTIONS = {
    PublicLevel.INFORMATION: Action.INFORM,
    PublicLevel.WATCH: Action.WATCH,
    PublicLevel.ADVISORY: Action.CLEAR_BEACHES,
    PublicLevel.WARNING: Action.EVACUATE_AREAS,
    PublicLevel.NONE: Action.ALL_CLEAR,
}


def sections(statement: Statement) -> list[Section]:
    """Strongest first, and then the zones whose alert has just ended."""
    decision, names = statement.decision, statement.names
    if decision.zones is None:
        return [Section(decision.action, PublicLevel.NONE, frozenset())]
    found = []
    for level, zones in positions.by_level(statement.after, names):
        zones = zones if level else zones & statement.before.above(statement.after)
        whole = zones == names.keys()
        action = Action.EVACUATE_ALL if level == PublicLevel.WARNING and whole else _ACTIONS[level]
        if zones:
            found.append(
                Section(decision.action if decision.is_ending else action, level, frozenset() if whole else zones)
            )
    return found


def sections_on_page(statement: Statement) -> list[Section]:
    """The last ending is for everyone. If it named only the zones that were left, those cleared before would wait."""
    if statement.decision.is_ending and not statement.others:
        return [Section(statement.decision.action, PublicLevel.NONE, frozenset())]
    return sections(statement)


def words_of(statement: Statement, section: Section, *, on_page: bool = False) -> Words:
    """The page lists the zones, the officer's words and other threats apart, so its instruction leaves them out."""
    decision, country = statement.decision, statement.country
    if decision.event.is_rehearsal:
        return _rehearsed(statement)
    values = statement.values(section.zones, section.level)
    few = _few(statement, section) if on_page else ""
    if on_page and section.zones:
        values["areas"] = values["coasts"] = few or _("the listed areas")
    is_good_news = not (section.level and decision.in_doubt)
    if is_good_news and statement.others:
        headline = _("Another tsunami threat still stands for %(country)s") % {"country": country.name}
        news = section.action if not section.level else Action.NO_THREAT
        instruction = [other_threats.in_place_of(decision.event, news, statement.others, country)[1]]
    else:
        headline, script = _headline(statement, section, few), _script(statement, section)
        instruction = [fill(statement.script(script)["full"], values) if script else _retraction(country)]
        instruction += statement.outlook(script, section.level)
        if section.level == PublicLevel.WARNING and statement.after.of(REST) == PublicLevel.ADVISORY and not on_page:
            instruction.append(_("On all other coasts, stay out of the water and away from beaches and harbours."))
        instruction += [] if on_page else [other_threats.in_full(statement.others, country)]
    instruction += [] if on_page else [sentence(decision.message)]
    facts = [values["source"], *((values["waves"], values["arrival"]) if section.level >= PublicLevel.WATCH else ())]
    facts.append(statement.next_update() if section.level else "")
    return Words(
        event=level_name(country, (section.level or statement.before.top()).key),
        headline=headline,
        description=" ".join(filter(None, [*changes(statement, section), *facts])) or headline,
        instruction=" ".join(filter(None, instruction)),
    )


def changes(statement: Statement, section: Section) -> list[str]:
    """What an update has changed in a section's zones."""
    is_update = statement.before.top() >= PublicLevel.WATCH and not statement.decision.is_ending
    return [each.full for each in statement.changes(section.zones)] if is_update else []


def assessing(country: Country) -> Words:
    headline = _("A possible tsunami threat to %(country)s is being assessed") % {"country": country.name}
    instruction = _(
        "If you felt strong or long shaking, or the sea draws back, rises or roars, go inland or to high ground at "
        "once. Do not wait for an official message. Otherwise, keep listening to the radio."
    )
    return Words("", headline, "", instruction)


def rehearsal_ended(event: Event, country: Country) -> Words:
    headline = _("The tsunami drill in %(country)s is over") % {"country": country.name}
    return _marked(event, headline, headline, _("There is no tsunami. No action is needed for this drill."))


def whole_country(country: Country) -> str:
    return _("All coasts and outlying islands of %(country)s") % {"country": country.name}


def zone_names(statement: Statement, section: Section) -> list[str]:
    return [positions.label(zone, statement.names) for zone in statement.names if zone in section.zones]


def _script(statement: Statement, section: Section) -> str:
    if section.level:
        return public_script(section.level, Setting(statement.decision.in_doubt))
    if not statement.decision.is_ending:
        return "all_clear_zones"
    return {"all_clear": "all_clear_media", "cancel": "cancel_media"}.get(section.action, "")


def _few(statement: Statement, section: Section) -> str:
    """The zones by name, or "" if they are too many for a heading or include the rest of the coast."""
    names = zone_names(statement, section)
    if REST in section.zones or len(names) > NAMED_AT_MOST or len("".join(names)) > NAMES_AT_LONGEST:
        return ""
    *first, last = names or [""]
    return _("%(first)s and %(last)s") % {"first": ", ".join(first), "last": last} if first else last


def _headline(statement: Statement, section: Section, few: str = "") -> str:
    headlines: dict[str, str] = {
        Action.EVACUATE_ALL: _("%(Alert)s for %(country)s: leave all coasts now"),
        Action.EVACUATE_AREAS: _("%(Alert)s for %(country)s: leave the listed areas now"),
        Action.CLEAR_BEACHES: _("%(Alert)s for %(country)s: leave the water, beaches and harbours"),
        Action.WATCH: _("%(Alert)s for %(country)s: get ready to leave the coast"),
        Action.INFORM: _("%(Alert)s for %(country)s: a possible threat is being assessed"),
        Action.ALL_CLEAR: _("All clear: the tsunami alert for %(country)s has ended"),
        Action.CANCEL: _("Cancelled: no tsunami is expected in %(country)s"),
        Action.RETRACTION: _("False alarm: the tsunami alert for %(country)s is withdrawn"),
    }
    if not statement.decision.in_doubt:
        headlines[Action.INFORM] = _("%(Alert)s for %(country)s: no tsunami threat")
    if not statement.decision.is_ending:
        headlines[Action.ALL_CLEAR] = _("All clear for the listed areas of %(country)s only")
    if few:
        headlines[Action.EVACUATE_AREAS] = _("%(Alert)s for %(country)s: leave %(zones)s now")
    if few and not statement.decision.is_ending:
        headlines[Action.ALL_CLEAR] = _("All clear for %(zones)s only")
    names_zones = few and section.action in (Action.CLEAR_BEACHES, Action.WATCH)
    place = few if names_zones else statement.country.name
    values = level_values(statement.country, section.level.key) | {"country": place, "zones": few}
    return headlines[section.action] % values


def _retraction(country: Country) -> str:
    """The public's own text for a retraction. The partners' script does not suit: it says to stop the sirens."""
    return _("The tsunami alert for %(country)s was sent in error. You may go back.") % {"country": country.name}


def _rehearsed(statement: Statement) -> Words:
    """The text for a drill or an exercise, which never uses a real alert's script."""
    decision = statement.decision
    step = _("The step being practised is: %(action)s.") % {"action": statement.practised()}
    headline = _("Tsunami drill in %(country)s: there is no tsunami") % {"country": statement.country.name}
    instruction = f"{fill(statement.script('I')['full'], statement.values((), None))} {sentence(decision.message)}"
    return _marked(decision.event, headline, headline if decision.action == Action.DRILL else step, instruction.strip())


def _marked(event: Event, *texts: str) -> Words:
    language = translation.get_language()
    return Words(*(marked(text, event.mode, language) for text in (_("Tsunami drill"), *texts)))
