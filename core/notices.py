"""Faults that every console shows, such as a dead worker or a route that has gone quiet."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Notice:
    text: str
    url: str = ""  # the page where it can be fixed
    grave: bool = False  # warnings cannot be received or sent
    for_all_staff: bool = False  # show the link to all staff, not only the Director
    with_call_list: bool = False  # link to the partners' numbers
    html: str = ""  # shown below the text
    template: str = ""  # draws the whole strip in place of the text, from `about`
    about: object = field(default=None, compare=False)


_sources: list[Callable[[], Iterable[Notice]]] = []


def register(source: Callable[[], Iterable[Notice]]) -> None:
    """Add a source of notices, from the app's `AppConfig.ready`. It runs every few seconds, so it must be cheap."""
    if source not in _sources:
        _sources.append(source)


def current() -> list[Notice]:
    """Gravest first. A source that fails hides no other, and does not break the page."""
    found: list[Notice] = []
    for source in _sources:
        try:
            found.extend(source())
        except Exception:
            logger.exception("The notices of %s could not be read", source.__module__)
            found.append(
                Notice(_("A check of the system failed, so a fault may not show here. Tell the administrator."))
            )
    return sorted(dict.fromkeys(found), key=lambda notice: not notice.grave)
