"""Which row of a file is which listed partner, among those of one organisation."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable
from itertools import product
from typing import Any

from contacts.models import Contact
from contacts.text import folded

Clue = Callable[[Contact], list[Hashable]]


def pair(rows: list[dict[str, Any]], listed: list[Contact]) -> list[Contact | None]:
    """For each row, its partner or None. Current partners are tried before retired ones, and stronger matches first."""
    drafts = [Contact(**row) for row in rows]
    found: list[Contact | None] = [None] * len(rows)
    taken: set[Contact] = set()
    for retired, clue in product((False, True), _clues(sorted(set.intersection(*map(set, rows))))):
        index: dict[Hashable, deque[Contact]] = defaultdict(deque)
        for contact in listed:
            if bool(contact.retired_at) == retired and contact not in taken:
                for key in clue(contact):
                    index[key].append(contact)
        for position, draft in enumerate(drafts if index else ()):
            for key in clue(draft):
                while found[position] is None and index[key]:
                    if (contact := index[key].popleft()) not in taken:
                        found[position] = contact
                        taken.add(contact)
    return found


def _clues(columns: list[str]) -> list[Clue]:
    def ways(contact: Contact) -> list[Hashable]:
        return [way for way in (contact.mobile, contact.phone, contact.satellite, contact.email) if way]

    def everything(contact: Contact) -> list[Hashable]:
        return [repr([getattr(contact, column) for column in columns])]

    if "name" not in columns:
        return [everything, ways, lambda contact: [contact.attachment]]
    return [
        everything,
        lambda contact: [(folded(contact.name), way) for way in ways(contact)],
        lambda contact: [folded(contact.name)],
        ways,
    ]
