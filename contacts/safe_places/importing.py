"""Importing safe places and populations: what a file would change, and then changing it. Nothing is ever removed."""

import copy
import hashlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from contacts import changes, outlines
from contacts.changes import Change, Changes
from contacts.geometry import Point
from contacts.models import Country, SafePlace, VulnerableArea
from contacts.safe_places import figures, from_maps, from_sheets, headings
from contacts.safe_places.changing import MOST_IN_A_ZONE, too_many
from contacts.safe_places.ground import Ground
from contacts.safe_places.listing import stamp
from contacts.safe_places.records import Record
from contacts.sheets.rows import Remarks
from contacts.text import folded, tidy
from core.names import named
from logbook import log

_TOTALS = ("total", "totals", "totales", "grand total")


@dataclass
class Item:
    record: SafePlace | VulnerableArea
    changes: Changes
    is_new: bool = False

    @property
    def details(self) -> list[Change]:
        return list(changes.described(type(self.record), self.changes))


@dataclass
class Plan(Remarks):
    items: list[Item] = field(default_factory=list)
    stamp: str = ""  # of what was stored when it was made

    @property
    def added(self) -> list[Item]:
        return [item for item in self.items if item.is_new]

    @property
    def changed(self) -> list[Item]:
        return [item for item in self.items if item.changes and not item.is_new]

    @property
    def unchanged(self) -> list[Item]:
        return [item for item in self.items if not item.changes]

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(repr([self.stamp, len(self.added), len(self.changed)]).encode()).hexdigest()

    @property
    def summary(self) -> str:
        counts = {"added": len(self.added), "changed": len(self.changed)}
        return _("Imported safe places and populations. Added: %(added)d. Changed: %(changed)d.") % counts


def plan_import(content: bytes, zone: VulnerableArea | None = None, kind: str = "") -> Plan:
    """`zone` and `kind` are for the places that give none. It stores nothing."""
    plan = Plan(stamp=stamp())
    try:
        records = (from_maps if outlines.is_map(content) else from_sheets).records(content, plan)
    except ValidationError as refusal:
        plan.errors += refusal.messages
        return plan
    planner = _Planner(plan, zone, kind)
    for record in records:
        with _blaming(record, ""):
            planner.take(record)
    plan.errors += [too_many(planner.ground.zones[pk]) for pk, size in planner.sizes.items() if size > MOST_IN_A_ZONE]
    for remarks in (plan.errors, plan.warnings):
        remarks.sort(key=lambda remark: (getattr(remark, "sheet", ""), getattr(remark, "row", 0)))
    return plan


def apply(plan: Plan, by: object) -> bool:
    """False, with nothing stored, if the plan has errors or anything has changed since it was made.

    The rows are written in bulk, because an alert must wait while SQLite is being written to.
    """
    items = plan.added + plan.changed
    with transaction.atomic():
        list(VulnerableArea.objects.select_for_update(no_key=True).values_list("pk"))
        if plan.errors or stamp() != plan.stamp:
            return False
        SafePlace.objects.bulk_create(item.record for item in plan.added if isinstance(item.record, SafePlace))
        SafePlace.objects.bulk_create(
            [item.record for item in plan.changed if isinstance(item.record, SafePlace)],
            update_conflicts=True,
            unique_fields=["id"],
            update_fields=["kind", "name", "directions", "translations", "points", "changed_at"],
        )
        zones = [item.record for item in items if isinstance(item.record, VulnerableArea)]
        VulnerableArea.objects.bulk_update(zones, ["population"])
        log.record_all(changes.change_entry(i.record, i.changes, by, added=i.is_new) for i in items)
        if items:
            log.record("safeplace.imported", plan.summary, by=by)
    return True


@contextmanager
def _blaming(record: Record, column: str) -> Iterator[None]:
    try:
        yield
    except ValidationError as refusal:
        record.error(column, refusal.messages[0])


