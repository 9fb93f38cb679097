"""What a cell provider sends on to its subscribers: who says it, the hazard, the place, the action and the time."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from django.utils import translation
from django.utils.translation import gettext as _

from contacts.levels import level_values
from dispatch.wording import sms
from dispatch.wording.marking import marked
from sop.models import Action
from sop.rules.position import REST, PublicLevel
from sop.telling import other_threats, wording
from sop.telling.statements import Statement
from sop.tracking import positions

SHORT, LONG = 90, 360  # GSM-7 characters: one page of cell broadcast, and four


@dataclass(frozen=True)
class CellTexts:
    short: str
    long: str


def for_level(statement: Statement, level: PublicLevel, zones: Collection[int]) -> CellTexts:
    """For those in these zones (none: in all), in the active language. No level means that their alert has ended."""
    decision, country = statement.decision, statement.country
    zones = zones or statement.names
    if decision.event.is_rehearsal:
        return _rehearsed(statement)
    time = _("Issued %(time)s.") % {"time": wording.clock_time(decision.at, country)}
    is_good_news = not (level and decision.in_doubt)
    if graver := [other for other in statement.others if is_good_news or other.position.top(zones) > level]:
        obey = _("Obey earlier orders.")
        others = [other_threats.in_full(graver, country), obey]
        return _fitted(statement, [_("TSUNAMI THREAT STILL STANDS.")], obey, time, others, [])
    hazard, brief, in_full = _hazard_and_action(statement, level)
    if level >= PublicLevel.WATCH and decision.first_arrival:
        rows = statement.arrivals_in(zones)
        first = rows[0].time if rows else decision.first_arrival
        time = _("Waves from %(time)s.") % {"time": wording.clock_time(first, country)}
    extras = [wording.sentence(decision.message)]
    if decision.next_update and not is_good_news:
        extras.append(_("Next update %(time)s.") % {"time": wording.clock_time(decision.next_update, country)})
    openings = [f"{hazard}, {place}." for place in _places(statement, zones)]
    return _fitted(statement, openings, brief, time, [in_full], extras)


def _rehearsed(statement: Statement) -> CellTexts:
    mode, language = statement.event.mode, translation.get_language()
    calm = marked(_("There is no tsunami."), mode, language)
    practice = _("The warning system is being practised.")
    short, long = (
        _first([f"{calm} {practice}", calm], SHORT),
        f"{calm} {practice} {statement.country.focal_point_name}.",
    )
    return CellTexts(short, _first([long, short], LONG))


def for_provider(statement: Statement, zones: Collection[int]) -> dict[frozenset[int], CellTexts]:
    """The texts for each level in a provider's zones, strongest first, by the zones that they are for."""
    levels = _by_level(statement, zones or statement.names)
    return {covered: for_level(statement, level, covered) for level, covered in levels}


def set_out(statement: Statement, texts: Mapping[frozenset[int], CellTexts]) -> str:
    """As a provider reads them, each in a paragraph of its own so that it can be copied."""
    paragraphs = []
    for zones, each in texts.items():
        where = {"zones": positions.in_words(zones, statement.names)}
        paragraphs.append(_("Send one of these to your subscribers. They are for %(zones)s.") % where)
        for count, text in ((SHORT, each.short), (LONG, each.long)):
            paragraphs += [_("In %(count)d characters:") % {"count": count}, text]
    return "\n\n".join(paragraphs)


def _by_level(statement: Statement, zones: Collection[int]) -> Iterator[tuple[PublicLevel, frozenset[int]]]:
    if statement.event.is_rehearsal:
        if not statement.decision.is_ending:  # subscribers were told from the first that there is no tsunami
            yield PublicLevel.NONE, frozenset(zones)
        return
    for level, covered in positions.by_level(statement.after, zones):
        if covered := covered if level else covered & statement.before.above(statement.after):
            yield level, covered


def _hazard_and_action(statement: Statement, level: PublicLevel) -> tuple[str, str, str]:
    """The action comes twice: for the short text, and for the long."""
    if not level:
        back = _("You may go back.")
        endings: dict[str, tuple[str, str, str]] = {
            Action.CANCEL: (_("Tsunami alert CANCELLED"), back, _("No tsunami is expected. You may go back.")),
            Action.RETRACTION: (_("Tsunami FALSE ALARM"), back, _("The alert was sent in error. You may go back.")),
        }
        careful = _("You may go back, with care. Currents may still be strong, so stay out of the water.")
        return endings.get(statement.decision.action, (_("Tsunami ALL CLEAR"), back, careful))
    hazard = level_values(statement.country, level.key)["ALERT"]
    if not statement.decision.in_doubt:
        return hazard, _("No threat."), _("There is no tsunami threat. You need do nothing.")
    actions = {
        PublicLevel.INFORMATION: (_("Listen for news."), _("A possible threat is being assessed. Listen for news.")),
        PublicLevel.WATCH: (_("Get ready to leave."), _("Get ready to leave the coast. Listen for news.")),
        PublicLevel.ADVISORY: (
            _("Leave the sea and beach."),
            _("Get out of the water now. Stay away from beaches and harbours until the all clear."),
        ),
        PublicLevel.WARNING: (
            _("Go to high ground now."),
            _("Leave the coast now. Go inland or to high ground, on foot if you can. Stay there until the all clear."),
        ),
    }
    return hazard, *actions[level]


def _places(statement: Statement, zones: Collection[int]) -> list[str]:
    """Fullest first. A provider may send to everyone, so nothing that is for some zones can be read as for all."""
    if statement.names.keys() <= set(zones):
        return [_("all coasts")]
    named = positions.in_words(zones, statement.names)
    if statement.after.top(zones):
        return [named, _("other coasts") if set(zones) == {REST} else _("some coasts")]
    return [_("%(zones)s only") % {"zones": each} for each in (named, _("some coasts"))]


def _fitted(
    statement: Statement,
    openings: Sequence[str],
    action: str,
    time: str,
    in_full: Sequence[str],
    extras: Sequence[str],
) -> CellTexts:
    """The short text gives up the source's name, then the zones' names, then the time, and last the source."""
    sources = [f"{statement.country.focal_point_name}:", _("Govt:")]
    shorts = [
        *((who, opening, action, time) for opening, who in product(openings, sources)),
        (sources[-1], openings[-1], action),
        (openings[-1], action),
    ]
    tails = [extras[:count] for count in range(len(extras), 0, -1)] + [extras[1:], []]
    longs = [
        (who, opening, advice, time, *tail) for who, opening, advice, tail in product(sources, openings, in_full, tails)
    ]
    short = _first([" ".join(words) for words in shorts], SHORT)
    return CellTexts(short, _first([*(" ".join(filter(None, words)) for words in longs), short], LONG))


def _first(texts: Sequence[str], room: int) -> str:
    """The first that fits, or else as much of the last as does. A script that GSM-7 lacks is left as it is."""
    plain = [sms.plain(text) if len(sms.plain(text)) > len(text) * 3 // 4 else text for text in texts]
    return next((text for text in plain if sms.length(text) <= room), plain[-1][:room])
