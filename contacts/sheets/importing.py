"""Working out what a file would change, and then changing it: all of it or none."""

import copy
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.utils.translation import gettext as _

from contacts import changes
from contacts.country import in_main_language
from contacts.models import Attachment, Contact, Country, VulnerableArea
from contacts.sheets import cells, exporting, mapping, memory, partners, tables, values
from contacts.sheets.bulk import Rows
from contacts.sheets.choices import Choices
from contacts.sheets.plans import Item, Plan, Read, check
from contacts.sheets.rows import Row, in_sheet
from contacts.text import folded, tidy
from logbook import log
from logbook.models import Entry

MOST_LINKS = 20_000  # between areas and devices. One name in a cell can stand for many devices.
_IMPORT_LOCK = 0x74776669
_Link: Any = VulnerableArea.devices.through


def plan_import(content: bytes, choices: Choices | None = None) -> Plan:
    """Changes nothing."""
    try:
        sheets = cells.read_sheets(content)
    except ValidationError as refusal:
        return Plan(errors=refusal.messages)
    plan = Plan(choices=choices or Choices(), sheets=[sheet.name for sheet in sheets])
    plan.warnings += [in_sheet(sheet.name, note) for sheet in sheets for note in sheet.notes]
    remembered = memory.recall()
    rows = [row for sheet in sheets for row in tables.read_rows(sheet, plan, remembered)]
    if len(rows) > cells.MOST_ROWS:
        return Plan(errors=cells.too_many_rows().messages)
    if not rows and not plan.errors:
        plan.errors.append(
            _("No partners were found. They go under headings such as: attachment, organisation, phone, mobile.")
        )
    _plan_rows(rows, plan)
    plan.to_remember = memory.news(plan.layouts, remembered)
    if not plan.choices.attended:
        plan.errors += [question.text for question in plan.questions if question.is_blocking]
        plan.errors += mapping.unused(plan)
    plan.sort()
    return plan


def _plan_rows(rows: list[Row], plan: Plan) -> None:
    region, listed = Country.current().dialling_region, partners.listed_partners()
    known = {number for contact in listed for number in contact.numbers}
    contacts: list[Read] = []
    areas: list[Read] = []
    for row in rows:
        attachment = values.attachment_of(row)
        if not row.faulty and attachment == "B":
            areas.append((row, values.area_values(row)))
        elif not row.faulty:
            contacts.append((row, {"attachment": attachment} | values.partner_values(row, region, known)))
    partners.plan_partners([read for read in contacts if not read[0].faulty], listed, plan)
    _plan_areas([read for read in areas if not read[0].faulty], plan)


def apply_import(
    content: bytes, by: object, previewed: str | None = None, choices: Choices | None = None
) -> tuple[Plan, bool]:
    """The plan, and whether it was carried out. Only one that is ready is, and only the one previewed."""
    # Read with no lock held: a large file takes seconds, and an alert must not wait for it.
    state = _state()
    plan = plan_import(content, choices)
    if not plan.is_ready or previewed not in (None, plan.fingerprint):
        return plan, False
    with in_main_language():
        writes = _Writes(plan.added + plan.changed, by)
        summary = _("Imported a spreadsheet: %(counts)s") % {"counts": plan.summary}
    with transaction.atomic():
        _wait_for_other_imports()
        if _state() != state:
            plan.errors.append(_("Someone changed the directory during the import. Try again."))
            return plan, False
        writes.carry_out()
        log.record("directory.imported", summary, by=by)
    memory.keep(plan.to_remember)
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
        check(row, area, {"name": "organisation"})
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
