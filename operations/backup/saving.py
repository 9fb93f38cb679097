"""Writing a backup."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from core.database import without_idle_limit
from operations.backup import archive, tables
from operations.backup.archive import BackupError, Manifest, Table

NOT_STORED = (".db", ".db-wal", ".db-shm", "-journal", ".lock", ".part")


def save(path: Path) -> Manifest:
    """An earlier backup at `path` stays until the new one is whole, on the disk and checked."""
    if not path.parent.is_dir():
        raise BackupError(f"There is no folder {path.parent}.")
    if path.exists() and (not path.is_file() or (path.stat().st_size and not archive.is_backup(path))):
        raise BackupError(f"{path} exists and is not a backup, so it is left alone. Give another file name.")
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f"{path.name}.", suffix=".part")  # mode 600
    try:
        with open(handle, "wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED) as zipped:
                _write(zipped)
            file.flush()
            os.fsync(file)
        with archive.opened(Path(draft)) as (_zipped, manifest):
            pass
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)
    return manifest


def _write(zipped: ZipFile) -> None:
    zipped.writestr(archive.MARK, str(archive.FORMAT))
    with snapshot():
        applied = MigrationRecorder(connection).applied_migrations()
        manifest = Manifest(timezone.now().isoformat(), sorted(map(list, applied)))
        for name, model in tables.models_after(tables.in_order(applied)).items():
            if name in tables.PASSING:
                continue
            manifest.tables[name] = table = Table(list(tables.columns(model)), 0)
            with zipped.open(archive.table_member(name), "w", force_zip64=True) as member:
                for line in tables.dump(model):
                    member.write(line)
                    table.rows += 1
    for path in _stored_files():
        name = path.relative_to(settings.TWFP_HOME).as_posix()
        with suppress(FileNotFoundError), path.open("rb") as file:
            if not archive.is_backup(path):
                with zipped.open(archive.file_member(name), "w", force_zip64=True) as member:
                    shutil.copyfileobj(file, member)
                manifest.files.append(name)
    zipped.writestr(archive.MANIFEST, manifest.as_json())


@contextmanager
def snapshot() -> Iterator[None]:
    """Reads inside it see one moment, and writers carry on."""
    if connection.vendor == "postgresql":
        with without_idle_limit(), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
        return
    sqlite: Any = connection
    sqlite.ensure_connection()
    usual, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"  # IMMEDIATE would take the write lock
    try:
        with transaction.atomic():
            yield
    finally:
        sqlite.transaction_mode = usual


def _stored_files() -> Iterator[Path]:
    """The data folder, without the database, the demo, the public site and what is hidden."""
    database = str(connection.settings_dict["NAME"])
    public = {settings.TWFP_PUBLIC_DIR / "status", settings.TWFP_PUBLIC_DIR / "cap"}
    for top in sorted(settings.TWFP_HOME.iterdir()):
        if top.name in ("demo", "lost+found") or top.name.startswith("."):
            continue
        for path in [top, *sorted(top.rglob("*"))]:
            is_database = str(path) in (database, f"{database}-wal", f"{database}-shm")
            if is_database or path.name.endswith(NOT_STORED) or not public.isdisjoint(path.parents):
                continue
            if path.is_file():
                yield path
