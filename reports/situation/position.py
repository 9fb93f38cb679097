"""The head of a situation report: what is in force where, and the next update."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from bulletins.model import Level, Threat
from contacts.levels import LEVEL_MEANINGS, level_name
from reports.situation import decided
from reports.situation.facts import Facts
from reports.situation.phrases import Times, clipped, listed
from sop.models import Action, Decision, Event
from sop.rules.position import REST, PublicLevel
from sop.telling import other_threats, wording
from sop.tracking import positions

ROOM_FOR_ZONES = 800  # characters, shared between the levels


@dataclass(frozen=True)
class Row:
    level: str
    name: str
    meaning: str
    where: str
    first_wave: str


@dataclass(frozen=True)
class InForce:
    level: str
    headline: str
    rows: list[Row]
    remarks: list[str]
    next_update: str


def of(facts: Facts, time: Times) -> InForce:
    level = facts.picture.level
    return InForce(
        level.key if level or not _unsettled(facts) else PublicLevel.ASSESSING.key,
        _headline(facts),
        _rows(facts, time) if level >= PublicLevel.WATCH else [],
        _remarks(facts, time),
        _next_update(facts, time),
    )


def real_threat(facts: Facts) -> str:
    """For a rehearsal's report, which must never be read as saying that all is well."""
    if not (facts.event.is_rehearsal and facts.standing):
        return ""
    return _("A REAL tsunami threat also stands, which this report does not cover. Follow the official alerts.")


def _unsettled(facts: Facts) -> list[Event]:
    """Threats on which no level is in force yet."""
    event = facts.event
    if event.is_rehearsal:
        return [event] if event.is_open and event.severity and not (event.in_force or _ending(facts)) else []
    return [each for each in facts.standing if not each.in_force]


def _ending(facts: Facts) -> Decision | None:
    """Unlike the status page's, it is told however long ago it was."""
    last = next((each for each in reversed(facts.decisions) if each.zones is not None), None)
    return last if last and last.is_ending and facts.event not in facts.standing else None


def _headline(facts: Facts) -> str:
    picture, ending = facts.picture, _ending(facts)
    values = {"country": facts.country.name, "Alert": level_name(facts.country, picture.level.key)}
    if picture.level >= PublicLevel.WATCH:
        if picture.position.at(picture.level) == picture.names.keys():
            return _("%(Alert)s in force for all coasts of %(country)s") % values
        return _("%(Alert)s in force for part of %(country)s") % values
    if any(each.in_doubt for each in picture.statements):
        return _("%(Alert)s for %(country)s: a possible threat is being assessed") % values
    if picture.assessing:
        return _("A possible tsunami threat to %(country)s is being assessed") % values
    if picture.level:
        return _("%(Alert)s for %(country)s: no tsunami threat") % values
    if ending and not _unsettled(facts):
        endings: dict[str, str] = {
            Action.ALL_CLEAR: _("All clear: the tsunami alert for %(country)s has ended"),
            Action.CANCEL: _("Cancelled: no tsunami is expected in %(country)s"),
            Action.RETRACTION: _("False alarm: the tsunami alert for %(country)s is withdrawn"),
        }
        return endings[ending.action] % values
    return _("No tsunami alert is in force for %(country)s") % values


