"""Which row of a file is which listed partner."""

import re
from collections import defaultdict, deque
from collections.abc import Callable, Hashable
from difflib import SequenceMatcher
from itertools import islice, product
from typing import Any

from contacts.models import Contact
from contacts.text import folded

Clue = Callable[[Contact], list[Hashable]]

MOST_COMPARISONS = 20_000  # of names by their spelling, which is slow


def pair(rows: list[dict[str, Any]], listed: list[Contact]) -> list[Contact | None]:
    """For each row of one organisation, its partner or None. Current partners and stronger matches are tried first."""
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
        lambda contact: [_without_title(contact.name)],
        lambda contact: [way for way in (contact.mobile, contact.satellite, contact.email) if way],
        ways,
    ]


def is_same_name(one: str, other: str) -> bool:
    """With or without a job title after it."""
    return folded(one) in (folded(other), _without_title(other)) or folded(other) == _without_title(one)


def _without_title(name: str) -> str:
    return folded(re.sub(r"(?<=.) \(.*\)$", "", name))


def ways_of(contact: Contact) -> set[str]:
    extension = contact.extension and f"{contact.phone}x{contact.extension}"
    return set(filter(None, (*contact.numbers, extension, contact.email.lower(), contact.webhook_url, contact.radio)))


def renamed(rows: list[dict[str, Any]], listed: list[Contact]) -> list[Contact | None]:
    """For each row, a partner of another organisation that it may be: by a shared address, or by a like name."""
    if not listed:
        return [None] * len(rows)
    drafts = [Contact(**row) for row in rows]
    by_way: dict[str, list[int]] = defaultdict(list)
    for index, contact in enumerate(listed):
        for way in ways_of(contact) - {contact.radio}:  # everyone listens on the same channels
            by_way[way].append(index)
    names = [folded(contact.organisation) for contact in listed]
    is_few = len(rows) * len(listed) <= MOST_COMPARISONS
    scored = []
    for position, draft in enumerate(drafts):
        name, ways = folded(draft.organisation), ways_of(draft)
        sharing = {index for way in ways for index in islice(by_way.get(way, ()), 10)}
        for index in range(len(listed)) if is_few else sharing:
            old = listed[index]
            is_alike = is_few and _is_alike(name, names[index])
            if old.attachment == draft.attachment and name != names[index] and (is_alike or index in sharing):
                score = len(ways & ways_of(old)) + is_alike + is_same_name(old.name, draft.name)
                scored.append((-score, position, index))
    found: list[Contact | None] = [None] * len(rows)
    taken = set()
    for _score, position, index in sorted(scored):
        if found[position] is None and index not in taken:
            found[position] = listed[index]
            taken.add(index)
    return found


def is_respelt(old: Contact, new: Contact) -> bool:
    """Nothing differs but a few letters of the organisation's name."""
    is_same = folded(old.name) == folded(new.name) and ways_of(old) == ways_of(new)
    return is_same and _is_alike(folded(old.organisation), folded(new.organisation))


def _is_alike(one: str, other: str) -> bool:
    """As a name and its misspelling are, and "Siren 1" and "Siren 2" are not."""
    spelling = SequenceMatcher(None, one, other)
    is_close = spelling.real_quick_ratio() > 0.85 and spelling.quick_ratio() > 0.85 and spelling.ratio() > 0.85
    return is_close and re.findall(r"\d+", one) == re.findall(r"\d+", other)
