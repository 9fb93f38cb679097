"""The reports that wait for an officer to say that they are seen, because they are trouble or no console shows them."""

from collections.abc import Collection, Iterable

from django.db.models import Q
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from contacts.models import Staff
from dispatch import signals, store
from dispatch.config import desk_language
from dispatch.console.partner_reports import with_senders
from dispatch.models import PartnerReport
from dispatch.models.reports import SETBACKS, TROUBLE, Kind
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.releases import withdraw
from logbook.log import record

PURPOSE = "partner_report"  # of the messages that pass reports on to the duty staff


def relay_topic(mode: str, *, trouble: bool) -> str:
    """Not the event's, so that no decision withdraws these messages, and they replace none of its alarms."""
    return f"partner-{'trouble' if trouble else 'notes'}:{mode}"


def watched_topics() -> set[str]:
    return {topic for _receiver, topics in signals.find_watched_topics.send(None) for topic in topics or ()}


def waiting() -> list[PartnerReport]:
    """Real before rehearsed, a call for help before a siren before the rest, and then the oldest first."""
    unseen = list(with_senders().filter(Q(tell_at__isnull=False) | Q(told_at__isnull=False), seen_at=None))
    if not unseen:
        return []
    watched, mended = watched_topics(), _mended([report for report in unseen if report.is_trouble])
    found = [report for report in unseen if report not in mended and not _is_left_to_console(report, watched)]
    return sorted(found, key=_gravity)


def to_read() -> list[PartnerReport]:
    """Those that wait, and an open event's notes and setbacks, which need no text but must not scroll away unread."""
    found = waiting()
    if news := list(with_senders().filter(kind__in=(Kind.NOTE, Kind.SHELTER_CLOSED, *SETBACKS), seen_at=None)):
        watched = watched_topics()
        found += [report for report in news if report.topic in watched and report not in found]
    return sorted(found, key=_gravity)


def sounds(report: PartnerReport) -> bool:
    """Whether a waiting report sounds the consoles."""
    if not report.is_trouble or report.tell_at is None:
        return False
    return not (report.notification.release.is_rehearsal and rehearsals_held())


def see(ids: Iterable[int], *, by: Staff) -> None:
    """Record that an officer has read these. Only this ends their alarm, unless the partner takes them back."""
    with store.writing(), translation.override(desk_language()):
        reports = list(with_senders().filter(pk__in=list(ids), seen_at=None))
        marked = PartnerReport.objects.filter(pk__in=[report.pk for report in reports])
        marked.update(seen_at=timezone.now(), seen_by=by, tell_at=None)
        for report in reversed(reports):
            summary = _("Saw the report from %(report)s") % {"report": report}
            record("partner.report_seen", summary, by=by, topic=report.topic, report=report.pk)
        store.touch(report.topic for report in reports)
        stop_telling(reports, waiting())


def stop_telling(settled: Iterable[PartnerReport], left: Iterable[PartnerReport]) -> None:
    """Withdraw the texts and calls that have not left, unless they are also about something that still waits."""

    def topics(reports: Iterable[PartnerReport]) -> set[str]:
        return {relay_topic(each.notification.release.mode, trouble=each.is_trouble) for each in reports}

    for topic in topics(report for report in settled if report.told_at) - topics(left):
        withdraw(topic)


def _is_left_to_console(report: PartnerReport, watched: Collection[str]) -> bool:
    """A note from staff answers an alarm, so the desk may be empty. And staff who were rung for help must be told."""
    is_routine = report.kind not in (*TROUBLE, Kind.HELP_OVER) and report.notification.staff_id is None
    return is_routine and report.topic in watched and report.told_at is None


def _mended(troubles: list[PartnerReport]) -> set[PartnerReport]:
    """Those that the partner has since taken back."""
    if not troubles:
        return set()
    good_news = with_senders().filter(
        kind__in=[Kind.HELP_OVER, Kind.SIREN_SOUNDED],
        topic__in={report.topic for report in troubles},
        notification__contact__in={report.notification.contact_id for report in troubles},
    )
    return {
        report
        for later in good_news
        for report in troubles
        if (later.topic, later.notification.contact_id) == (report.topic, report.notification.contact_id)
        and later.pk > report.pk
        and later.replaces(report)
    }


def _gravity(report: PartnerReport) -> tuple[object, ...]:
    return report.notification.release.is_rehearsal, report.kind != Kind.NEED_HELP, not report.is_trouble, report.pk