def _rows(facts: Facts, time: Times) -> list[Row]:
    picture = facts.picture
    arrivals = {zone: each.first_arrival for zone, each in zip(picture.names, picture.zones, strict=True)}
    levels, rows = positions.by_level(picture.position, picture.names), []
    for level, zones in levels:
        due = min(filter(None, map(arrivals.get, zones)), default=None)
        unnamed = _("Being assessed") if level else _("Nothing in force")
        rows.append(
            Row(
                level.key,
                level_name(facts.country, level.key) or unnamed,
                str(LEVEL_MEANINGS[level.key]) if level >= PublicLevel.WATCH else "",
                _where(zones, picture.names, ROOM_FOR_ZONES // len(levels)),
                time(due) if due else "",
            )
        )
    return rows


def _where(zones: frozenset[int], names: dict[int, str], room: int) -> str:
    """The rest of the coast is never among those left out."""
    if zones == names.keys():
        return _("All coasts and outlying islands")
    named = listed((name for zone, name in names.items() if zone in zones and zone != REST), room)
    if REST not in zones:
        return named
    return _("%(zones)s, and the rest of the coast") % {"zones": named} if named else _("The rest of the coast")


def _cautions(facts: Facts) -> str:
    """Those of the all clear that is broadcast. They would read as leave to go back while another threat stands."""
    ending = _ending(facts)
    if not ending or ending.action != Action.ALL_CLEAR or facts.picture.level >= PublicLevel.WATCH or _unsettled(facts):
        return ""
    return _(
        "Keep away from damaged buildings and fallen cables, and stay out of the sea, "
        "where currents may still be strong."
    )


def _step_down(facts: Facts, time: Times) -> str:
    """Only where this event alone sets the levels."""
    last = next(filter(decided.is_news, reversed(facts.decisions)), None)
    if not last or [each.event_id for each in facts.picture.statements] != [facts.event.pk]:
        return ""
    words = decided.step_down(last, facts.country)
    return f"{time(last.at)} – {words}." if words else ""


def _difference(facts: Facts) -> str:
    """Between what we have decided on this event and the centre's last word on it."""
    said, values = facts.centre, {"country": facts.country.name}
    own = next((each for each in facts.picture.statements if each.event_id == facts.event.pk and each.in_doubt), None)
    level = own.after.top() if own else PublicLevel.NONE
    is_settled = not own and facts.event not in _unsettled(facts)
    is_high = said.threat == Threat.THREATENED and said.level in (Level.UP_TO_3M, Level.OVER_3M, Level.WARNING)
    if said.threat in (Threat.NOT_THREATENED, Threat.PASSED) and level >= PublicLevel.WATCH:
        how = _("It last said that there is no threat to %(country)s now, but our alert stays in force.")
    elif said.threat == Threat.THREATENED and is_settled:
        how = _("It last said that %(country)s is threatened, but we have no alert in force for this event.")
    elif said.threat == Threat.UNDETERMINED and is_settled:
        how = _("It has not ruled out a threat to %(country)s, but we have no alert in force for this event.")
    elif is_high and own and level < PublicLevel.WARNING:
        how = _("It last forecast waves that could flood land, but we have no evacuation in force for this event.")
    else:
        return ""
    return " ".join([_("Our position differs from the warning centre's."), how % values])


def _remarks(facts: Facts, time: Times) -> list[str]:
    picture, event = facts.picture, facts.event
    remarks = list(filter(None, [_cautions(facts), _step_down(facts, time), _difference(facts)]))
    speaking = {each.event_id for each in picture.statements if each.in_doubt}
    if others := [each for each in facts.standing if each.pk in speaking and each != event]:
        names = (
            f"{clipped(other_threats.name(each, facts.country, with_time=True))}"
            f" – {level_name(facts.country, each.public_level)}"
            for each in others
        )
        remarks.append(
            _("This includes what is in force for another event: %(events)s.") % {"events": listed(names, 160)}
        )
        if event.pk not in speaking:
            remarks.append(_("No alert is in force for the event that this report describes."))
    unsettled = _unsettled(facts)
    if event in unsettled:
        remarks.append(_("This event is still being assessed. The lack of an alert for it does not mean safety."))
    if any(each != event for each in unsettled):
        remarks.append(_("Another possible threat is being assessed."))
    if picture.words:
        said = {"time": time(picture.words.at), "words": wording.sentence(picture.words.text)}
        remarks.append(_("Message to the public at %(time)s: %(words)s") % said)
    return remarks


def _next_update(facts: Facts, time: Times) -> str:
    picture = facts.picture
    if not picture.next_update:
        if picture.level >= PublicLevel.WATCH or _unsettled(facts):
            return _("No time has been set for the next update.")
        return _("No further update is planned.")
    due = {"time": time(picture.next_update)}
    if picture.next_update < picture.now:
        return _("The next update was due at %(time)s. Until it comes, what is in force stands.") % due
    return _("Next update by %(time)s.") % due
