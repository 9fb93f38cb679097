"""What an import would change."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contacts import changes
from contacts.changes import Change, Changes
from contacts.models import Contact, VulnerableArea
from contacts.sheets.memory import Memory
from contacts.sheets.rows import Remarks, Row

Read = tuple[Row, dict[str, Any]]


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
    to_remember: Memory = field(default_factory=dict)

    @property
    def is_ready(self) -> bool:
        return not self.errors and not any(question.is_blocking for question in self.questions)

    @property
    def has_effect(self) -> bool:
        return bool(self.added or self.changed or self.to_remember)

    @property
    def fingerprint(self) -> str:
        items = [(item.record.pk, item.changes, item.returning) for item in self.added + self.changed]
        reading = [(layout.attachment, [column.meaning for column in layout.columns]) for layout in self.layouts]
        return hashlib.sha256(repr((items, reading)).encode()).hexdigest()

    @property
    def summary(self) -> str:
        counts = {"added": len(self.added), "changed": len(self.changed), "unchanged": len(self.unchanged)}
        return _("%(added)d added, %(changed)d changed, %(unchanged)d unchanged.") % counts

    def file(self, item: Item) -> None:
        differs = item.changes or item.returning
        (self.added if item.is_new else self.changed if differs else self.unchanged).append(item)


def check(row: Row, record: Contact | VulnerableArea, columns: dict[str, str]) -> None:
    try:
        record.clean_fields(exclude=["webhook_secret"])
    except ValidationError as error:
        for name, causes in error.message_dict.items():
            row.error(columns.get(name, name), causes[0])
