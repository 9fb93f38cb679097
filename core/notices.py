"""Faults that every console shows, such as a dead worker or a route that has gone quiet."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Notice:
    text: str
    url: str = ""  # the page where it can be fixed
    grave: bool = False  # warnings cannot be received or sent
    for_all_staff: bool = False  # show the link to all staff, not only the Director


_sources: list[Callable[[], Iterable[Notice]]] = []


def register(source: Callable[[], Iterable[Notice]]) -> None:
    """Add a source of notices, from the app's `AppConfig.ready`. It runs every few seconds, so it must be cheap."""
    if source not in _sources:
        _sources.append(source)


def current() -> list[Notice]:
    return sorted((notice for source in _sources for notice in source()), key=lambda notice: not notice.grave)
