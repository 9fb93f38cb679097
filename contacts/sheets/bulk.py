"""Writing many rows in two steps, so that the slow one needs no lock.

The ORM's bulk calls convert each value inside their transaction, which for the largest import takes most of a second.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from sqlite3 import SQLITE_LIMIT_VARIABLE_NUMBER
from typing import Any

from django.db import connections, models


class Rows:
    """Records of one model, converted for the database."""

    def __init__(self, model: type[models.Model], records: Iterable[models.Model]) -> None:
        self.database: Any = connections["default"]
        self.table = self.database.ops.quote_name(model._meta.db_table)
        self.records = list(records)
        self.columns: dict[str, Sequence[object]] = {
            str(field.column): [
                field.get_db_prep_save(field.pre_save(record, add=record.pk is None), self.database)
                for record in self.records
            ]
            for field in model._meta.concrete_fields
            if not field.primary_key
        }

    def insert(self, **late: Sequence[object]) -> None:
        """Give each record its key. `late` has the columns that were not known before, such as other rows' keys."""
        keys: list[int] = []
        with self.database.cursor() as cursor:
            for sql, values, count in self._statements(self.columns | late):
                if self.database.vendor == "sqlite":  # its keys are consecutive, and each row fetched waits for the GIL
                    cursor.execute(sql, values)
                    keys += range(cursor.lastrowid - count + 1, cursor.lastrowid + 1)
                else:
                    cursor.execute(f"{sql} RETURNING id", values)
                    keys += (key for (key,) in cursor.fetchall())
        for record, key in zip(self.records, keys, strict=True):
            record.pk, record._state.adding = key, False

    def update(self) -> None:
        assigned = ", ".join(f"{name} = excluded.{name}" for name in map(self.database.ops.quote_name, self.columns))
        with self.database.cursor() as cursor:
            for sql, values, _count in self._statements(self.columns | {"id": [record.pk for record in self.records]}):
                cursor.execute(f"{sql} ON CONFLICT (id) DO UPDATE SET {assigned}", values)

    def _statements(self, columns: Mapping[str, Sequence[object]]) -> Iterator[tuple[str, list[object], int]]:
        rows, most_values = list(zip(*columns.values(), strict=True)), 30_000
        if self.database.vendor == "sqlite":
            most_values = min(most_values, self.database.connection.getlimit(SQLITE_LIMIT_VARIABLE_NUMBER))
        names, marks = ", ".join(map(self.database.ops.quote_name, columns)), f"({', '.join(['%s'] * len(columns))})"
        step = most_values // len(columns)
        for start in range(0, len(rows), step):
            some = rows[start : start + step]
            sql = f"INSERT INTO {self.table} ({names}) VALUES {', '.join([marks] * len(some))}"
            yield sql, list(chain.from_iterable(some)), len(some)
