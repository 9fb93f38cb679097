"""Keeping the Director's choices of columns and attachment from one import to the next.

A choice holds for tables with the very same headings. One about a heading that is not known holds wherever it appears.
"""

from collections.abc import Iterable

from contacts.models import ImportChoice
from contacts.sheets.columns import Layout

Memory = dict[tuple[str, str], str]  # (a layout's digest or "", subject): choice

ATTACHMENT = "attachment"
DROPPED = "dropped"  # not read, although it looks like telephone numbers


def recall() -> Memory:
    return {(row.layout, row.subject): row.choice for row in ImportChoice.objects.all()}


def news(layouts: Iterable[Layout], memory: Memory) -> Memory:
    """What differs from `memory`. An empty choice is one to forget, because the Director went back to the guess."""
    wanted: Memory = {}
    for layout in layouts:
        if not layout.digest:
            continue
        if not layout.has("attachment"):
            is_chosen = layout.attachment != layout.own_attachment
            wanted[layout.digest, ATTACHMENT] = layout.attachment if is_chosen else ""
        for column in layout.columns:
            choice = DROPPED if column.dropped else column.meaning if column.is_changed else ""
            wanted[layout.digest, column.letter] = choice
            if column.subject and not column.guess and (choice or layout.is_read):
                wanted["", column.subject] = choice
    return {key: choice for key, choice in wanted.items() if memory.get(key, "") != choice}


def keep(choices: Memory) -> None:
    for (layout, subject), choice in choices.items():
        if choice:
            ImportChoice.objects.update_or_create(layout=layout, subject=subject, defaults={"choice": choice})
        else:
            ImportChoice.objects.filter(layout=layout, subject=subject).delete()
