import io
import sys
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.utils.translation import gettext as _

from contacts.country import in_main_language
from contacts.sheets.cells import MOST_BYTES
from contacts.sheets.choices import KINDS, SKIP, Choices
from contacts.sheets.columns import MEANINGS
from contacts.sheets.importing import apply_import, plan_import
from contacts.sheets.plans import Plan
from contacts.text import folded

ERRORS_SHOWN = 100


class Command(BaseCommand):
    help = "Import Attachments A to E from a CSV or xlsx file. If any row is wrong, nothing is changed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="up to 2 MB and 5,000 rows; - is standard input")
        parser.add_argument("--dry-run", action="store_true", help="show what would change, and change nothing")
        parser.add_argument(
            "--attachment",
            action="append",
            type=_attachment,
            metavar="[SHEET=]LETTER",
            help=f"for rows that give none: A to E, or {SKIP} to leave a sheet out",
        )
        parser.add_argument(
            "--column",
            action="append",
            type=_column,
            metavar="HEADING=MEANING",
            help=f"#C names the third column. The meanings are {', '.join(MEANINGS)}",
        )
        for answer in ("yes", "no"):
            parser.add_argument(
                f"--{answer}",
                action="append",
                metavar="QUESTION",
                help=f"answer one question, such as text:4, or all of a kind: {', '.join(KINDS)}",
            )

    def handle(self, *args: str, file: str, dry_run: bool, **options: Any) -> None:
        try:
            with sys.stdin.buffer if file == "-" else Path(file).open("rb") as source:
                content = source.read(MOST_BYTES + 1)
        except OSError as error:
            raise CommandError(f"{file}: {error.strerror}") from None
        answers = dict.fromkeys(options.get("yes") or (), True) | dict.fromkeys(options.get("no") or (), False)
        choices = Choices(dict(options.get("column") or ()), dict(options.get("attachment") or ()), answers)
        with in_main_language():
            by = _("Command line")
        plan = plan_import(content, choices) if dry_run else apply_import(content, by, None, choices)[0]
        if plan.errors:
            raise CommandError(_refusal(plan))
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # a console without accents must not cause an error
        for warning in plan.warnings:
            self.stderr.write(f"Warning: {warning}")
        for question in plan.questions:
            given, other, result = ("yes", "no", question.yes) if question.answer else ("no", "yes", question.no)
            change = (
                "" if {question.key, question.kind} & set(answers) else f" To change that: --{other} {question.key}"
            )
            self.stderr.write(f"Warning: {question.text} Taken as {given}: {result}.{change}")
        for verb, items in (("add", plan.added), ("change", plan.changed)):
            for item in items:
                details = "; ".join(
                    f"{change.label}: {change.after}" + (f" (was {change.before})" if verb == "change" else "")
                    for change in item.details()
                )
                self.stdout.write(
                    f"{'bring back' if item.returning else verb} {item.attachment} {item.record}. {details}"
                )
        self.stdout.write(f"Dry run, so nothing was saved: {plan.summary}" if dry_run else plan.summary)


def _attachment(text: str) -> tuple[str, str]:
    sheet, _equals, letter = text.rpartition("=")
    if letter.upper() not in (*"ABCDE", SKIP.upper()):
        raise ArgumentTypeError(f"{letter!r} is not A, B, C, D, E or {SKIP}")
    return folded(sheet), SKIP if letter.lower() == SKIP else letter.upper()


def _column(text: str) -> tuple[str, str]:
    heading, _equals, meaning = text.rpartition("=")
    if not heading or meaning not in MEANINGS:
        raise ArgumentTypeError(f"write HEADING=MEANING, where the meaning is one of {', '.join(MEANINGS)}")
    is_letter = heading[0] == "#" and heading[1:].isalpha() and len(heading) <= 3
    return heading.lower() if is_letter else folded(heading), meaning


def _refusal(plan: Plan) -> str:
    """One error to a line, and then the flags that stand for the preview's choices."""
    hints = {
        question.text: f" Read it with --column HEADING=phone, or leave it out with --yes {question.key}."
        for question in plan.questions
    }
    lines = [error + hints.get(error, "") for error in plan.errors[:ERRORS_SHOWN]]
    if (more := len(plan.errors) - ERRORS_SHOWN) > 0:
        lines.append(f"{more} more errors follow.")
    layouts = [layout for layout in plan.layouts if layout.attachment != SKIP]
    if any(not (layout.attachment or layout.has("attachment")) for layout in layouts):
        lines.append("Give the attachment with --attachment LETTER.")
    if any(not (layout.is_read and layout.has("organisation")) for layout in layouts):
        lines.append("Say what a column holds with --column HEADING=MEANING, such as --column Place=organisation.")
    return (" " if len(lines) == 1 else "\n").join([*lines, "Nothing was changed."])
