"""The way in for every bulletin: store it, then read it.

What is trusted and light is read first, and is never claimed: whoever is about to act on the standing order must have
seen all of it, and a reader that dies must not delay it. Unverified and bulky submissions are claimed.
"""

import logging
from datetime import timedelta

from django.db.models import QuerySet

from bulletins.model import REHEARSALS
from contacts.models import Staff
from core.containment import contained, each, in_turn
from sop.deciding import standing_order
from sop.models import Receipt, Submission
from sop.receiving import bulky, claims, reading

UNVERIFIED_EACH_RUN = 5  # so that a flood of them holds up neither a route nor the end of a hold-off

logger = logging.getLogger(__name__)


class NotFiled(Exception):
    """Keeps a job failing between its tries at a submission."""


def receive(data: bytes, *, route: str, trusted: bool, by: Staff | None = None, origin: str = "") -> list[Receipt]:
    """Store and file what came, and give one receipt for each bulletin in it.

    Pass `by` when a person brought it, so that it fires no standing order. Do not call this inside a transaction:
    the bytes must be safe before they are read.
    """
    return _read_now(_submission(data, route, trusted, by, origin))


def receive_rehearsal(
    data: bytes, *, mode: str, scope: str, route: str = "exercise", shift: timedelta = timedelta()
) -> list[Receipt]:
    """A scenario's message. It takes `mode` whatever it says, and all that share a `scope` are one event."""
    if mode not in REHEARSALS or not scope:
        raise ValueError("A rehearsal needs a rehearsal's mode and a scope.")
    return _read_now(Submission(raw=data, route=route, trusted=True, rehearsal=mode, scope=scope, shift=shift))


def store(data: bytes, *, route: str, trusted: bool, by: Staff | None = None, origin: str = "") -> Submission:
    """Keep the bytes for `read_waiting`. A route with a backlog stores all of it in one transaction first."""
    submission = _submission(data, route, trusted, by, origin)
    submission.save()
    return submission


def read_waiting() -> None:
    """Read what is light. The standing order acts only after all that is trusted: a final message may be waiting."""
    in_turn(_file_trusted, standing_order.act, _file_unverified)


def read_bulky_trusted() -> None:
    """A job of its own, so that no unverified submission is ever ahead of it."""
    _read_claimed(_unread(trusted=True, bulky=True), most=1)


def read_bulky_unverified() -> None:
    _read_claimed(_unread(trusted=False, bulky=True), most=1)


def file_light() -> None:
    """Like `read_waiting`, without the standing order."""
    in_turn(_file_trusted, _file_unverified)


def file_waiting() -> None:
    """File all that is unread, whoever claimed it and however long it takes. It is for a restore."""
    for pk in _keys(_unread()):
        with contained(f"Filing submission {pk}"):
            _file_whatever_its_size(Submission.objects.get(pk=pk))


def _submission(data: bytes, route: str, trusted: bool, by: Staff | None, origin: str) -> Submission:
    origin = origin.replace("\0", "").encode(errors="replace").decode()[:300]
    is_bulky = bulky.at_a_glance(data, trusted=trusted)
    return Submission(raw=data, route=route[:60], trusted=trusted, by=by, origin=origin, bulky=is_bulky)


def _read_now(submission: Submission) -> list[Receipt]:
    submission.claimed_until = claims.lease()
    submission.save()
    _file_whatever_its_size(submission)
    try:
        in_turn(_file_trusted, standing_order.act)
    except Exception:  # this one is filed, and its sender must hear so; `read_waiting` meets the fault again, and fails
        logger.exception("Other work that was waiting failed")
    return list(submission.receipts.select_related("bulletin__event"))


def _file_whatever_its_size(submission: Submission) -> None:
    if submission.bulky or not reading.file_if_light(submission):
        reading.file_bulky(submission)


def _unread(**filters: bool) -> QuerySet[Submission]:
    return Submission.objects.filter(read_at=None, **filters)


def _keys(submissions: QuerySet[Submission]) -> list[int]:
    return list(submissions.values_list("pk", flat=True))


def _file_trusted() -> None:
    def file(pk: int) -> None:
        if submission := _unread(bulky=False).filter(pk=pk).first():
            reading.file_if_light(submission)

    each(_keys(_unread(trusted=True, bulky=False)), file)


def _file_unverified() -> None:
    _read_claimed(_unread(trusted=False, bulky=False), most=UNVERIFIED_EACH_RUN)


def _read_claimed(waiting: QuerySet[Submission], *, most: int) -> None:
    if not waiting.exists():
        return
    each(_keys(claims.free(waiting).order_by("failed", "pk")[:most]), _claim_and_file)
    if failed := _keys(waiting.filter(failed=True)):
        raise NotFiled(f"Submissions {failed} could not be filed, and will be tried again")


def _claim_and_file(pk: int) -> None:
    if not claims.take(pk):
        return
    submission = Submission.objects.get(pk=pk)
    try:
        if submission.bulky:
            reading.file_bulky(submission)
        elif not reading.file_if_light(submission):
            claims.hand_on(pk)
    except Exception:
        claims.give_up(pk)
        raise
