"""Keeping the statements' pages in the public folder.

A page is final once its statement has been replaced. A bookmark in the folder says how far that has been done, so
each minute's work is the same after ten years as after one day.
"""

import json
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from django.conf import settings

from core.containment import each
from publish import folder, memory
from publish.edition import Edition, stamp
from publish.middleware import public_route
from publish.models import PublicStatement
from publish.pages import statements

CHECK_EVERY = 0.5  # seconds
BATCH = 10  # of older statements in one run, so that the newest never waits long


class Writer:
    def __init__(self) -> None:
        self._written: Edition | None = None

    def keep_current(self) -> None:
        edition, stale = memory.held.current()
        if edition is None or stale or edition is self._written:
            return
        with folder.locked("statements"):
            if edition.stamp == stamp() and _write(edition):  # if not, another process may have written newer pages
                self._written = edition


def _write(edition: Edition) -> bool:
    """Whether nothing is left to do."""
    real = PublicStatement.objects.of_sort(rehearsal=False).values_list("pk", "slug")
    newest, mark = edition.position.newest, _bookmark()
    look = [edition.public_url, *edition.position.items]
    # After a restore, the folder may hold a statement that nothing will ever replace.
    if mark.get("look") != look or (mark.get("newest") and not real.filter(slug=mark["newest"]).exists()):
        _remove_unknown(edition)
        mark = {"look": look, "final": 0}
    mark["newest"] = newest and newest.slug
    _keep(mark)
    if newest is None:
        return True
    replaced = real.filter(pk__lt=newest.pk)
    waiting = list(replaced.filter(pk__gt=mark["final"])[:BATCH])
    slugs = dict.fromkeys([newest.slug, *(slug for _pk, slug in [*replaced.order_by("-pk")[:1], *waiting])])
    try:
        each(_files(edition, slugs), lambda file: folder.keep(*file))
    finally:  # a page that could not be written has been removed, and TWFP answers for it
        _keep(mark | {"final": waiting[-1][0]} if waiting else mark)
    return len(waiting) < BATCH


def _files(edition: Edition, slugs: Iterable[str]) -> Iterable[tuple[str, folder.Drawing]]:
    for route, draw in (("statement", statements.page), ("card", statements.picture)):
        for slug in slugs:
            for language in ["", *edition.position.items]:
                yield statements.address(route, slug, language), partial(draw, edition, slug, language)


def _remove_unknown(edition: Edition) -> None:
    for address in folder.addresses(["status/s"]):
        values = route.kwargs if (route := public_route(address)) else {}
        if not edition.has_statement(values["slug"]) or values.get("language", "") not in ("", *edition.position.items):
            folder.remove([address])


def _path() -> Path:
    return settings.TWFP_PUBLIC_DIR / ".statements.json"


def _bookmark() -> dict[str, Any]:
    """With none that can be read, every page is written again."""
    with suppress(FileNotFoundError, ValueError, TypeError):
        return dict(json.loads(_path().read_bytes()))
    return {}


def _keep(mark: dict[str, Any]) -> None:
    folder.put([(f"/{_path().name}", json.dumps(mark).encode())])


writer = Writer()
