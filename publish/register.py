"""Knowing every row of a table that only grows, without reading years of them each minute."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Model

NEWEST = 100

Row = tuple[Any, ...]


@dataclass(frozen=True)
class Rows:
    every: set[Row]  # the same set as last time, unless the whole table has been read again
    newest: list[Row]  # newest first


class Register:
    def __init__(self, model: type[Model], *fields: str) -> None:
        self._rows = model._default_manager.order_by("-pk").values_list(*fields)
        self._last = Rows(set(), [])

    def read(self) -> Rows:
        last, newest = self._last, list(self._rows[:NEWEST])
        if len(newest) < NEWEST:
            every = set(newest)
        elif last.newest and last.newest[0] in newest and newest[-1] in last.every:
            every = last.every
            every.update(newest)
        else:  # the first reading, or a backup has been restored
            every = set(self._rows.all())
        self._last = Rows(every, newest)
        return self._last
