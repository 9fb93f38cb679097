"""Correcting an officer's entry that a partner was reached. The log keeps the entry, and gains the correction."""

from datetime import datetime
from typing import Any

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts.models import Staff
from dispatch import store
from dispatch.chasing.acknowledgements import LONGEST_NAME, LONGEST_NOTE, acknowledge, one_line
from dispatch.config import desk_language
from dispatch.models import Asks, Calling, Notification, Via
from dispatch.models.calling import BY_HAND
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.later_messages import OWN_WORDS, latest_for
from logbook.log import record

_ENTRY = ["acknowledged_at", "acknowledged_via", "acknowledged_by"]


class CorrectionError(ValueError):
    """Nothing was changed. Its text is for the officer."""


def amend(row: Notification, via: str, name: str, *, by: Staff, reason: str = "") -> None:
    """They were reached, but in another way or through someone else. The time stands."""
    _check_way(via)
    with store.writing():
        was = _entry_by_hand(row)
        name = one_line(name, LONGEST_NAME)
        if (via, name) == (row.acknowledged_via, row.acknowledged_by):
            raise CorrectionError(_("Nothing has been changed. Change what was wrong, or go back."))
        with translation.override(desk_language()):
            words = {"organisation": row.organisation, "was": _how(row)}
            row.acknowledged_via, row.acknowledged_by = Via(via).value, name
            row.save(update_fields=_ENTRY)
            summary = _("Correction: %(organisation)s was reached %(now)s, not %(was)s.") % (words | {"now": _how(row)})
            _log(row, summary, was, by, reason)


def undo(row: Notification, *, by: Staff, reason: str = "") -> None:
    """They were not reached after all. If they have since acknowledged by themselves, that counts, at its own time."""
    with store.writing():
        was = _entry_by_hand(row)
        with translation.override(desk_language()):
            words = {"organisation": row.organisation, "was": _how(row)}
            summary = _("Correction: %(organisation)s was not reached %(was)s.") % words
            calling, _created = Calling.objects.update_or_create(notification=row, defaults={"passes": 0, "passed": ""})
            row.acknowledged_at, row.acknowledged_via = calling.own_at, calling.own_via
            row.acknowledged_by = calling.own_by
            if calling.own_at:
                summary += " " + _("Their own acknowledgement %(via)s stands.") % {"via": _how(row)}
            elif not row.withdrawn_at:
                _chase_again(row)
            row.save(update_fields=[*_ENTRY, "rung", "climb_at", "by_hand_at"])
            _log(row, summary, was, by, reason)


def move(row: Notification, other: Notification, via: str, name: str, *, by: Staff, reason: str = "") -> None:
    """It was another partner who was reached. They get the entry's time, unless they have acknowledged already."""
    _check_way(via)
    if other == row or other.release_id != row.release_id:
        raise CorrectionError(_("Choose another partner who was sent the same message."))
    with store.writing():
        at: datetime = _entry_by_hand(row)["at"]
        undo(row, by=by, reason=reason)
        other.refresh_from_db()
        if acknowledge(other, via, name=name, by=by):
            other.acknowledged_at = at
            other.save(update_fields=["acknowledged_at"])
        with translation.override(desk_language()):
            words = {"other": other.organisation, "organisation": row.organisation}
            summary = _("Correction: the partner who was reached was %(other)s, not %(organisation)s.") % words
            _log(other, summary, {"notification": row.pk, "at": at}, by, "")


def _check_way(via: str) -> None:
    if via not in BY_HAND:
        raise CorrectionError(_("Choose how you reached them."))


def _entry_by_hand(row: Notification) -> dict[str, Any]:
    """The entry as it stands under the lock."""
    row.refresh_from_db()
    if refusal := why_not(row):
        raise CorrectionError(refusal)
    return {"at": row.acknowledged_at, "via": row.acknowledged_via, "name": row.acknowledged_by}


def why_not(row: Notification) -> str:
    """Why there is nothing to correct, or "" if there is."""
    if not row.acknowledged_at:
        text = _("No contact is recorded for %(organisation)s, so there is nothing to correct.")
    elif row.acknowledged_via not in BY_HAND:
        text = _("%(organisation)s acknowledged by themselves, and that cannot be undone.")
    else:
        return ""
    return text % {"organisation": row.organisation}


def _chase_again(row: Notification) -> None:
    """Back on the officer's list, and at the foot of the ladder, whose waiting tries the wrong entry withdrew."""
    release, now = row.release, timezone.now()
    row.by_hand_at = row.by_hand_at or now
    # Good news is not sent again unread while a threat stands, since its words may be from before that threat.
    may_mislead = release.asks == Asks.NOTHING and release.purpose != OWN_WORDS and rehearsals_held()
    if release.ladder and release.mode != Mode.PRACTICE and not may_mislead and latest_for(row) == row:
        row.rung, row.climb_at = 0, now


def _how(row: Notification) -> str:
    way = str(Via(row.acknowledged_via).label)
    return f"{way} ({row.acknowledged_by})" if row.acknowledged_by else way


def _log(row: Notification, summary: str, was: dict[str, Any], by: Staff, reason: str) -> None:
    topic, summary = row.release.topic, f"{summary} {one_line(reason, LONGEST_NOTE)}".strip()
    now = {"at": row.acknowledged_at, "via": row.acknowledged_via, "name": row.acknowledged_by}
    record("notification.corrected", summary, by=by, topic=topic, notification=row.pk, was=was, now=now)
    store.touch([topic])
