"""PTWC's table of forecast statistics for coastal polygons, which comes with a forecast by e-mail."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime

from bulletins.places import terms
from bulletins.territories import Territory
from bulletins.text import clean, decode, fold

_TITLE = re.compile(r"FORECAST\s+STATISTICS|REGION_NAME", re.IGNORECASE)
_RUN = re.compile(r"RUN\s+ID\s+(\w+)", re.IGNORECASE)
_ORIGIN = re.compile(r"ORIGIN:\s+(\d\d/\d\d/\d{4})\s+(\d\d:\d\d:\d\d)", re.IGNORECASE)
_ROW = re.compile(
    r"^[ \t]*+([^\W\d][^\d\t\n]{1,80}?)((?:[ \t]++(?:\d{1,3}\.\d{0,3}|\d{1,3}(?=[ \t]))){4,8})[ \t]++(\d{1,6})$",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Heights:
    """Metres above the tide, over a polygon's forecast points."""

    maximum: float
    mean: float
    median: float
    deviation: float


@dataclass(frozen=True)
class PolygonRow:
    region: str
    territories: tuple[str, ...]
    coastal: Heights | None  # both None if the row has lost figures, since its columns are then ambiguous
    offshore: Heights | None
    points: int


@dataclass(frozen=True)
class PolygonTable:
    run_id: str | None
    origin: datetime | None
    rows: tuple[PolygonRow, ...]


def read_polygons(data: bytes) -> PolygonTable | None:
    """None for anything that is not such a table."""
    text = clean(decode(data))
    rows = tuple(map(_row, _ROW.finditer(text))) if _TITLE.search(text) else ()
    run = _RUN.search(text)
    return PolygonTable(run[1] if run else None, _origin(text), rows) if rows else None


def rows_for(table: PolygonTable | None, territory: Territory) -> list[PolygonRow]:
    """Our rows, highest waves first."""
    ours = [row for row in table.rows if territory.code in row.territories] if table else []
    return sorted(ours, key=lambda row: -row.coastal.maximum if row.coastal else 0)


def _row(found: re.Match[str]) -> PolygonRow:
    region = found[1].replace("_", " ").strip()
    codes = tuple(dict.fromkeys(code for term in terms(fold(region)) for code in term.codes or ()))
    figures = [float(figure) for figure in found[2].split()]
    if len(figures) < 8:
        return PolygonRow(region, codes, None, None, int(found[3]))
    return PolygonRow(region, codes, Heights(*figures[:4]), Heights(*figures[4:]), int(found[3]))


def _origin(text: str) -> datetime | None:
    found = _ORIGIN.search(text)
    try:
        return datetime.strptime(f"{found[1]} {found[2]}", "%m/%d/%Y %H:%M:%S").replace(tzinfo=UTC) if found else None
    except ValueError:
        return None
