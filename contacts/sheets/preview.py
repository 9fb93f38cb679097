"""The choices that the preview page offers, and reading them back from its form."""

import hashlib
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from contacts.models import Attachment
from contacts.sheets.choices import DROP, KINDS, RENAMED, REPLACES, SKIP, TEXT, Choices, Question
from contacts.sheets.columns import MEANINGS, Column, Layout
from contacts.sheets.headings import IGNORED
from contacts.sheets.plans import Plan

# Together, well under the limit on a form's fields.
MOST_COLUMNS_SHOWN = 1000
MOST_OF_A_KIND = 100


def choices_in(form: Mapping[str, Any]) -> Choices:
    """A form with no `shown` is from a program that knows of no choices."""
    choices = Choices(attended="shown" in form)
    for name, value in form.items():
        kind, _dash, key = name.partition("-")
        if kind == "column" and value in MEANINGS:
            choices.columns[key] = value
        elif kind == "attachment" and value in ("", *"ABCDE", SKIP):
            choices.attachments[key] = value
        elif kind == "answer" and value in ("yes", "no"):
            choices.answers[key] = value == "yes"
    return choices


def digest(plan: Plan) -> str:
    """Of the choices as they stand, to tell a changed choice from a changed directory."""
    reading = [(layout.attachment, [column.meaning for column in layout.columns]) for layout in plan.layouts]
    answers = [question.key for question in plan.questions if question.answer]
    return hashlib.sha256(repr((reading, answers)).encode()).hexdigest()


def context(plan: Plan) -> dict[str, Any]:
    letters = sorted([*Attachment.choices, ("B", _("Vulnerable areas"))])
    return {
        "abroad": [warning for warning in plan.warnings if getattr(warning, "abroad", False)],
        "warnings": [warning for warning in plan.warnings if not getattr(warning, "abroad", False)],
        "tables": _tables(plan.layouts),
        "meanings": [(meaning, str(label)) for meaning, label in MEANINGS.items()],
        "attachments": [*((key, f"{key}. {title}") for key, title in letters), (SKIP, _("Leave this table out"))],
        "questions": [question for kind in KINDS for question in _questions(plan, kind)],
        "shown": digest(plan),
    }


def _tables(layouts: list[Layout]) -> list[tuple[Layout, list[Column], bool]]:
    """Each with the columns that are worth showing, and whether it has one for the attachment."""
    tables, room = [], MOST_COLUMNS_SHOWN
    for layout in layouts:
        shown = [
            column
            for column in layout.columns
            if column.cells or column.is_changed or (column.meaning != IGNORED and not layout.is_address_book)
        ]
        if (room := room - len(shown) - 1) < 0:
            break
        tables.append((layout, shown, layout.has("attachment")))
    return tables


def _questions(plan: Plan, kind: str) -> list[Question]:
    """The first of a kind one by one, and one answer for all the rest."""
    questions = [question for question in plan.questions if question.kind == kind]
    if len(questions) <= MOST_OF_A_KIND:
        return questions
    text = {
        DROP: _("More columns look like telephone numbers, and are not read: %(count)d."),
        TEXT: _("More numbers may be mobiles: %(count)d. Send texts to them all?"),
        RENAMED: _("More rows may be listed partners under a new name: %(count)d. Rename them all?"),
        REPLACES: _("More rows may take the place of a listed contact: %(count)d. Replace them all?"),
    }[kind] % {"count": len(questions) - MOST_OF_A_KIND}
    yes = questions[0].yes if kind == DROP else _("All of them")
    rest = Question(kind, text, yes, _("None of them"), plan.choices.answers.get(kind), needs_yes=kind == DROP)
    return [*questions[:MOST_OF_A_KIND], rest]
