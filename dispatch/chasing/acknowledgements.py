"""Recording that a partner has acknowledged a message, and any notes."""

from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from contacts.models import Staff
from dispatch import signals, store
from dispatch.chasing.own_answers import is_unkept, keep
from dispatch.config import desk_language
from dispatch.models import EXTRA_CHANNELS, Channel, Delivery, Notification, PartnerReport, Status, Via
from dispatch.sending import shared_numbers
from logbook.log import record

LONGEST_NAME = 120
LONGEST_NOTE = 300
# So that one link cannot fill the board or the log.
_LONGEST_NOTES = 1500
_MOST_NOTES = 30
_MOST_WITH_REPLIES = 60  # higher, as whoever texts cannot be told that the message is full


def acknowledge(
    notification: Notification, via: str, *, name: str = "", note: str = "", by: Staff | None = None
) -> bool:
    """Record the acknowledgement and stop that partner's ladder for that release. Returns whether it was the first.

    The first time stamp stands, but a later note is still added. `by` is the officer who logged it by hand.
    """
    if (
        notification.acknowledged_at
        and not _is_new_note(notification, note, by, via)
        and not is_unkept(notification, via)
    ):
        return False  # before taking the lock, so that repeated posts to a link cannot slow the outbox
    with store.writing(), translation.override(desk_language()):
        notification.refresh_from_db(fields=["acknowledged_at", "acknowledged_via", "acknowledged_by", "note"])
        keep(notification, via, one_line(name, LONGEST_NAME))
        first = notification.acknowledged_at is None
        if first:
            notification.acknowledged_at, notification.climb_at = timezone.now(), None
            notification.acknowledged_via, notification.acknowledged_by = Via(via).value, one_line(name, LONGEST_NAME)
            notification.save(update_fields=["acknowledged_at", "acknowledged_via", "acknowledged_by", "climb_at"])
            chases = Q(rung__gt=0) | Q(channel__in=[Channel.VOICE, *EXTRA_CHANNELS])
            chasing = notification.deliveries.filter(chases, status=Status.QUEUED)
            chasing.update(status=Status.WITHDRAWN, due_at=None)
            words = {"organisation": notification.organisation, "via": Via(via).label}
            summary = _("%(organisation)s acknowledged %(via)s.") % words
            _record("notification.acknowledged", summary, notification, by, via=via, name=notification.acknowledged_by)
        _add_note(notification, note, by, via)
    if first:
        signals.acknowledged.send_robust(Notification, notification=notification)
    return first


def acknowledge_all(
    notification: Notification, answered: QuerySet[Delivery], via: str, *, name: str = "", note: str = ""
) -> None:
    """An answer to a text or a call counts for every partner that it was for."""
    acknowledge(notification, via, name=name, note=note)
    for other in shared_numbers.reached_with(answered):
        acknowledge(other, via, name=name)


def add_note(notification: Notification, note: str, *, by: Staff | None = None) -> None:
    """Put an officer's note, or a text reply, on the partner's row without acknowledging."""
    with store.writing(), translation.override(desk_language()):
        notification.refresh_from_db(fields=["note"])
        _add_note(notification, note, by, Via.REPLY)


def takes_notes(notification: Notification) -> bool:
    """Whether the partner may add another note on their link. The officer always may."""
    notes = _own_notes(notification)
    return len(notes) < _MOST_NOTES and sum(map(len, notes)) < _LONGEST_NOTES


def has_note(notification: Notification, note: str) -> bool:
    return one_line(note, LONGEST_NOTE) in _own_notes(notification)


def _own_notes(notification: Notification) -> list[str]:
    return list(notification.reports.filter(kind=PartnerReport.Kind.NOTE, by=None).values_list("text", flat=True))


def _is_new_note(notification: Notification, note: str, by: Staff | None, via: str) -> bool:
    if not one_line(note, LONGEST_NOTE):
        return False
    if by is not None:
        return True
    is_reply = via in (Via.REPLY, Via.WHATSAPP)
    has_room = len(_own_notes(notification)) < _MOST_WITH_REPLIES if is_reply else takes_notes(notification)
    return has_room and not has_note(notification, note)


def _add_note(notification: Notification, note: str, by: Staff | None, via: str) -> None:
    if _is_new_note(notification, note, by, via):
        note = one_line(note, LONGEST_NOTE)
        notification.note = f"{notification.note}\n{note}".strip()
        notification.save(update_fields=["note"])
        summary = _("Note on %(organisation)s: %(note)s") % {"organisation": notification.organisation, "note": note}
        _record("notification.noted", summary, notification, by)
        if by is None:  # an officer's remark on the row is not the partner's word
            kind, topic = PartnerReport.Kind.NOTE, notification.release.topic
            notification.reports.create(topic=topic, kind=kind, text=note, tell_at=timezone.now())


def _record(action: str, summary: str, notification: Notification, by: Staff | None, **detail: Any) -> None:
    topic = notification.release.topic
    detail |= {"notification": notification.pk, "release": notification.release_id}
    record(action, summary, by=by or notification.organisation, topic=topic, **detail)
    store.touch([topic])


def one_line(text: str, longest: int) -> str:
    return " ".join(text.replace("\0", "").split())[:longest]
