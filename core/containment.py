"""Keeping one failure from stopping other work."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from typing import TypeVar

from django.db import connection, transaction

T = TypeVar("T")
logger = logging.getLogger(__name__)


def each(items: Iterable[T], act: Callable[[T], object]) -> None:
    """Call `act` on every item, and only then raise if any failed, so that a periodic job still counts as failing.

    One failure is raised as it is, and several as an `ExceptionGroup`. Nothing is rolled back: `act` has its own
    transaction if it needs one.
    """
    errors = []
    for item in items:
        try:
            act(item)
        except Exception as error:
            error.add_note(f"It failed on {type(item).__name__} {getattr(item, 'pk', item)}")
            errors.append(error)
    if errors:
        raise errors[0] if len(errors) == 1 else ExceptionGroup("Several items failed", errors)


def in_turn(*steps: Callable[[], object]) -> None:
    """`each`, for the steps of a job."""
    each(steps, lambda step: step())


@contextmanager
def contained(what: str) -> Iterator[None]:
    """Log a failure of the block as "`what` failed", and go on. A surrounding transaction stays usable."""
    try:
        # A savepoint, but no new transaction, because beginning one takes SQLite's write lock.
        with transaction.atomic() if connection.in_atomic_block else nullcontext():
            yield
    except Exception:
        logger.exception("%s failed", what)
