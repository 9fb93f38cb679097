"""Settling how a table is read: by the Director's choices, then by earlier ones, and only then by a guess."""

from django.utils.translation import gettext as _

from contacts.sheets import columns, headings
from contacts.sheets.choices import DROP, KINDS, SKIP, Choices
from contacts.sheets.columns import REPEATABLE, Column, Layout
from contacts.sheets.headings import IGNORED
from contacts.sheets.memory import ATTACHMENT, DROPPED, Memory
from contacts.sheets.rows import Remarks, Row, in_sheet
from contacts.text import folded


def settle(layout: Layout, remarks: Remarks, memory: Memory, *, is_titled: bool) -> bool:
    """Whether its rows can be read."""
    row = Row(layout.sheet, layout.row, remarks)
    row.headings = {column.letter: column.heading or column.letter for column in layout.columns}
    _choose_attachment(layout, row, memory, is_titled)
    columns.guess(layout)
    _choose_meanings(layout, remarks.choices, memory)
    if layout.attachment == SKIP:
        row.warn("", _("This table is left out, as was chosen."))
        return False
    if not layout.is_read:
        lost = _("No row of headings was found, so nothing here was read.")
        remedy = _("Say what its columns hold, or head them as the blank template does.")
        remarks.warnings.insert(0, in_sheet(layout.sheet, f"{lost} {remedy}"))
    else:
        _check(layout, row)
    for column in layout.columns:
        if column.meaning == IGNORED or not layout.is_read:
            _leave_out(column, layout, row)
        elif column.remembered:
            meaning = columns.MEANINGS[column.meaning]
            row.warn(column.letter, _("It is read as “%(meaning)s”, as was chosen before.") % {"meaning": meaning})
    return layout.is_read and not row.faulty


def names_of(column: Column) -> tuple[str, ...]:
    """By which a choice can name it. A letter is for a column with no heading, or with another's."""
    return column.key, column.subject, f"#{column.letter.lower()}"


def unused(remarks: Remarks) -> list[str]:
    """An error for each choice that names nothing in the file, since a slip would otherwise pass unseen."""
    choices, layouts = remarks.choices, remarks.layouts
    names = set(choices.columns).difference(*(names_of(column) for layout in layouts for column in layout.columns))
    names |= set(choices.attachments).difference([""], *((layout.key, folded(layout.sheet)) for layout in layouts))
    names |= set(choices.answers).difference(KINDS, (question.key for question in remarks.questions))
    return [_("“%(name)s” is no column, sheet or question of this file.") % {"name": name} for name in sorted(names)]


def _choose_attachment(layout: Layout, row: Row, memory: Memory, is_titled: bool) -> None:
    chosen = row.remarks.choices.attachments
    names = (layout.key, *filter(None, [folded(layout.sheet)]), *[""] * (not is_titled))
    choice = next((chosen[name] for name in names if name in chosen), None)
    earlier = memory.get((layout.digest, ATTACHMENT), "")
    layout.attachment = (earlier if choice is None else choice) or layout.own_attachment
    if earlier == layout.attachment and earlier not in ("", SKIP) and (choice is None or layout.key in chosen):
        said = _("These rows go to Attachment %(letter)s, as was chosen before for a file with these headings.")
        row.warn("", said % {"letter": earlier})


def _choose_meanings(layout: Layout, choices: Choices, memory: Memory) -> None:
    for column in layout.columns:
        column.meaning = column.guess or IGNORED
    for column in layout.columns:
        earlier = memory.get((layout.digest, column.letter), "") if layout.digest else ""
        if not earlier and not column.guess:
            earlier = memory.get(("", column.subject), "")
            if earlier not in REPEATABLE and layout.has(earlier):
                earlier = ""
        chosen = next((choices.columns[name] for name in names_of(column) if name in choices.columns), "")
        before = IGNORED if earlier == DROPPED else earlier
        column.meaning = chosen or before or column.meaning
        column.remembered = column.meaning == before
        column.dropped = column.remembered and earlier == DROPPED
    taken = {column.meaning for column in layout.columns if column.is_changed}.difference(REPEATABLE)
    for column in layout.columns:
        if column.meaning in taken and not column.is_changed:
            column.meaning = IGNORED  # a guess gives way to a choice


def _check(layout: Layout, row: Row) -> None:
    if not layout.has("organisation"):
        row.error("", _("There is no “organisation” column. Choose the column that names each partner."))
    if not layout.has("attachment") and not layout.attachment:
        row.error("", _("There is no “attachment” column. Choose the attachment that these rows belong to."))
    first: dict[str, Column] = {}
    for column in layout.columns:
        other = first.setdefault(column.meaning, column)
        is_doubled = column.meaning not in REPEATABLE or (column.meaning == "email" and columns.is_twin(other, column))
        if other is not column and is_doubled:
            row.error(column.letter, _("It means the same as an earlier column. Remove or rename one of them."))


def _leave_out(column: Column, layout: Layout, row: Row) -> None:
    is_fax = headings.is_fax(column.heading)
    is_other_thing = column.guess == IGNORED and not is_fax  # a postal code, say
    if is_other_thing or not column.has_numbers:
        is_worth_saying = column.cells or (column.heading and not layout.is_address_book)
        if layout.is_read and not column.guess and is_worth_saying:
            row.warn(column.letter, _("This heading is not known, so the column was not read."))
        elif is_fax and column.cells:
            row.warn(column.letter, _("Faxes and pagers are not used, so the column was not read."))
    elif column.dropped or (is_fax and not row.remarks.choices.attended):
        row.warn(column.letter, _("It looks like telephone numbers, and is left out."))
    else:
        text = _("It looks like telephone numbers, such as “%(example)s”, and is not read.")
        example = next((cell for cell in column.cells if any(map(str.isdigit, cell))), "")[:40]
        yes, no = _("Leave these numbers out"), _("Nothing is imported")
        question = row.ask(DROP, text % {"example": example}, yes, no, default=None, column=column.letter)
        column.dropped = bool(question.answer)
