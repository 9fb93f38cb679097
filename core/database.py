"""A frozen process must not keep PostgreSQL's locks, so the server ends a transaction that is left idle."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, Error, connections
from django.db.backends.base.base import BaseDatabaseWrapper


def limit_idle_transactions(connection: BaseDatabaseWrapper, **_signal: object) -> None:
    _set_limit(connection, settings.IDLE_TRANSACTION_SECONDS)


@contextmanager
def without_idle_limit(alias: str = DEFAULT_DB_ALIAS) -> Iterator[None]:
    """For long work that no alert waits for, such as a backup."""
    _set_limit(connections[alias], 0)
    try:
        yield
    finally:
        with suppress(Error):  # a new connection has the limit anyway
            limit_idle_transactions(connections[alias])


def _set_limit(connection: BaseDatabaseWrapper, seconds: int) -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SET idle_in_transaction_session_timeout = %s", [seconds * 1000])
