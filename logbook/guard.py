"""The triggers by which the database itself keeps the log append-only."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db.backends.base.base import BaseDatabaseWrapper

_SQLITE_TRIGGERS = {
    "update": "BEFORE UPDATE ON logbook_entry",
    "delete": "BEFORE DELETE ON logbook_entry",
    # INSERT OR REPLACE removes a row without firing the trigger above.
    "replace": "BEFORE INSERT ON logbook_entry WHEN EXISTS (SELECT 1 FROM logbook_entry WHERE id = NEW.id)",
}
_INSTALL = {
    "sqlite": [
        f"CREATE TRIGGER IF NOT EXISTS logbook_no_{verb} {when} "
        "BEGIN SELECT RAISE(ABORT, 'the log is append-only'); END"
        for verb, when in _SQLITE_TRIGGERS.items()
    ],
    "postgresql": [
        "CREATE OR REPLACE FUNCTION logbook_refuse() RETURNS trigger LANGUAGE plpgsql AS "
        "$$ BEGIN RAISE EXCEPTION 'the log is append-only' USING ERRCODE = 'restrict_violation'; END $$",
        "CREATE TRIGGER logbook_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON logbook_entry "
        "FOR EACH STATEMENT EXECUTE FUNCTION logbook_refuse()",
    ],
}
_REMOVE = {
    "sqlite": [f"DROP TRIGGER IF EXISTS logbook_no_{verb}" for verb in _SQLITE_TRIGGERS],
    "postgresql": ["DROP TRIGGER IF EXISTS logbook_append_only ON logbook_entry"],
}


def _run(statements: dict[str, list[str]], connection: BaseDatabaseWrapper) -> None:
    with connection.cursor() as cursor:
        for statement in statements[connection.vendor]:
            cursor.execute(statement)


def install(connection: BaseDatabaseWrapper) -> None:
    _run(_INSTALL, connection)


@contextmanager
def lifted(connection: BaseDatabaseWrapper) -> Iterator[None]:
    """Remove the triggers temporarily, for replacing the whole database as a restore does."""
    _run(_REMOVE, connection)
    try:
        yield
    finally:
        if not connection.needs_rollback:  # a rollback brings the triggers back by itself
            install(connection)
