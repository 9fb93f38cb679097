"""The backup file: a ZIP of a mark, a manifest, one JSON line for each row, and the data folder's files."""

import json
import lzma
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from datetime import datetime
from pathlib import Path, PureWindowsPath
from zipfile import BadZipFile, ZipFile

FORMAT = 1
MARK = "twfp-backup"  # the first member, so that even a truncated backup is recognised
MANIFEST = "manifest.json"
_FIRST_NAME_AT = 30  # the length of a ZIP member's header
_DAMAGE = (BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, LookupError, TypeError, ValueError)


class BackupError(Exception):
    """Its text is for the administrator."""


@dataclass
class Table:
    columns: list[str]
    rows: int


@dataclass
class Manifest:
    made_at: str
    migrations: list[list[str]]
    tables: dict[str, Table] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)

    @property
    def made(self) -> datetime:
        return datetime.fromisoformat(self.made_at)

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())

    def as_json(self) -> str:
        return json.dumps(asdict(self), indent=1)


def table_member(table: str) -> str:
    return f"tables/{table}.jsonl"


def file_member(name: str) -> str:
    return f"files/{name}"


def is_backup(path: Path) -> bool:
    with path.open("rb") as file:
        start = file.read(_FIRST_NAME_AT + len(MARK))
    return start.startswith(b"PK") and start.endswith(MARK.encode())


@contextmanager
def opened(path: Path) -> Iterator[tuple[ZipFile, Manifest]]:
    """Open a backup, after reading and checking all of it."""
    if not is_backup(path):
        raise BackupError(f"{path} is not a TWFP backup.")
    with path.open("rb") as file:
        try:
            archive = ZipFile(file)
            manifest = _check(archive)
        except _DAMAGE as error:
            raise BackupError(f"{path} is damaged or incomplete ({error}). Use another backup.") from error
        with archive:
            yield archive, manifest


def _check(archive: ZipFile) -> Manifest:
    if int(archive.read(MARK)) > FORMAT:
        raise BackupError("This backup was made by a later release. Upgrade TWFP, then restore it.")
    if member := archive.testzip():
        raise ValueError(f"{member} fails its checksum")
    stated = json.loads(archive.read(MANIFEST))
    manifest = Manifest(**stated | {"tables": {name: Table(**table) for name, table in stated["tables"].items()}})
    for name, table in manifest.tables.items():
        with archive.open(table_member(name)) as lines:
            if sum(1 for _line in lines) != table.rows:
                raise ValueError(f"{name} has the wrong number of rows")
    for name in manifest.files:
        archive.getinfo(file_member(name))
        place = PureWindowsPath(name)  # which understands both kinds of separator
        if place.anchor or ".." in place.parts:
            raise ValueError(f"{name} lies outside the data folder")
    return manifest
