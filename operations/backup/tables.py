"""The tables as they stood after a given set of migrations, and their rows as JSON that either database can take."""

import json
from base64 import b64encode
from collections.abc import Collection, Iterable, Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import islice
from typing import Any
from uuid import UUID

from django.db import connection, models
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.state import ProjectState
from django.utils.duration import duration_iso_string

from operations.backup.archive import BackupError

Model = type[models.Model]

# Tables that matter only on the machine that wrote them: sessions, failed tries, posts, worker runs and probes.
PASSING = {
    *("django_session", "accounts_attempt", "accounts_lastpost", "accounts_turn"),
    *("core_workerrun", "operations_probe"),
    *("hazard_spread", "hazard_zonetimes"),  # a worker makes these again
    *("hazard_kmzreading", "hazard_kmzpicture"),  # read again from the centre's files
    "hazard_readings",  # and fetches these
    "publish_pushbatch",  # a restored copy sends nothing again
}
BATCH = 100  # small, because a row may hold a 10 MB bulletin


def in_order(names: Collection[tuple[str, ...]]) -> list[Migration]:
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    if unknown := sorted(set(names) - set(graph.nodes)):
        raise BackupError(f"The data is from a later release (migration {'.'.join(unknown[0])}). Upgrade TWFP first.")
    plan = executor.migration_plan(graph.leaf_nodes(), clean_start=True)
    return [migration for migration, _backwards in plan if (migration.app_label, migration.name) in names]


def models_after(migrations: Iterable[Migration]) -> dict[str, Model]:
    """The models as of these migrations, by table name. The current models may not fit another version's data."""
    state = ProjectState()
    for migration in migrations:
        state = migration.mutate_state(state, preserve=False)
    every = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in every if model._meta.managed and not model._meta.proxy}


def columns(model: Model) -> dict[str, models.Field]:
    return {field.attname: field for field in model._meta.local_concrete_fields}


def _as_json(value: object) -> str:
    """Unlike Django's encoder, this keeps microseconds."""
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    if isinstance(value, Decimal | UUID):
        return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}")


def dump(model: Model) -> Iterator[bytes]:
    for row in model._base_manager.order_by("pk").values_list(*columns(model)).iterator(BATCH):
        yield json.dumps(row, default=_as_json).encode() + b"\n"


def load(model: Model, names: list[str], lines: Iterator[bytes]) -> None:
    fields = columns(model)
    if set(names) != set(fields):
        raise ValueError("its columns are not those of its migrations")
    for field in fields.values():
        if isinstance(field, models.DateField | models.TimeField):
            field.auto_now = field.auto_now_add = False  # keep the stored times; the model is our own copy
    while batch := list(islice(lines, BATCH)):
        model._base_manager.bulk_create(
            model(**{name: _from_json(fields[name], value) for name, value in zip(names, row, strict=True)})
            for row in map(json.loads, batch)
        )


def _from_json(field: models.Field, value: Any) -> Any:
    if value is None:
        return models.Value(None, field) if isinstance(field, models.JSONField) and not field.null else None
    return field.to_python(_without_nul(value) if connection.vendor == "postgresql" else value)


def _without_nul(value: Any) -> Any:
    """SQLite stores NUL in text, and PostgreSQL cannot."""
    if isinstance(value, str):
        return value.replace("\0", "\N{REPLACEMENT CHARACTER}")
    if isinstance(value, list):
        return [_without_nul(item) for item in value]
    if isinstance(value, dict):
        return {_without_nul(key): _without_nul(item) for key, item in value.items()}
    return value
