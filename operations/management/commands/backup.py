from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.utils.translation import gettext as _

from accounts.commands import require_installation
from contacts.country import in_main_language
from logbook.log import record
from operations.backup.archive import BackupError
from operations.backup.saving import save


class Command(BaseCommand):
    help = "Write everything stored to one file, while the system runs. The file holds the secrets too."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: str, file: str | Path, **options: Any) -> None:
        require_installation()
        path = Path(file).resolve()
        try:
            manifest = save(path)
        except BackupError as error:
            raise CommandError(error) from error
        except OSError as error:
            raise CommandError(f"No backup was made: {error.strerror} ({error.filename or path}).") from error
        with in_main_language():
            record("backup.made", _("Backup made"), file=str(path), rows=manifest.rows)
        self.stdout.write(f"Wrote {path} (rows: {manifest.rows}, files: {len(manifest.files)}).")
        self.stdout.write("It holds passwords and keys. Keep it safe, and away from this machine.")
