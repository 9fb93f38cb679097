"""The way in for every bulletin: store it, then read it."""

import logging
from collections.abc import Sequence
from datetime import timedelta

from django.db import OperationalError
from django.utils import timezone
from django.utils.translation import gettext_noop

from bulletins import model as parsed
from bulletins.model import REHEARSALS
from bulletins.reader import read
from contacts.models import Staff
from sop import standing_order
from sop.filing import file_copy
from sop.locking import exclusive
from sop.models import Receipt, Submission

logger = logging.getLogger(__name__)


def receive(data: bytes, *, route: str, trusted: bool, by: Staff | None = None, origin: str = "") -> list[Receipt]:
    """Store and file what came, and give one receipt for each bulletin in it.

    Pass `by` when a person brought it, so that it fires no standing order. Do not call this inside a transaction:
    the bytes must be safe before they are read.
    """
    return _read_now(store(data, route=route, trusted=trusted, by=by, origin=origin))


def receive_rehearsal(
    data: bytes, *, mode: str, scope: str, route: str = "exercise", shift: timedelta = timedelta()
) -> list[Receipt]:
    """A scenario's message. It takes `mode` whatever it says, and all that share a `scope` are one event."""
    if mode not in REHEARSALS or not scope:
        raise ValueError("A rehearsal needs a rehearsal's mode and a scope.")
    return _read_now(
        Submission.objects.create(raw=data, route=route, trusted=True, rehearsal=mode, scope=scope, shift=shift)
    )


def store(data: bytes, *, route: str, trusted: bool, by: Staff | None = None, origin: str = "") -> Submission:
    """Keep the bytes for `read_waiting`. A route with a backlog stores all of it in one transaction first."""
    origin = origin.replace("\0", "").encode(errors="replace").decode()[:300]
    return Submission.objects.create(raw=data, route=route[:60], trusted=trusted, by=by, origin=origin)


def read_waiting() -> None:
    """Read whatever is stored and unread, and only then act on the standing order: a final message may be waiting."""
    file_waiting()
    standing_order.act()


def file_waiting() -> None:
    for pk in list(Submission.objects.filter(read_at=None).values_list("pk", flat=True)):
        try:
            _read(Submission.objects.get(pk=pk))
        except Exception:
            logger.exception("Submission %s could not be filed, and will be tried again", pk)


def _read_now(submission: Submission) -> list[Receipt]:
    _read(submission)
    read_waiting()
    return list(submission.receipts.select_related("bulletin__event"))


def _read(submission: Submission) -> None:
    for position, reading in enumerate(_readings(submission)):
        try:
            _file_once(submission, position, reading)
        except OperationalError:
            raise
        except Exception:
            _file_once(submission, position, _after_our_fault(submission, reading.text))
    Submission.objects.filter(pk=submission.pk, read_at=None).update(read_at=timezone.now())


def _readings(submission: Submission) -> Sequence[parsed.Bulletin]:
    raw = bytes(submission.raw)
    try:
        return read(raw)
    except Exception:
        return [_after_our_fault(submission, raw.decode(errors="replace"))]


def _after_our_fault(submission: Submission, text: str) -> parsed.Bulletin:
    """A fault of ours must not hide a bulletin from the officer."""
    logger.exception("Submission %s could not be assessed", submission.pk)
    warning = parsed.Remark(gettext_noop("The software failed while assessing this text. Read it yourself."))
    return parsed.Bulletin(text, parsed.Kind.UNREADABLE, warnings=(warning,))


def _file_once(submission: Submission, position: int, reading: parsed.Bulletin) -> None:
    with exclusive() as country:
        if not submission.receipts.filter(position=position).exists():
            file_copy(submission, position, reading, country)
