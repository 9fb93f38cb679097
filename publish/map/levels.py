"""The zones' levels, for the map. They stand in the status page itself, so the two can never disagree."""

from typing import TYPE_CHECKING

from publish.map.packing import as_json
from publish.pages import wording
from sop.rules.position import REST, PublicLevel

if TYPE_CHECKING:
    from publish.status import Position


def for_page(position: "Position") -> str:
    """JSON, or "" if there is no map. A zone that is not named has the level of the rest of the coast."""
    if not (position.site.shows_zones and position.zones):
        return ""
    rest = PublicLevel.of(position.summary["zones"][-1]["level"])
    zones = {rest: {REST}}
    for zone in (zone for page in position.zones for zone in page if zone.level != rest):
        zones.setdefault(zone.level, set()).add(zone.id)
    names = wording.level_names(position.country)
    return as_json([[level.key, names[level], sorted(ids)] for level, ids in zones.items()])
