"""Putting a backup back. The database changes in one transaction, so a failure leaves it as it was."""

import os
import shutil
import tempfile
import time
from importlib import import_module
from pathlib import Path
from zipfile import ZipFile

from django.apps import apps
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import DatabaseError, connection, transaction
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone
from django.utils.module_loading import module_has_submodule
from django.utils.translation import gettext as _

from accounts.commands import has_country
from contacts.country import in_main_language
from core import workers
from core.database import without_idle_limit
from logbook import guard
from logbook.log import record
from operations.backup import archive, tables
from operations.backup.archive import BackupError, Manifest
from operations.backup.saving import save


def restore(path: Path, replace: bool = False) -> tuple[Manifest, Path | None]:
    """Returns the backup's manifest, and where the data that it replaced was saved."""
    home = settings.TWFP_HOME
    with archive.opened(path) as (zipped, manifest), tempfile.TemporaryDirectory(dir=home, prefix=".") as staging:
        migrations = tables.in_order({tuple(name) for name in manifest.migrations})
        in_use = has_country()
        if in_use and not replace:
            raise BackupError("This installation already holds data. To replace all of it, add --replace.")
        if _worker_is_running():
            raise BackupError("TWFP is running. Stop `twfp serve` and every `twfp worker`, then restore.")
        staged = _unpack(zipped, manifest, Path(staging))
        kept = _keep_present_data() if in_use else None
        # SQLite can change its tables inside a transaction only if the checks were switched off before it.
        with without_idle_limit(), connection.constraint_checks_disabled(), transaction.atomic():
            _drop_tables()
            _migrate(migrations)
            _fill(zipped, manifest, tables.models_after(migrations))
            _migrate()
            never_resend()
            with in_main_language():
                summary = _("Restored from the backup made at %(time)s UTC") % {
                    "time": f"{manifest.made:%Y-%m-%d %H:%M}"
                }
            record("backup.restored", summary, file=path.name)
        for file, name in staged.items():
            (home / name).parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            os.replace(file, home / name)
    return manifest, kept


def _worker_is_running() -> bool:
    """A worker that has just stopped still has a recent heartbeat, so this waits to see whether another comes."""
    if "core_workerrun" not in connection.introspection.table_names() or not workers.alive(within=workers.BREAK):
        return False
    seen = workers.last_seen()
    time.sleep(3 * workers.BEAT_SECONDS)
    return workers.last_seen() != seen


def _unpack(zipped: ZipFile, manifest: Manifest, folder: Path) -> dict[Path, str]:
    staged = {folder / str(number): name for number, name in enumerate(manifest.files)}
    for file, name in staged.items():
        file.touch(mode=0o600)
        with zipped.open(archive.file_member(name)) as member, file.open("wb") as copy:
            shutil.copyfileobj(member, copy)
    return staged


def _keep_present_data() -> Path:
    path = settings.TWFP_HOME / f"before-restore-{timezone.now():%Y%m%d-%H%M%S}.twfp"
    try:
        save(path)
    except (BackupError, DatabaseError) as error:
        advice = "Restore into an empty TWFP_HOME or database instead."
        raise BackupError(f"The present data cannot be saved first, so it is left alone. {error} {advice}") from error
    return path


def _drop_tables() -> None:
    ours = (*(f"{app.label}_" for app in apps.get_app_configs()), "django_")
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            if table.startswith(ours):
                cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)}{cascade}")


def _migrate(only: list[Migration] | None = None) -> None:
    MigrationRecorder(connection).ensure_schema()
    executor = MigrationExecutor(connection, _run_deferred_checks)
    leaves = executor.loader.graph.leaf_nodes()
    executor.migrate(leaves, [step for step in executor.migration_plan(leaves) if only is None or step[0] in only])


def _run_deferred_checks(action: str, *_progress: object) -> None:
    """All migrations share one transaction here, and PostgreSQL will not alter a table with checks pending."""
    if action == "apply_start" and connection.vendor == "postgresql":
        connection.check_constraints()


def _fill(zipped: ZipFile, manifest: Manifest, models: dict[str, tables.Model]) -> None:
    if strays := (set(models) - tables.PASSING) ^ (set(manifest.tables) - tables.PASSING):
        raise BackupError(f"The backup's tables are not those of its migrations: {', '.join(sorted(strays))}.")
    connection.check_constraints()  # PostgreSQL will not truncate a table with deferred checks pending
    with guard.lifted(connection):  # rows that a migration made are in the backup too
        connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), list(models)))
    for name, table in manifest.tables.items():
        try:
            with zipped.open(archive.table_member(name)) as lines:
                tables.load(models[name], table.columns, lines)
        except (DatabaseError, ValidationError, ValueError, TypeError) as error:
            raise BackupError(f"The table {name} cannot be restored, so nothing was changed: {error}") from error
    connection.check_constraints()
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)


def never_resend() -> None:
    """Each app that keeps deadlines has a `restore.never_resend`."""
    for app in apps.get_app_configs():
        if module_has_submodule(app.module, "restore"):
            import_module(f"{app.name}.restore").never_resend()
