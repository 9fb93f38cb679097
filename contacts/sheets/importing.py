"""Working out what a file would change, and then changing it: all of it or none."""

import copy
import hashlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.db.models import F
from django.utils.translation import gettext as _

from contacts import changes, directory
from contacts.changes import Change, Changes
from contacts.models import Attachment, Contact, ContactRole, Country, VulnerableArea
from contacts.sheets import cells, exporting, headings, matching, tables, values
from contacts.sheets.bulk import Rows
from contacts.sheets.tables import Remarks, Row
from contacts.text import folded, tidy
from logbook import log
from logbook.models import Entry

Read = tuple[Row, dict[str, Any]]

MOST_LINKS = 20_000  # between areas and devices. One name in a cell can stand for many devices.
_IMPORT_LOCK = 0x74776669
_Link: Any = VulnerableArea.devices.through


@dataclass
class Item:
    """One partner or area, as it would be after the import."""

    record: Contact | VulnerableArea
    changes: Changes
    is_new: bool
    returning: bool = False  # it was retired
    devices: list[Contact] | None = None

    @property
    def attachment(self) -> str:
        return self.record.attachment if isinstance(self.record, Contact) else "B"

    def details(self) -> list[Change]:
        """The changes, less those that only name a new record."""
        naming = () if not self.is_new else ("name",) if self.attachment == "B" else ("attachment", "organisation")
        shown = {name: change for name, change in self.changes.items() if name not in naming}
        return list(changes.described(type(self.record), shown))


@dataclass
class Plan(Remarks):
    added: list[Item] = field(default_factory=list)
    changed: list[Item] = field(default_factory=list)
    unchanged: list[Item] = field(default_factory=list)
    absent: list[Contact] = field(default_factory=list)  # not in the file, and kept

    @property
    def fingerprint(self) -> str:
        items = [(item.record.pk, item.changes, item.returning) for item in self.added + self.changed]
        return hashlib.sha256(repr(items).encode()).hexdigest()

    @property
    def summary(self) -> str:
        counts = {"added": len(self.added), "changed": len(self.changed), "unchanged": len(self.unchanged)}
        return _("%(added)d added, %(changed)d changed, %(unchanged)d unchanged.") % counts

    def file(self, item: Item) -> None:
        differs = item.changes or item.returning
        (self.added if item.is_new else self.changed if differs else self.unchanged).append(item)


def plan_import(content: bytes) -> Plan:
    """Changes nothing."""
    plan = Plan()
    try:
        sheets = cells.read_sheets(content)
    except ValidationError as refusal:
        return Plan(errors=refusal.messages)
    plan.warnings += [tables.in_sheet(sheet.name, note) for sheet in sheets for note in sheet.notes]
    rows = [row for sheet in sheets for row in tables.read_rows(sheet, plan)]
    if len(rows) > cells.MOST_ROWS:
        return Plan(errors=cells.too_many_rows().messages)
    if not rows and not plan.errors:
        plan.errors.append(
            _("No partners were found. They go under headings such as: attachment, organisation, phone, mobile.")
        )
    region = Country.current().dialling_region
    partners: list[Read] = []
    areas: list[Read] = []
    for row in rows:
        attachment = values.attachment_of(row)
        if not row.faulty and attachment == "B":
            areas.append((row, values.area_values(row)))
        elif not row.faulty:
            partners.append((row, {"attachment": attachment} | values.partner_values(row, region)))
    _plan_partners([read for read in partners if not read[0].faulty], plan)
    _plan_areas([read for read in areas if not read[0].faulty], plan)
    return plan


def apply_import(content: bytes, by: object, previewed: str | None = None) -> tuple[Plan, bool]:
    """The plan, and whether it was carried out. It is not if it has errors, or is not the one previewed."""
    # Read with no lock held: a large file takes seconds, and an alert must not wait for it.
    state = _state()
    plan = plan_import(content)
    if plan.errors or previewed not in (None, plan.fingerprint):
        return plan, False
    writes = _Writes(plan.added + plan.changed, by)
    with transaction.atomic():
        _wait_for_other_imports()
        if _state() != state:
            plan.errors.append(_("Someone changed the directory during the import. Try again."))
            return plan, False
        writes.carry_out()
        log.record("directory.imported", _("Imported a spreadsheet: %(counts)s") % {"counts": plan.summary}, by=by)
    return plan, True


def _state() -> object:
    return changes.directory_history().values_list("pk", flat=True).first()


