"""How the outbox is written: one writer at a time, and many rows to a statement.

The statements are built here because the ORM's bulk calls slow a fan-out by more than a quarter (docs/performance.md).
"""

import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from itertools import chain
from json import dumps
from sqlite3 import SQLITE_LIMIT_VARIABLE_NUMBER
from typing import Any, TypeAlias

from django.db import connection, models, transaction

from dispatch.models import Topic

Field: TypeAlias = "models.Field[Any, Any]"

_OUTBOX_LOCK = 0x74776670
_SHARED_VALUES = 50  # parameters kept free for the columns that all rows share

# A process's threads queue here and not at the database. SQLite makes a waiting writer sleep for longer and longer,
# and PostgreSQL would hand the lock to each waiting connection of a frozen process in turn.
_turn = threading.Lock()


@contextmanager
def writing() -> Iterator[None]:
    """A transaction that has the outbox to itself, so that a claim, a withdrawal and a callback cannot cross.

    SQLite's immediate transactions already work so. Nothing waits on the network while it holds the lock.
    """
    # A caller's transaction may hold the database's lock already, and the thread that has the turn may be waiting.
    with nullcontext() if connection.in_atomic_block else _turn, transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_OUTBOX_LOCK])
        yield


def touch(topics: Iterable[str]) -> None:
    """Tell the consoles that these topics have changed."""
    Topic.objects.filter(name__in=set(topics)).update(version=models.F("version") + 1)


def insert(model: type[models.Model], rows: Sequence[Mapping[str, Any]], **shared: Any) -> None:
    """Insert rows that all have the same keys, in order."""
    if not rows:
        return
    fields = [field for field in model._meta.fields if not field.primary_key]
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    # A value that every row has, such as a long script, is sent once. One column is kept to count the rows.
    for name, values in list(columns.items())[1:]:
        if values.count(values[0]) == len(rows):
            shared[name] = columns.pop(name)[0]
    own = [field for field in fields if field.attname in columns]
    rest = [field for field in fields if field not in own]
    tail = [field.get_db_prep_save(shared.get(field.attname, field.get_default()), connection) for field in rest]
    names = ", ".join(_name(field) for field in own + rest)
    selected = ", ".join([*_typed(own), *(_cast("%s", field) for field in rest)])
    for table, values in _tables(own, [columns[field.attname] for field in own]):
        with connection.cursor() as cursor:
            cursor.execute(f"INSERT INTO {_table(model)} ({names}) SELECT {selected} FROM ({table}) v", tail + values)


def update(rows: Sequence[models.Model], names: Sequence[str]) -> None:
    """Save these fields of rows of one model."""
    if not rows:
        return
    target = _table(type(rows[0]))
    fields = [field for field in rows[0]._meta.fields if field.primary_key or field.name in names]
    assigned, selected = ", ".join(map(_name, fields[1:])), ", ".join(_typed(fields)[1:])
    for table, values in _tables(fields, [[getattr(row, field.attname) for row in rows] for field in fields]):
        with connection.cursor() as cursor:
            cursor.execute(
                f"WITH v AS ({table}) UPDATE {target} SET ({assigned}) = "
                f"(SELECT {selected} FROM v WHERE column1 = {target}.id) WHERE id IN (SELECT column1 FROM v)",
                values,
            )


def _tables(fields: Sequence[Field], columns: Sequence[list[Any]]) -> Iterator[tuple[str, list[Any]]]:
    """VALUES lists with their parameters. Row by row, SQLite would wait for the GIL and PostgreSQL for the network."""
    rows = list(zip(*map(_column, fields, columns), strict=True))
    step = len(rows)
    if connection.vendor == "sqlite":
        connection.ensure_connection()
        step = (connection.connection.getlimit(SQLITE_LIMIT_VARIABLE_NUMBER) - _SHARED_VALUES) // len(fields)
    marks = f"({', '.join(['%s'] * len(fields))})"
    for start in range(0, len(rows), step):
        some = rows[start : start + step]
        yield "VALUES " + ", ".join([marks] * len(some)), list(chain.from_iterable(some))


def _column(field: Field, values: list[Any]) -> list[Any]:
    if isinstance(field, models.JSONField):
        return [dumps(value) for value in values]
    if isinstance(field, models.DateTimeField):
        adapted = {value: connection.ops.adapt_datetimefield_value(value) for value in set(values)}
        return [adapted[value] for value in values]
    return values


def _typed(fields: Sequence[Field]) -> list[str]:
    return [_cast(f"column{number}", field) for number, field in enumerate(fields, 1)]


def _cast(value: str, field: Field) -> str:
    """PostgreSQL takes an unknown value for text. A cast to varchar(n) would cut a long text short, unseen."""
    if connection.vendor == "postgresql" and not isinstance(field, models.CharField):
        return f"{value}::{field.db_type(connection)}"
    return value


def _name(field: Field) -> str:
    return connection.ops.quote_name(str(field.column))


def _table(model: type[models.Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)
