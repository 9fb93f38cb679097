"""What an update has changed, in words."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from django.utils.translation import gettext as _

from bulletins.model import Threat
from contacts.levels import level_name, level_values
from contacts.models import Country
from sop.rules.position import REST, Position, PublicLevel
from sop.rules.recommendation import Forecast
from sop.telling import wording
from sop.telling.fitting import Detail
from sop.tracking import positions

SHORT_NAME = 28
SHORTEST_NAME = 10  # so little longer than "1 zone" that it is never given up


@dataclass(frozen=True)
class Difference:
    short: str  # with {zones} where it names any
    full: str
    zones: frozenset[int] = frozenset()


def in_few_words(zones: Collection[int], names: Mapping[int, str], detail: Detail) -> str:
    if names.keys() <= set(zones):
        return _("all coasts")
    named = positions.in_words(zones, names)
    if detail == Detail.NAMES or len(named) <= (SHORT_NAME if detail == Detail.SHORT_NAMES else SHORTEST_NAME):
        return named
    return _("other coasts") if set(zones) == {REST} else wording.zone_count(len(zones))


def of_levels(
    before: Position, after: Position, zones: Collection[int], names: Mapping[int, str], country: Country
) -> Iterator[Difference]:
    """In these zones, the strongest new level first."""
    was, now = before.top(zones), after.top(zones)
    for new, under in positions.by_level(after, zones):
        for old, moved in positions.by_level(before, under):
            values = {
                "zones": positions.in_words(moved, names),
                "old": level_values(country, old.key)["alert"],
                "new": level_values(country, new.key)["alert"],
            }
            if new == PublicLevel.NONE < old:
                yield Difference(_("All clear: {zones}."), _("All clear for %(zones)s only.") % values, moved)
            elif new < old:
                full = _("For %(zones)s, the level is lowered from %(old)s to %(new)s.") % values
                if old == PublicLevel.WARNING:
                    full += " " + _("The evacuation there has ended.")
                whole = _("Evacuation ended.") if was == PublicLevel.WARNING else _("Level lowered.")
                yield Difference(whole if now < was else _("Lowered: {zones}."), full, moved)
            elif new > old:
                full = _("For %(zones)s, the level is raised to %(new)s.") % values
                short = _("Level raised.") if now > was else _("Added: {zones}.")
                if new < now:  # after the order for a higher level, "added" would extend that order
                    short = _("%(event)s: %(state)s.") % {"event": level_name(country, new.key), "state": "{zones}"}
                yield Difference(short, full, moved)


def of_forecast(before: Forecast, after: Forecast, country: Country) -> Iterator[Difference]:
    if after.threat != Threat.THREATENED:
        return
    if after.level != before.level:
        level = {"level": wording.LEVELS[after.level]}
        yield Difference(_("Now %(level)s.") % level, _("The forecast has changed."))
    if after.first_arrival and after.first_arrival != before.first_arrival:
        if not before.first_arrival:
            yield Difference(_("Time now known."), _("The time of the first wave is now known."))
            return
        was = {"time": wording.clock_time(before.first_arrival, country)}
        if after.first_arrival < before.first_arrival:
            yield Difference(_("Wave due sooner."), _("The first wave is now due sooner than %(time)s.") % was)
        else:
            yield Difference(_("Wave due later."), _("The first wave is now due later than %(time)s.") % was)
