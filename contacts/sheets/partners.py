"""Planning the changes to partners, and asking wherever a row could mean two things."""

import copy
from collections import defaultdict
from typing import Any

from django.db.models import F
from django.utils.translation import gettext as _

from contacts import changes, directory
from contacts.models import Attachment, Contact, ContactRole
from contacts.numbers import display
from contacts.sheets import headings, matching
from contacts.sheets.choices import RENAMED, REPLACES, TEXT
from contacts.sheets.plans import Item, Plan, Read, check
from contacts.sheets.rows import Row
from contacts.text import folded


def listed_partners() -> list[Contact]:
    return list(Contact.objects.order_by(F("retired_at").desc(nulls_first=True), "pk"))


def plan_partners(reads: list[Read], listed: list[Contact], plan: Plan) -> None:
    reads = _without_repeats(reads)
    matches = _within_organisations(reads, listed)
    _across_organisations(reads, listed, matches)
    taken = set(matches)
    in_file = {new["attachment"] for _row, new in reads}
    plan.absent = [c for c in listed if c not in taken and not c.retired_at and c.attachment in in_file]
    left = {(contact.attachment, folded(contact.organisation)) for contact in plan.absent}
    asked = {question.key for question in plan.questions}
    for (row, new), old in zip(reads, matches, strict=True):
        if old is None and (new["attachment"], folded(new["organisation"])) in left and row.key(REPLACES) not in asked:
            row.warn("organisation", _("It is already listed with another contact and other numbers. Both are kept."))
        plan.file(_partner(row, new, old))


def _without_repeats(reads: list[Read]) -> list[Read]:
    firsts: dict[str, Read] = {}
    for row, new in reads:
        first, _new = firsts.setdefault(repr(sorted(new.items())).casefold(), (row, new))
        if first is not row:
            row.warn("", _("It repeats row %(row)d, so it was left out.") % {"row": first.number})
    return list(firsts.values())


def _within_organisations(reads: list[Read], listed: list[Contact]) -> list[Contact | None]:
    colleagues: dict[tuple[str, str], list[Contact]] = defaultdict(list)
    for contact in listed:
        colleagues[contact.attachment, folded(contact.organisation)].append(contact)
    groups: dict[tuple[str, str], list[int]] = defaultdict(list)
    for position, (_row, new) in enumerate(reads):
        groups[new["attachment"], folded(new["organisation"])].append(position)
    matches: list[Contact | None] = [None] * len(reads)
    for key, positions in groups.items():
        if not colleagues[key]:
            continue
        paired = matching.pair([reads[position][1] for position in positions], colleagues[key])
        for position, old in zip(positions, paired, strict=True):
            if old and _takes_the_place_of(old, *reads[position]):
                matches[position] = old
    return matches


def _takes_the_place_of(old: Contact, row: Row, new: dict[str, Any]) -> bool:
    """Another name behind the same switchboard may be a successor, or a colleague."""
    name = new.get("name", old.name)
    if matching.is_same_name(name, old.name):
        return True
    before, after = matching.ways_of(old), matching.ways_of(_updated(old, new))
    loses_nothing = before <= after
    if loses_nothing and not (name and old.name):
        return True
    names = {"new": name or new["organisation"], "old": old.name or old.organisation, "organisation": old.organisation}
    text = _("Does “%(new)s” take the place of “%(old)s” at %(organisation)s?") % names
    yes, no = _("“%(old)s” is replaced") % names, _("Both are kept, and both are warned")
    # Unasked, only a change of name alone is made, and only by a mobile or a radio: colleagues share the rest.
    is_plain = before == after and bool(new.get("mobile") or new.get("radio"))
    return bool(row.ask(REPLACES, text, yes, no, default=is_plain).answer)


def _across_organisations(reads: list[Read], listed: list[Contact], matches: list[Contact | None]) -> None:
    taken = set(matches)
    unmatched = [position for position, old in enumerate(matches) if old is None]
    left = [contact for contact in listed if contact not in taken and not contact.retired_at]
    likely = matching.renamed([reads[position][1] for position in unmatched], left)
    for position, old in zip(unmatched, likely, strict=True):
        if old:
            row, new = reads[position]
            names = {"new": new["organisation"], "old": f"{old}, {old.name}" if old.name else str(old)}
            text = _("Is “%(new)s” the partner that is listed as “%(old)s”?") % names
            yes, no = _("The listed partner is renamed"), _("Both are kept, and both are warned")
            if row.ask(RENAMED, text, yes, no, default=matching.is_respelt(old, _updated(old, new))).answer:
                matches[position] = old


def _updated(old: Contact | None, new: dict[str, Any]) -> Contact:
    contact = copy.copy(old) if old else Contact()
    if old and new.get("phone", old.phone) != old.phone:
        contact.extension = ""  # it belonged to the old number
    for name, value in new.items():
        setattr(contact, name, value)
    contact.retired_at = None
    return contact


def _partner(row: Row, new: dict[str, Any], old: Contact | None) -> Item:
    contact = _updated(old, new)
    _find_mobile(row, contact, old)
    if contact.attachment == Attachment.A and not contact.role and not old:
        if "role" not in new:
            contact.role = headings.role_in(contact.organisation)
        if contact.role != ContactRole.COAST_GUARD and headings.may_be_coast_guard(contact.organisation):
            row.warn("role", _("If this is the coast guard, its role must be coast_guard for it to get Attachment G."))
    check(row, contact, {})
    for name, problem in directory.problems(contact).items():
        row.error(name if name != "mobile" or name in row.cells else "phone", problem)
    directory.settle(contact)
    difference = changes.differences(changes.snapshot(old) if old else {}, changes.snapshot(contact))
    return Item(contact, difference, old is None, returning=bool(old and old.retired_at))


def _find_mobile(row: Row, contact: Contact, old: Contact | None) -> None:
    """Texts go only to the mobile, which a file may have given as a telephone."""
    has_column = "mobile" in row.cells
    candidates = [number for number in row.phones if not number.fixed]
    is_in_row = any(number.e164 == contact.mobile for number in row.phones)
    # The mobile came from this column last time, and the column now says something else.
    has_moved = bool(old and not has_column and contact.mobile and contact.mobile == old.phone and not is_in_row)
    texted = old.mobile if old else ""
    if has_moved and not candidates:
        row.warn(
            "phone", _("Texts still go to %(mobile)s, which is no longer in the file.") % {"mobile": display(texted)}
        )
    if has_column or (contact.mobile and not has_moved):
        # Only a number that is plainly a mobile, and is new, puts the file or the directory in doubt.
        candidates = [n for n in candidates if n.e164 == texted or (n.mobile and not (old and n.e164 in old.numbers))]
    if candidates and not is_in_row and not (has_column and contact.mobile):
        number = next((number for number in candidates if number.mobile), candidates[0])
        shown = {"number": display(number.e164), "mobile": display(contact.mobile), "name": contact.organisation}
        if number.mobile:
            text = _("%(number)s (%(name)s) is a mobile, but is given as a telephone. Send texts to it?") % shown
        else:
            text = _("%(number)s (%(name)s) may be a mobile, but is given as a telephone. Send texts to it?") % shown
        no = _("Texts still go to %(mobile)s") % shown if contact.mobile else _("Calls only, and no texts")
        default = has_moved or (not contact.mobile and (number.mobile or number.e164 == texted))
        if row.ask(TEXT, text, _("Texts and calls"), no, default=default).answer:
            contact.mobile, is_in_row = number.e164, True
    if is_in_row and not has_column:
        contact.other_numbers = [number for number in contact.other_numbers if number != contact.mobile]
