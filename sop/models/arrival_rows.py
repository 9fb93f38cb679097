"""The arrival times at our forecast points, as they are stored."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from bulletins.model import Arrival


def dump(rows: Iterable[Arrival]) -> list[dict[str, Any]]:
    return [
        {"place": row.place, "time": row.time.isoformat(), "latitude": row.latitude, "longitude": row.longitude}
        for row in rows
    ]


def load(stored: Iterable[dict[str, Any]]) -> tuple[Arrival, ...]:
    return tuple(
        Arrival(row["place"], datetime.fromisoformat(row["time"]), row["latitude"], row["longitude"]) for row in stored
    )
