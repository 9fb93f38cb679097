"""What happened: the source, the centre's word and our decisions, each under its own name."""

from collections.abc import Iterator

from django.utils.formats import number_format
from django.utils.translation import gettext as _

from bulletins.model import Threat
from reports.situation import decided
from reports.situation.facts import Facts
from reports.situation.phrases import Line, Section, Times, clipped
from sop.models import Bulletin, Sop, Source
from sop.rules.earthquake import Located
from sop.rules.verdict import Verdict
from sop.telling import earthquakes, wording
from sop.tracking import clocks

MOST_DECISIONS = 4
MILES_PER_KM = 0.621371


def title(facts: Facts) -> str:
    event = facts.event
    if named := _named_by_centre(facts):
        size = f"M{named.magnitude}" if named.magnitude else ""
        return clipped(f"{size} {wording.place(named.location)}", 70)
    if event.location:
        return _("%(event)s (not verified)") % {"event": clipped(wording.name(event))}
    return _("National tsunami drill") if event.sop == Sop.F else clipped(wording.name(event), 70)


def section(facts: Facts, time: Times) -> Section:
    lines = [*_source(facts, time), *_centre(facts, time), *_decisions(facts, time)]
    if clocks.of(facts.event).showed:
        lines.append(
            Line("", _("The times of the earthquake, the bulletins and the waves are by the exercise's clock."))
        )
    return Section(_("What happened"), lines)


def _named_by_centre(facts: Facts) -> Bulletin | None:
    return next((row for row in reversed(facts.from_centre) if row.location), None)


def _source(facts: Facts, time: Times) -> Iterator[Line]:
    event, named = facts.event, _named_by_centre(facts)
    opened = {"time": time(event.opened_at)}
    if event.source == Source.DIRECTOR:
        yield Line("", _("The Director announced the drill at %(time)s.") % opened)
    elif event.source in (Source.FELT, Source.SMALL):
        yield Line("", _("An earthquake was reported felt at %(time)s.") % opened)
    elif event.source == Source.VOLCANO:
        volcano = wording.script_values(event, facts.country)["volcano"] if event.volcano else ""
        entered = _("A volcano notice was entered at %(time)s.") % opened
        yield Line("", f"{entered} {clipped(volcano, 110)}".strip())
    elif event.sop == Sop.E:
        yield Line("", f"{wording.headline(event, facts.country)}.")
    if named and named.origin:
        figures = _figures(facts, time(named.origin), wording.place(named.location), named)
        credit = _("Figures from the warning centre.")
        yield Line(_("Earthquake") if named.magnitude else _("Source"), f"{figures} {credit}")
    elif (quake := event.located) and quake.deleted:
        yield Line(_("Earthquake"), earthquakes.outlook(quake))
    elif quake:
        place = quake.place or earthquakes.position(quake.latitude, quake.longitude)
        credit = _("Figures from %(source)s, and not from the warning centre.") % {
            "source": quake.feed or _("the duty officer")
        }
        yield Line(_("Earthquake"), f"{_figures(facts, time(quake.origin), place, quake)} {credit}")


def _figures(facts: Facts, when: str, place: str, quake: Bulletin | Located) -> str:
    parts = [_("magnitude %(size)s") % {"size": number_format(f"{quake.magnitude:.1f}")} if quake.magnitude else ""]
    if quake.depth_km is not None:
        parts.append(_("%(depth)d km deep") % {"depth": round(quake.depth_km)})
    if quake.latitude is not None and quake.longitude is not None:
        km = facts.country.territory.distance_km(quake.latitude, quake.longitude)
        away = {"km": round(km), "miles": round(km * MILES_PER_KM), "country": facts.country.name}
        parts.append(_("%(km)d km (%(miles)d miles) from %(country)s") % away)
    return ", ".join(filter(None, [when, clipped(place, 70), *parts])) + "."


def _centre(facts: Facts, time: Times) -> Iterator[Line]:
    event, lead = facts.event, _("The warning centre")
    said = facts.centre
    if said.threat and said.report:
        bulletin = next(row for row in facts.from_centre if row.pk == said.report.id)
        cited = _("Its last word on the threat (%(message)s, issued %(time)s) was:") % {
            "message": bulletin,
            "time": time(bulletin.issued or bulletin.received_at),
        }
        yield Line(lead, " ".join([cited, *_verdict(facts, said, time)]))
    elif event.sop not in (Sop.E, Sop.F):
        yield Line(lead, _("We have no verified word from it on a threat to %(country)s.") % {"country": facts.country})
    if event.severity > said.severity and len(facts.bulletins) > len(facts.from_centre):
        yield Line(
            _("Not confirmed"),
            _("A message that could not be verified or read may point to a greater threat. It is not quoted here."),
        )


def _verdict(facts: Facts, said: Verdict, time: Times) -> Iterator[str]:
    values = {"country": facts.country.name, "level": _height(said.level)}
    verdicts: dict[str, str] = {
        Threat.THREATENED: _("%(country)s is threatened, %(level)s"),
        Threat.UNDETERMINED: _("Not known yet whether %(country)s is threatened"),
        Threat.NOT_THREATENED: _("%(country)s is not threatened"),
        Threat.PASSED: _("The threat has passed"),
    }
    yield verdicts[said.threat] % values + "."
    if said.threat == Threat.THREATENED and said.first_arrival:
        yield _("First wave forecast for %(time)s.") % {"time": time(said.first_arrival)}
    heights = [level for level in wording.FEET if any(row.level == level for row in facts.from_centre)]
    if heights and heights[-1] != said.level:
        yield _("Its highest forecast was %(level)s.") % {"level": _height(heights[-1])}


def _height(level: str) -> str:
    words = str(wording.LEVELS.get(level, ""))
    return f"{words} ({wording.FEET[level]})" if level in wording.FEET else words


def _decisions(facts: Facts, time: Times) -> Iterator[Line]:
    """The first, and then the latest."""
    taken = [each for each in facts.decisions if decided.is_news(each)]
    left_out = max(len(taken) - MOST_DECISIONS, 0)
    for place, decision in enumerate(taken[:1] + taken[1 + left_out :]):
        if place == 1 and left_out:
            yield Line("", _("Decisions left out here: %(count)d.") % {"count": left_out})
        yield Line(time(decision.at), decided.in_words(decision, facts.country))
