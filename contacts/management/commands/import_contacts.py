import io
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.utils.translation import gettext as _

from contacts.sheets.cells import MOST_BYTES
from contacts.sheets.importing import apply_import, plan_import

ERRORS_SHOWN = 20


class Command(BaseCommand):
    help = "Import Attachments A to E from a CSV or xlsx file. If any row is wrong, nothing is changed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", help="up to 2 MB and 5,000 rows; - is standard input")
        parser.add_argument("--dry-run", action="store_true", help="show what would change, and change nothing")

    def handle(self, *args: str, file: str, dry_run: bool, **options: Any) -> None:
        try:
            with sys.stdin.buffer if file == "-" else Path(file).open("rb") as source:
                content = source.read(MOST_BYTES + 1)
        except OSError as error:
            raise CommandError(f"{file}: {error.strerror}") from None
        plan = plan_import(content) if dry_run else apply_import(content, _("Command line"))[0]
        if plan.errors:
            more = len(plan.errors) - ERRORS_SHOWN
            tail = f" {more} more errors follow." if more > 0 else ""
            raise CommandError(f"{' '.join(plan.errors[:ERRORS_SHOWN])}{tail} Nothing was changed.")
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # a console without accents must not cause an error
        for warning in plan.warnings:
            self.stderr.write(f"Warning: {warning}")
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
