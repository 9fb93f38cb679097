"""The HTML of partners' rows, cached: a fan-out redraws the board several times a second, with few rows changed."""

from collections.abc import Iterable
from typing import Any

from django.template.loader import render_to_string
from django.utils import timezone, translation

from bulletins.model import Mode
from dispatch.models import Notification
from dispatch.wording.marking import marked

_MOST_KEPT = 500
_drawn: dict[str, str] = {}


def render_rows(release: Any, rows: Iterable[Notification], *, may_act: bool, back: str) -> list[str]:
    """`release` comes from `board.summed`. The first row that the officer must call shows the script to read out."""
    rows = list(rows)
    to_call = next((row for row in rows if row.needs_officer), None)
    shared = {"is_practice": release.mode == Mode.PRACTICE, "tried": release.tried, "may_act": may_act, "back": back}
    return [
        _render(row, shared | {"script": marked(row.full, release.mode, row.language) if row == to_call else ""})
        for row in rows
    ]


def _render(row: Notification, context: dict[str, Any]) -> str:
    values = [_values(row), *map(_values, row.latest_deliveries + row.latest_extras)]
    viewer = (translation.get_language(), timezone.get_current_timezone_name(), timezone.localdate())
    key = repr((values, context, viewer))
    if (html := _drawn.get(key)) is None:
        if len(_drawn) >= _MOST_KEPT:
            _drawn.clear()
        html = _drawn[key] = render_to_string("dispatch/_row.html", context | {"row": row})
    return html


def _values(stored: object) -> list[object]:
    """Every loaded column, so that the cache key covers whatever the template shows."""
    return [value for name, value in vars(stored).items() if not name.startswith(("_", "latest_"))]
