"""Our zones and towns, with their levels and arrival times."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

import shapely
from django.utils import timezone
from django.utils.translation import gettext as _

from contacts.geometry import Point
from contacts.levels import LEVEL_NAMES, level_name
from contacts.models import Country, VulnerableArea
from hazard.arrivals import Row
from hazard.estimates.places import POINT, ZONE
from hazard.maps.extents import bounds, corners
from hazard.maps.layer import Key, Layer, Mark, time_text
from hazard.maps.scene import Scene
from sop.rules.position import REST, Position, PublicLevel, strongest
from sop.tracking import nation, positions

SIGNS = dict(zip(PublicLevel, ("–", "?", "i", "!", "!!", "!!!"), strict=True))


def zones(scene: Scene) -> Layer:
    country, (position, names, outlines) = scene.country, _levels(scene)
    rows = {row.zone: row for row in scene.places or () if row.kind == ZONE}
    national = nation.national(country).position if _may_differ(scene) else position
    stronger = {zone for zone in national.above(position) if national.of(zone) > PublicLevel.ASSESSING}
    marks, whole = [], country.name if scene.in_review else _country_label(scene)
    for zone in names:
        level, row, outline = position.of(zone), rows.get(zone), outlines.get(zone, [])
        name, times = positions.label(zone, names), _times(row) if zone != REST else _first_times(scene)
        said = _level_name(country, level)
        if zone in stronger:
            other = {"level": said, "other": _level_name(country, national.of(zone))}
            said = _("%(level)s. In force for another event: %(other)s") % other
        at = middle(outline) if outline else _place(row)
        if len(names) == 1:  # with no listed areas, the country's one level still shows
            at = (country.territory.points[0].longitude, country.territory.points[0].latitude)
        facts = [said, *times] if scene.event else [said]
        label = name if scene.in_review else _label(name, row)  # a report's small picture has the table beside it
        marks.append(Mark(name, f"zone level-{level.key}", facts, at, SIGNS[level], label, outline, whole=whole))
    headline = f"{marks[-1].name}: {_level_name(country, position.of(REST))}."
    if unplaced := [f"{mark.name} ({mark.facts[0]})" for mark in marks[:-1] if not mark.at]:
        listed = ", ".join(unplaced[:3]) + (", …" if unplaced[3:] else "")
        headline += " " + _("Not on the map: %(zones)s.") % {"zones": listed}
    if stronger:
        top = _level_name(country, max(map(national.of, stronger)))
        headline += " " + _("Another event has a stronger level in force: %(level)s.") % {"level": top}
    if any(row.centre for row in rows.values()):
        headline += " " + _("The first time is the centre's, and “est.” is ours.")
    shown = {position.of(zone) for zone in names} | {PublicLevel.NONE, *map(PublicLevel.of, LEVEL_NAMES)}
    points = [(x, y) for mark in marks for ring in mark.rings for x, y in ring]
    return Layer(
        marks,
        [_("Level"), *(_time_columns() if scene.event else ())],
        [Key(f"zone level-{each.key}", SIGNS[each], _level_name(country, each)) for each in sorted(shown)[::-1]],
        headline=headline,
        fault=_("The arrival times could not be read.") if scene.places is None else "",
        extent=corners(bounds(points)) if points else [],
    )


def towns(scene: Scene) -> Layer:
    marks = [
        Mark(
            row.name,
            "town",
            [_("Forecast point") if row.kind == POINT else _("Town"), *(_times(row) if scene.event else ())],
            _place(row),
            label=_label(row.name, row),
        )
        for row in scene.places or ()
        if row.kind != ZONE
    ]
    return Layer(marks, [_("Kind"), *(_time_columns() if scene.event else ())], [Key("town", "", _("Town"))])


def _levels(scene: Scene) -> tuple[Position, dict[int, str], dict[int, Any]]:
    event, outlines = scene.event, dict(VulnerableArea.objects.values_list("pk", "outline"))
    if event and scene.in_review:
        said = [decision for each in (event, *event.joined()) for decision in each.decisions.public()]
        outlines |= {area["id"]: area["outline"] for each in said for area in each.areas if area["outline"]}
        return strongest(*(each.after for each in said)), positions.zone_names(said), outlines
    picture = nation.of_event(event, scene.country) if event else nation.national(scene.country)
    return picture.position, picture.names, outlines


def _may_differ(scene: Scene) -> bool:
    """A zone that is calm in one event must not look safe while another has it evacuated."""
    return scene.event is not None and not scene.in_review


def _level_name(country: Country, level: PublicLevel) -> str:
    if level == PublicLevel.ASSESSING:
        return _("Being assessed")
    return level_name(country, level.key) or _("Nothing in force")


def _time_columns() -> list[str]:
    return [_("The centre's time"), _("Our estimate")]


def _times(row: Row | None) -> list[str]:
    estimate = ""
    if row and row.estimate:
        earliest = f"{timezone.localtime(row.estimate.earliest):%H:%M}"
        estimate = _("%(earliest)s to %(time)s") % {"earliest": earliest, "time": time_text(row.estimate.expected)}
        if not row.placed:
            estimate += ". " + _("Not placed on the coast, so it takes the country's first time.")
    return [time_text(row.centre if row else None), estimate]


def _first_times(scene: Scene) -> list[str]:
    timed = {row.estimate.expected: row for row in scene.places or () if row.estimate and row.placed}
    return [
        time_text(scene.event.first_arrival if scene.event else None),
        _times(timed[min(timed)] if timed else None)[1],
    ]


def _label(name: str, row: Row | None) -> str:
    return _timed(name, row.centre if row else None, row)


def _country_label(scene: Scene) -> str:
    """With the earliest of the centre's times, and the earliest of our ranges."""
    rows = scene.places or ()
    centres = [scene.event.first_arrival if scene.event else None, *(row.centre for row in rows)]
    ours = {row.estimate.earliest: row for row in rows if row.estimate}
    return _timed(scene.country.name, min(filter(None, centres), default=None), ours[min(ours)] if ours else None)


def _timed(name: str, centre: datetime | None, row: Row | None) -> str:
    """The centre's time, and then our range."""
    if centre:
        name = f"{name} {timezone.localtime(centre):%H:%M}"
    if row and row.estimate:
        ends = (f"{timezone.localtime(end):%H:%M}" for end in (row.estimate.earliest, row.estimate.expected))
        return _("%(place)s, est. %(time)s") % {"place": name, "time": "–".join(dict.fromkeys(ends))}
    return name


def _place(row: Row | None) -> Point | None:
    return (row.longitude, row.latitude) if row and row.longitude is not None and row.latitude is not None else None


def middle(outline: Sequence[Any]) -> Point:
    """A point inside its largest ring, which the centre of a curved strip of coast is not."""
    inside = max(map(shapely.Polygon, outline), key=lambda ring: ring.area).representative_point()
    return round(inside.x, 5), round(inside.y, 5)
