"""Storing a partner's report, whether it came from their link or an officer took it by radio."""

from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from contacts.models import Staff, VulnerableArea
from dispatch import store
from dispatch.chasing.acknowledgements import LONGEST_NOTE, acknowledge, one_line
from dispatch.config import desk_language
from dispatch.console.partner_reports import still_holding, with_senders
from dispatch.models import Notification, PartnerReport, Via
from dispatch.models.reports import Kind
from logbook.log import record

MOST_REPORTS = 60  # from one link, so that it cannot fill the timeline or the log
MOST_PEOPLE = 100_000
ASK_AGAIN_AFTER = timedelta(minutes=1)  # from when a call for help was seen


class ReportError(ValueError):
    """A report that was not stored. Its text is for whoever entered it."""


def report(
    notification: Notification,
    kind: str,
    *,
    zone: VulnerableArea | None = None,
    count: int | None = None,
    text: str = "",
    by: Staff | None = None,
    via: str = "",
) -> PartnerReport:
    """Store a report, which also acknowledges the message. A repeat of the partner's last word returns that one.

    `by` is the officer who took it, and who has therefore seen it. `via` is how it came: by default the link, or
    the radio where there is an officer. Raises ReportError.
    """
    new = PartnerReport(
        notification=notification,
        topic=notification.release.topic,
        kind=kind,
        count=count,
        text=one_line(text, LONGEST_NOTE),
        zone=zone,
        zone_name=zone.name if zone else "",
        by=by,
    )
    _check(new)
    acknowledge(notification, via or (Via.RADIO if by else Via.LINK), by=by)
    # Asked before the lock too, so that repeated posts to a link cannot slow the outbox.
    if known := _repeated(new):
        return known
    _check_limit(new)
    with store.writing():
        if known := _repeated(new):
            return known
        _check_limit(new)
        _save(new)
    return new


def from_same_sender(notification: Notification) -> QuerySet[PartnerReport]:
    """Newest first, what this partner has reported on the topic, from any of their messages."""
    if notification.contact_id is None:
        return with_senders().filter(notification=notification)
    return with_senders().filter(topic=notification.release.topic, notification__contact=notification.contact_id)


def _check(new: PartnerReport) -> None:
    if new.kind not in Kind.values:
        raise ReportError(_("That is not a kind of report."))
    if new.kind == Kind.NOTE and not new.text:
        raise ReportError(_("The note is empty."))
    if new.count is not None and new.kind != Kind.SHELTER_OPEN:
        raise ReportError(_("Only an open shelter has a number of people."))
    if new.count is not None and not 0 <= new.count <= MOST_PEOPLE:
        raise bad_count()


def bad_count() -> ReportError:
    return ReportError(_("Give the number of people in digits, from 0 to %(most)d.") % {"most": MOST_PEOPLE})


def _repeated(new: PartnerReport) -> PartnerReport | None:
    """The same words on the same message. On a later message they are news: the siren has sounded again."""
    earlier = from_same_sender(new.notification)
    if new.kind == Kind.NOTE:
        return earlier.filter(notification=new.notification, kind=Kind.NOTE, text=new.text).first()
    last = next((old for old in earlier if new.replaces(old)), None)
    if last is None or (last.kind == Kind.NEED_HELP and last.seen_at and last.seen_at + ASK_AGAIN_AFTER < new.at):
        return None
    compared = ("notification_id", "kind", "count", "text", "zone_id")
    return last if all(getattr(last, name) == getattr(new, name) for name in compared) else None


def _check_limit(new: PartnerReport) -> None:
    own = new.notification.reports.filter(by=None).exclude(kind=Kind.NOTE)
    if new.by or own.count() < MOST_REPORTS:
        return
    # Trouble gets through unless it stands already. Taking it back does not, so this cannot go on.
    if new.is_trouble and all(old.kind != new.kind for old in still_holding(list(from_same_sender(new.notification)))):
        return
    text = _("A link takes %(most)d reports, and this one is full. Telephone or radio the duty officer.")
    raise ReportError(text % {"most": MOST_REPORTS})


def _save(new: PartnerReport) -> None:
    new.at = timezone.now()
    if new.by:
        new.seen_at, new.seen_by = new.at, new.by
    else:
        new.tell_at = new.at
    new.save()
    with translation.override(desk_language()):
        summary = _("%(organisation)s reports: %(report)s") % {"organisation": new.organisation, "report": new.summary}
    detail = {"report": new.pk, "kind": new.kind, "notification": new.notification_id}
    record("partner.reported", summary, by=new.by or new.organisation, topic=new.topic, **detail)
    store.touch([new.topic])