class _Planner:
    def __init__(self, plan: Plan, zone: VulnerableArea | None, kind: str) -> None:
        country = Country.current()
        self.plan, self.zone, self.kind = plan, zone, kind
        self.languages = country.languages or [country.language]
        self.ground = Ground(country.territory)
        self.zones = {folded(each.name): each for each in self.ground.zones.values()}
        self.stored = {(place.zone_id, folded(place.name)): place for place in SafePlace.objects.all()}
        self.sizes = Counter(zone for zone, _name in self.stored)
        self.seen: dict[tuple[int, str], object] = {}  # what the file has said of each place, or of a population

    def take(self, record: Record) -> None:
        cells = record.cells
        if (record.is_area or "zone" not in cells) and "population" in cells and self._is_zone(cells.get("name", "")):
            record.cells = cells = {"zone": cells["name"], "population": cells["population"]}  # a list of zones
        is_place = bool(cells.keys() - {"zone", "population"})
        if "kind" not in cells and folded(cells.get("zone") or cells.get("name", "")) in _TOTALS:
            record.warn("", _("It was taken for a total, and not read."))
        elif is_place and record.is_area and "kind" not in cells:
            record.warn("", _("It is a polygon with no kind, and was not read."))
        elif is_place or (record.points and not record.is_area):
            self._place(record)
        elif "population" in cells:
            self._population(record, self._zones(record, []))

    def _is_zone(self, name: str) -> bool:
        return folded(name) in self.zones

    def _place(self, record: Record) -> None:
        name, points, words = self._text(record, "name", "name"), self._points(record), self._directions(record)
        if not name:
            record.error("name", _("The place has no name."))
        zones = [] if record.faulty else self._zones(record, points)
        if "population" in record.cells:
            self._population(record, zones)
        for zone in zones:
            stored = self.stored.get((zone.pk, folded(name)))
            place = copy.copy(stored) if stored else SafePlace()
            place.zone, place.name, place.kind = zone, name, self._kind(record, points, stored)
            before = changes.snapshot(stored) | {"zone": zone.name} if stored else {}
            place.points = self.ground.checked(place.kind, points or [(x, y) for x, y in place.points])
            place.directions = words.get(self.languages[0], place.directions)
            place.translations = place.translations | {
                language: words[language] for language in self.languages[1:] if language in words
            }
            after = changes.snapshot(place)
            if self._is_first(record, (zone.pk, folded(name)), after, name):
                self.sizes[zone.pk] += stored is None
                self.plan.items.append(Item(place, changes.differences(before, after), is_new=stored is None))
                for caution in self.ground.cautions(place):
                    record.warn("", caution)
                if not place.points:
                    record.warn("", _("%(name)s has no position, so it will be on no map.") % {"name": name})

    def _population(self, record: Record, zones: list[VulnerableArea]) -> None:
        with _blaming(record, "population"):
            people = figures.read_population(record.cells["population"])
            if len(zones) > 1:
                raise ValidationError(_("A population needs a row with one zone."))
            for zone in zones:
                if self._is_first(record, (zone.pk, ""), people, zone.name):
                    change = {"population": [zone.population, people]} if zone.population != people else {}
                    zone.population = people
                    self.plan.items.append(Item(zone, change))

    def _is_first(self, record: Record, key: tuple[int, str], said: object, name: str) -> bool:
        if key not in self.seen:
            self.seen[key] = said
            return True
        if self.seen[key] != said:
            record.error("", _("%(name)s is in the file twice, with different details.") % {"name": name})
        return False

    def _text(self, record: Record, column: str, field_name: str) -> str:
        text, most = tidy(record.cells.get(column, "")), SafePlace._meta.get_field(field_name).max_length  # type: ignore[union-attr]
        if most and len(text) > most:
            facts = {"start": text[:20], "length": len(text), "limit": most}
            record.error(column, _("“%(start)s…” has %(length)d characters, and the limit is %(limit)d.") % facts)
        return text

    def _directions(self, record: Record) -> dict[str, str]:
        """By language."""
        words = {}
        for column in record.cells:
            if column.startswith("directions") or (column == "description" and "directions" not in record.cells):
                language = column.partition(":")[2] or self.languages[0]
                if language in self.languages:
                    words[language] = self._text(record, column, "directions")
                else:
                    said = _("“%(code)s” is not one of the country's languages, so these directions were not read.")
                    record.warn(column, said % {"code": language})
        return words

    def _points(self, record: Record) -> list[Point]:
        cells, degrees = record.cells, []
        for column in ("longitude", "latitude") if cells.keys() & {"longitude", "latitude"} else ():
            with _blaming(record, column):
                if column not in cells:
                    raise ValidationError(_("Give both the latitude and the longitude."))
                degrees.append(figures.read_degrees(cells[column], is_latitude=column == "latitude"))
        points = [(degrees[0], degrees[1])] if len(degrees) == 2 else record.points
        if "position" in cells:
            with _blaming(record, "position"):
                listed = figures.read_points(cells["position"])
                if points and listed != points:
                    raise ValidationError(_("Give either a position, or a latitude and a longitude."))
                points = listed
        # Before the nearest zone is looked for, so that a swap is named as one.
        self.ground.checked(SafePlace.Kind.ASSEMBLY, points[:1])
        return points

    def _kind(self, record: Record, points: list[Point], stored: SafePlace | None) -> str:
        if "kind" in record.cells:
            kind = headings.kind(record.cells["kind"])
        elif len(points) > 1:
            kind = SafePlace.Kind.ROUTE.value
        else:
            kind = next(filter(None, map(headings.kind, record.under)), stored.kind if stored else self.kind)
        if not kind:
            said = _("The kind must be one of: %(kinds)s.") % {"kinds": ", ".join(map(str, SafePlace.Kind.labels))}
            raise ValidationError(f"“{tidy(record.cells['kind'])[:40]}”. {said}" if "kind" in record.cells else said)
        return kind

    def _zones(self, record: Record, points: list[Point]) -> list[VulnerableArea]:
        """A place may serve several, with a semicolon between their names."""
        given = record.cells.get("zone", "")
        if not given and record.zone_above:
            given = record.zone_above
            record.warn("zone", _("No zone is given, so that of the row above was taken: %(zone)s.") % {"zone": given})
        if given:
            names = [given] if self._is_zone(given) else [name for name in given.split(";") if name.strip()] or [given]
            if unknown := [tidy(name)[:120] for name in names if not self._is_zone(name)]:
                facts = {"name": unknown[0], "zones": named(self.zones.values()) or "–"}
                record.error("zone", _("No zone is called “%(name)s”. The zones are: %(zones)s.") % facts)
                return []
            return [self.zones[folded(name)] for name in names]
        if zone := next((self.zones[folded(title)] for title in record.under if self._is_zone(title)), self.zone):
            return [self.ground.zones[zone.pk]]
        if points and (zone := self.ground.nearest_zone(points[0])):
            record.warn("", _("No zone is given, so the nearest was taken: %(zone)s.") % {"zone": zone.name})
            return [zone]
        record.error("zone", _("No zone is given. Name one in the file, or choose one when you send it."))
        return []
