"""The added languages that this process holds, so that gettext never touches the database.

Every change gives the country's row a new stamp, and `follow` is called whenever that row is read. So whoever has read
the country has wording at least as new, and nothing more is asked of the database until something changes.
"""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.apps import apps
from django.utils import translation
from django.utils.translation import trans_real

from contacts.languages.catalogue import Catalogue

logger = logging.getLogger(__name__)

# Django has no public way to supply a language's translation object, or to activate one.
_django: Any = trans_real
_held: tuple[str, Mapping[str, Catalogue]] = ("", {})


def added() -> Mapping[str, Catalogue]:
    return _held[1]


def catalogue(code: str) -> Catalogue | None:
    """The active one if it is this language's, so that one message never draws on two editions."""
    active = _django.catalog()
    return active if isinstance(active, Catalogue) and active.code == code else added().get(code)


def follow(stamp: str) -> None:
    global _held
    if stamp == _held[0]:
        return
    try:
        rows = apps.get_model("contacts", "Language").objects.all() if stamp else ()
        found = {row.code: row.catalogue() for row in rows}
    except Exception:
        logger.exception("The added languages could not be read, so the wording from before stays in use")
        return
    for gone in added().keys() - found.keys():
        _django._translations.pop(gone, None)
    _django._translations.update(found)
    _held = stamp, found


@contextmanager
def trying(trial: Catalogue) -> Iterator[None]:
    """Activate wording that is not in use, in this thread only, to show the Director how it would read."""
    with translation.override(trial.fallback):
        _django._active.value = trial
        yield
