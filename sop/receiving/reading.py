"""Reading one stored submission, and filing each bulletin in it."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from time import monotonic, sleep
from typing import TypeVar

from django.db import OperationalError
from django.utils import timezone
from django.utils.translation import gettext_noop

from bulletins import model as parsed
from bulletins.reader import read
from core import head_start
from core.containment import contained
from sop.deciding import standing_order
from sop.locking import exclusive
from sop.models import Bulletin, Submission
from sop.receiving import bulky, claims
from sop.receiving.filing import file_copy

_TO_FILE = 0.2  # seconds
T = TypeVar("T")
logger = logging.getLogger(__name__)


def file_if_light(submission: Submission) -> bool:
    """File it, or else mark it as bulky and return False."""
    raw = bytes(submission.raw)
    if not _is_bulky(submission, raw):
        if submission.trusted:
            head_start.give(_TO_FILE)
        readings = _read_here(submission, raw)
        if len(readings) <= bulky.MOST_BULLETINS:
            _file(submission, readings)
            return True
    submission.bulky = True
    submission.save(update_fields=["bulky"])
    return False


def file_bulky(submission: Submission) -> None:
    raw, readings = bytes(submission.raw), None
    with contained(f"Reading submission {submission.pk} in a child process"):
        readings = bulky.read_apart(raw, trusted=submission.trusted, each_second=partial(claims.renew, submission))
    _file(submission, readings or _read_here(submission, raw))


def _is_bulky(submission: Submission, raw: bytes) -> bool:
    try:
        return bulky.at_a_glance(raw, trusted=submission.trusted) or bulky.once_unwrapped(raw)
    except Exception:  # `read` meets the same fault, and copes with it
        return len(raw) > bulky.MOST_CHARS


def _read_here(submission: Submission, raw: bytes) -> Sequence[parsed.Bulletin]:
    try:
        return read(raw)
    except Exception:
        return [_after_our_fault(submission, raw.decode(errors="replace"))]


def _after_our_fault(submission: Submission, text: str) -> parsed.Bulletin:
    """A fault of ours must not hide a bulletin from the officer."""
    logger.exception("Submission %s could not be assessed", submission.pk)
    warning = parsed.Remark(gettext_noop("The software failed while assessing this text. Read it yourself."))
    return parsed.Bulletin(text, parsed.Kind.UNREADABLE, warnings=(warning,))


def _file(submission: Submission, readings: Sequence[parsed.Bulletin]) -> None:
    alone = len(readings) == 1
    for position, reading in _paced(submission, enumerate(readings)):
        try:
            _file_once(submission, position, reading, alone=alone)
        except OperationalError:
            raise
        except Exception:
            _file_once(submission, position, _after_our_fault(submission, reading.text), alone=alone)
    if not alone:
        _consider_standing_order(submission)
        _mark_as_read(submission)


def _file_once(submission: Submission, position: int, reading: parsed.Bulletin, *, alone: bool) -> None:
    with exclusive() as country:
        if not submission.receipts.filter(position=position).exists():
            file_copy(submission, position, reading, country, alone=alone)
        if alone:
            _mark_as_read(submission)  # here, to save a commit before the first text


def _consider_standing_order(submission: Submission) -> None:
    """Only once all its bulletins are filed, because the last may be the final message."""
    threats = submission.receipts.filter(bulletin__trusted=True, bulletin__threat=parsed.Threat.THREATENED)
    for pk in _paced(submission, list(threats.values_list("bulletin", flat=True))):
        with exclusive() as country:
            bulletin = Bulletin.objects.defer("text").get(pk=pk)
            if bulletin.is_current and (event := bulletin.event) and not event.order_due:
                standing_order.consider(event, bulletin, submission, country)
                event.save()


def _mark_as_read(submission: Submission) -> None:
    Submission.objects.filter(pk=submission.pk, read_at=None).update(read_at=timezone.now())


def _paced(submission: Submission, items: Iterable[T]) -> Iterator[T]:
    """For a bulky submission, leave the lock free half of the time. SQLite keeps no queue of those who want it."""
    for item in items:
        began = monotonic()
        yield item
        if submission.bulky:
            sleep(min(monotonic() - began, 1))
            claims.renew(submission)
