"""Saying that another event's threat still stands, and naming it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contacts.levels import level_values
from contacts.models import Country
from sop.models import Action, Event
from sop.rules.position import Position, PublicLevel
from sop.telling import wording
from sop.tracking import nation, positions

NAMED = "threats_named"  # in a release's payload: the topics of the other events that its words name

ADVICE: dict[PublicLevel, Any] = {
    PublicLevel.INFORMATION: gettext_lazy("Keep listening for news."),
    PublicLevel.WATCH: gettext_lazy("Get ready to leave."),
    PublicLevel.ADVISORY: gettext_lazy("Stay out of the water, and away from beaches and harbours."),
    PublicLevel.WARNING: gettext_lazy("Leave, and stay on high ground."),
}
# What is said of an event's own good news while another threat stands. None of it lets anyone go back.
_GOOD_NEWS: dict[str, Any] = {
    Action.NO_THREAT: gettext_lazy("no added threat"),
    Action.REPORT_FINAL: gettext_lazy("final message"),
    Action.REPORT_TEST: gettext_lazy("it has reached us"),
    Action.ALL_CLEAR: gettext_lazy("alert ended"),
    Action.CANCEL: gettext_lazy("alert cancelled"),
    Action.RETRACTION: gettext_lazy("false alarm"),
}


@dataclass(frozen=True)
class Threat:
    event: Event
    position: Position
    names: Mapping[int, str]  # of the zones
    has_namesake: bool


def besides(event: Event) -> list[Threat]:
    """The other real events that have a level in force or a trusted threat not yet settled, strongest first."""
    if event.is_rehearsal:
        return []
    others = list(Event.objects.threats().exclude(pk=event.pk))
    called = [wording.name(each) for each in (event, *others)]
    found = []
    for other in others:
        statement = positions.statement_of(other) if other.in_force else None
        names = positions.zone_names([statement])
        position = positions.spelt_out(statement.after if statement else Position(), names)
        found.append(Threat(other, position, names, called.count(wording.name(other)) > 1))
    return sorted(found, key=lambda threat: -threat.position.top())


def for_a_rehearsal(country: Country) -> list[str]:
    """What is really in force, strongest first, for someone who has only a rehearsal's message."""
    picture = nation.national(country)
    orders = [each for each in positions.by_level(picture.position, picture.names) if each[0] >= PublicLevel.WATCH]
    if orders or not Event.objects.threats().exists():
        return [level_sentence(level, zones, picture.names, country) for level, zones in orders]
    return [_("A tsunami threat is being assessed. Stay away from the sea until you hear more.")]


def name(event: Event, country: Country, *, with_time: bool) -> str:
    """An aftershock can have the same name as the first earthquake, and then the time tells them apart."""
    if not with_time:
        return wording.name(event)
    origin = event.bulletins.exclude(origin=None).values_list("origin", flat=True).first()
    return f"{wording.name(event)} ({wording.clock_time(origin or event.opened_at, country)})"


def lead(others: list[Threat], country: Country, *, keep: bool = False, with_level: bool = True) -> str:
    """It goes in front, where fitting the text into one SMS cannot cut it off."""
    first, top = others[0], others[0].position.top()
    called = name(first.event, country, with_time=first.has_namesake)
    state = level_values(country, top.key)["alert"] if top >= PublicLevel.WATCH else _("being assessed")
    opening = _("KEEP THE TSUNAMI ALERT IN FORCE.") if keep else _("Other tsunami threat STILL STANDS.")
    return f"{opening} {_about(called, state)}" if with_level else f"{opening} {called}."


def in_full(others: list[Threat], country: Country) -> str:
    sentences = []
    for other in others:
        called = name(other.event, country, with_time=other.has_namesake)
        sentences.append(_("A separate tsunami threat still stands: %(event)s.") % {"event": called})
        orders = [each for each in positions.by_level(other.position, other.names) if each[0] >= PublicLevel.WATCH]
        sentences += [level_sentence(level, zones, other.names, country) for level, zones in orders]
        if not orders:
            sentences.append(_("It is being assessed. Stay away from the sea until you hear more."))
    return " ".join(sentences)


def level_sentence(level: PublicLevel, zones: frozenset[int], names: Mapping[int, str], country: Country) -> str:
    values = level_values(country, level.key) | {"zones": positions.in_words(zones, names)}
    return " ".join([_("%(Alert)s for %(zones)s.") % values, str(ADVICE[level])])


def in_place_of(
    event: Event, news: str, others: list[Threat], country: Country, *, keep: bool = False, effect: str = ""
) -> tuple[list[str], str]:
    """A message that says less than another event has: its short forms, longest first, and its full form.

    `news` is an action, or words. `effect` is what it changes for the reader, and goes in every short form.
    """
    state = _GOOD_NEWS.get(news, news)
    own = _about(name(event, country, with_time=any(other.has_namesake for other in others)), state)
    briefly = effect or _about(_("Other event"), state)
    long, brief = (lead(others, country, keep=keep, with_level=each) for each in (True, False))
    shorts = [" ".join(filter(None, [long, effect, own])), f"{long} {briefly}", f"{brief} {briefly}"]
    return shorts, " ".join([in_full(others, country), _("What follows is about another event only."), own])


def _about(called: str, state: object) -> str:
    return _("%(event)s: %(state)s.") % {"event": called, "state": state}