def _wait_for_other_imports() -> None:
    """With a lock that no alert needs. SQLite has only one writer anyway."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_IMPORT_LOCK])


class _Writes:
    """All that an import writes, made ready beforehand: on SQLite, every alert waits for its transaction."""

    def __init__(self, items: list[Item], by: object) -> None:
        def rows(model: type[Contact | VulnerableArea], *, new: bool) -> Rows:
            return Rows(model, (item.record for item in items if isinstance(item.record, model) and item.is_new == new))

        self.added = [rows(Contact, new=True), rows(VulnerableArea, new=True)]
        self.changed = [rows(Contact, new=False), rows(VulnerableArea, new=False)]
        self.relinked = [item.record.pk for item in items if item.devices is not None and not item.is_new]
        self.pairs = [(item.record, device) for item in items for device in item.devices or ()]
        self.links = Rows(_Link, (_Link() for _pair in self.pairs))
        logged = [(item.record, entry) for item in items for entry in _entries(item, by)]
        self.about = [record for record, _entry in logged]
        self.entries = Rows(Entry, (entry for _record, entry in logged))

    def carry_out(self) -> None:
        for rows in self.added:
            rows.insert()
        for rows in self.changed:
            rows.update()
        # Retired devices stay linked, in case they return.
        _Link.objects.filter(vulnerablearea__in=self.relinked, contact__retired_at=None).delete()
        self.links.insert(
            vulnerablearea_id=[area.pk for area, _device in self.pairs],
            contact_id=[device.pk for _area, device in self.pairs],
        )
        self.entries.insert(topic=[changes.topic(record) for record in self.about])


def _entries(item: Item, by: object) -> Iterator[Entry]:
    if item.returning:
        yield changes.entry(item.record, "restored", _("Brought back %(name)s") % {"name": item.record}, by)
    if item.changes:
        yield changes.change_entry(item.record, item.changes, by, added=item.is_new)


def _plan_partners(reads: list[Read], plan: Plan) -> None:
    listed: dict[tuple[str, str], list[Contact]] = defaultdict(list)
    for contact in Contact.objects.order_by(F("retired_at").desc(nulls_first=True), "pk"):
        listed[contact.attachment, folded(contact.organisation)].append(contact)
    groups: dict[tuple[str, str], list[Read]] = defaultdict(list)
    first_rows: dict[str, Row] = {}
    for row, new in reads:
        first = first_rows.setdefault(repr(sorted(new.items())).casefold(), row)
        if first is row:
            groups[new["attachment"], folded(new["organisation"])].append((row, new))
        else:
            row.warn("", _("It repeats row %(row)d, so it was left out.") % {"row": first.number})
    matches: dict[int, Contact | None] = {}
    for key, group in groups.items():
        paired = matching.pair([new for _row, new in group], listed[key])
        matches |= {id(row): old for (row, _new), old in zip(group, paired, strict=True)}
        taken = set(paired)
        listed[key] = [contact for contact in listed[key] if contact not in taken]
    for row, new in reads:
        if id(row) not in matches:
            continue
        old = matches[id(row)]
        if old is None and any(not c.retired_at for c in listed[new["attachment"], folded(new["organisation"])]):
            row.warn("organisation", _("It is already listed with another contact and other numbers. Both are kept."))
        plan.file(_partner(row, new, old))
    in_file = {attachment for attachment, _name in groups}
    plan.absent = [c for left in listed.values() for c in left if not c.retired_at and c.attachment in in_file]


def _partner(row: Row, new: dict[str, Any], old: Contact | None) -> Item:
    contact = copy.copy(old) if old else Contact()
    if old and new.get("phone", old.phone) != old.phone:
        contact.extension = ""  # it belonged to the old number
    for name, value in new.items():
        setattr(contact, name, value)
    contact.retired_at = None
    if contact.attachment == Attachment.A and not contact.role and not old:
        guess = headings.role_in(contact.organisation)
        if "role" not in new:
            contact.role = guess
        if contact.role != ContactRole.COAST_GUARD and headings.may_be_coast_guard(contact.organisation):
            row.warn("role", _("If this is the coast guard, its role must be coast_guard for it to get Attachment G."))
    _check(row, contact, {})
    for name, problem in directory.problems(contact).items():
        row.error(name if name != "mobile" or name in row.cells else "phone", problem)
    directory.settle(contact)
    difference = changes.differences(changes.snapshot(old) if old else {}, changes.snapshot(contact))
    return Item(contact, difference, old is None, returning=bool(old and old.retired_at))


def _check(row: Row, record: Contact | VulnerableArea, columns: dict[str, str]) -> None:
    try:
        record.clean_fields(exclude=["webhook_secret"])
    except ValidationError as error:
        for name, causes in error.message_dict.items():
            row.error(columns.get(name, name), causes[0])


def _plan_areas(reads: list[Read], plan: Plan) -> None:
    listed = {folded(area.name): area for area in VulnerableArea.objects.prefetch_related("devices")}
    in_file = [item.record for item in plan.added + plan.changed + plan.unchanged]
    touched = {record.pk for record in in_file}
    devices = defaultdict(list)
    for device in (*in_file, *(c for c in Contact.objects.active().filter(attachment="C") if c.pk not in touched)):
        if isinstance(device, Contact) and device.attachment == Attachment.C:
            devices[folded(device.organisation)].append(device)
    first_rows: dict[str, Row] = {}
    links = 0
    for row, new in reads:
        if (first := first_rows.setdefault(folded(new["name"]), row)) is not row:
            row.warn("", _("It repeats row %(row)d, so it was left out.") % {"row": first.number})
            continue
        old = listed.get(folded(new["name"]))
        area = copy.copy(old) if old else VulnerableArea()
        for name, value in new.items():
            setattr(area, name, value)
        _check(row, area, {"name": "organisation"})
        item = Item(
            area, changes.differences(changes.snapshot(old) if old else {}, changes.snapshot(area)), old is None
        )
        before = exporting.device_names(old) if old else []
        if tidy(row.cells.get("devices", "; ".join(before))) != "; ".join(before):
            item.devices = _devices(row, devices)
            if (links := links + len(item.devices)) > MOST_LINKS:
                row.error("devices", _("The file ties areas to devices over %(limit)d times.") % {"limit": MOST_LINKS})
                return
            item.changes |= changes.differences({"devices": before}, {"devices": sorted(set(map(str, item.devices)))})
        plan.file(item)


def _devices(row: Row, devices: dict[str, list[Contact]]) -> list[Contact]:
    found = []
    names = filter(None, map(tidy, row.cells["devices"].replace("\n", ";").split(";")))
    for key, name in {folded(name): name for name in names}.items():
        if key not in devices:
            row.error("devices", _("“%(name)s” is not a device in Attachment C.") % {"name": name[:60]})
        found += devices.get(key, [])
    return found
