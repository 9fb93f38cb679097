"""Loading an event's position, and naming and placing its zones."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from bulletins.model import Arrival
from bulletins.territories import distance_km
from contacts.models import VulnerableArea
from contacts.text import folded
from sop.models import Decision, Event
from sop.rules.position import REST, Position, PublicLevel

SAME_COAST_KM = 25  # a forecast point speaks for a zone that lies wholly within this distance of it


def statement_of(event: Event) -> Decision | None:
    """The decision that says what is in force, if anything is."""
    if not event.public_level or (event.lapses_at and event.lapses_at <= timezone.now()):
        return None
    return event.decisions.public().defer("areas").last()


def position_of(event: Event) -> Position:
    statement = statement_of(event)
    return spelt_out(statement.after if statement else Position(), zone_names([statement]))


def spelt_out(position: Position, names: Mapping[int, str]) -> Position:
    return Position({zone: position.of(zone) for zone in names})


def zone_names(decisions: Iterable[Decision | None] = ()) -> dict[int, str]:
    """Every zone in order, with the rest of the coast last and unnamed. A removed area stays while it has a level."""
    names = dict(VulnerableArea.objects.values_list("pk", "name"))
    for decision in filter(None, decisions):
        before, after = decision.before, decision.after
        for zone in decision.zones or ():
            pk = zone["id"]
            if pk not in names and (before.of(pk), after.of(pk)) != (before.of(REST), after.of(REST)):
                names[pk] = zone["name"]
    return names | {REST: ""}


def stored(position: Position, names: Mapping[int, str]) -> list[dict[str, Any]]:
    return [{"id": zone, "name": name, "level": position.of(zone).key} for zone, name in names.items()]


def label(zone: int, names: Mapping[int, str]) -> str:
    """A zone's name, as it heads a line."""
    return names[zone] or (_("The rest of the coast") if len(names) > 1 else _("All coasts"))


def in_words(zones: Collection[int], names: Mapping[int, str]) -> str:
    if names.keys() <= set(zones):
        return _("all coasts and outlying islands")
    return ", ".join(name or _("the rest of the coast") for zone, name in names.items() if zone in zones)


def by_level(position: Position, zones: Collection[int]) -> list[tuple[PublicLevel, frozenset[int]]]:
    """These zones under each level that any of them has, strongest first."""
    levels = sorted({position.of(zone) for zone in zones}, reverse=True)
    return [(level, frozenset(zone for zone in zones if position.of(zone) == level)) for level in levels]


def forecast_points(arrivals: Sequence[Arrival]) -> dict[int, Arrival]:
    """The centre's row for each zone that can be placed: by its name, or else by its outline."""
    if len(arrivals) < 2:
        return {}
    found = {}
    for pk, name, outline in VulnerableArea.objects.values_list("pk", "name", "outline"):
        named = [row for row in arrivals if folded(row.place) == folded(name)]
        if rows := named or [row for row in arrivals if _lies_near(outline, row)]:
            found[pk] = min(rows, key=lambda row: row.time)
    return found


def _lies_near(outline: list[list[list[float]]], row: Arrival) -> bool:
    if not outline or row.latitude is None or row.longitude is None:
        return False
    points = (point for ring in outline for point in ring[:: max(1, len(ring) // 20)])
    return all(distance_km(y, x, row.latitude, row.longitude) <= SAME_COAST_KM for x, y in points)
