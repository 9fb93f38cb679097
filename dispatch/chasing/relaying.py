"""Passing waiting reports on to the duty staff: trouble by text and call until it is seen, and the rest by one text."""

from collections import defaultdict
from datetime import datetime, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from bulletins.model import REHEARSALS, Mode
from contacts.models import Country, Staff
from contacts.roster import call_order
from dispatch import store
from dispatch.chasing import unseen
from dispatch.console.partner_reports import with_senders
from dispatch.models import PartnerReport, Release
from dispatch.models.reports import Kind
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.releases import Message, release

# However many reports come, the staff get no more than one message of each sort in these times.
BETWEEN_ALARMS, BETWEEN_NOTES = timedelta(seconds=30), timedelta(minutes=5)
SLOWER_AFTER = timedelta(minutes=10)  # once the whole roster has been rung for this long, it is rung this often
CLOSING_WITHIN = timedelta(minutes=1)  # a note that came just before its event was closed may not have been read
_LISTED = 5


def tell_due() -> None:
    if not PartnerReport.objects.filter(tell_at__lte=timezone.now()).exists():
        return
    country = Country.current()
    with store.writing(), country.localised():
        now, waiting = timezone.now(), unseen.waiting()
        settled = set(with_senders().filter(tell_at__lte=now)).difference(waiting)
        for report in settled:
            again = report.at + CLOSING_WITHIN
            report.tell_at = again if report.kind == Kind.NOTE and now < again else None
        store.update(list(settled), ["tell_at"])
        unseen.stop_telling(settled, waiting)
        batches = defaultdict(list)
        for report in waiting:
            if report.tell_at:
                batches[report.notification.release.mode, report.is_trouble].append(report)
        for (mode, trouble), reports in batches.items():
            if any(report.tell_at and report.tell_at <= now for report in reports):
                _pass_on(reports, mode, trouble, country, now)
                store.update(reports, ["tell_at", "told_at"])


def _pass_on(reports: list[PartnerReport], mode: str, trouble: bool, country: Country, now: datetime) -> None:
    """Tell the staff of these together, and set when to consider each again."""
    topic, gap = unseen.relay_topic(mode, trouble=trouble), BETWEEN_ALARMS if trouble else BETWEEN_NOTES
    if last := Release.objects.filter(topic=topic, released_at__range=(now - gap, now)).last():
        for report in reports:
            report.tell_at = max(report.tell_at or now, last.released_at + gap + timedelta(milliseconds=1))
        return
    is_held = mode in REHEARSALS and rehearsals_held()
    # An answer to one of these messages is not texted on, or two phones' automatic replies would never end.
    news = [report for report in reports if report.notification.release.purpose != unseen.PURPOSE]
    order, wait = call_order(now), timedelta(seconds=country.chase_officer_after)
    unanswered = now - min(report.told_at or now for report in reports)
    if news and not is_held and mode != Mode.PRACTICE:
        staff = _rung(order, unanswered // wait) if trouble else _besides_senders(order, news)
        # What they have not heard yet leads, as a text has room for little more than one report.
        news.sort(key=lambda report: report.told_at is not None)
        if staff:
            release(
                key=f"{topic}:{Release.objects.filter(topic=topic).count()}",
                topic=topic,
                mode=mode,
                purpose=unseen.PURPOSE,
                title=_("A partner reports"),
                messages=[_message(person, news, country) for person in staff],
                urgent=trouble,
                supersedes=trouble,
                chase=False,
            )
    watched = unseen.watched_topics() if mode in REHEARSALS else None
    pause = wait if unanswered < wait * len(order) + SLOWER_AFTER else max(wait, SLOWER_AFTER)
    for report in reports:
        repeats = trouble and not is_held and (watched is None or report.topic in watched)
        report.told_at, report.tell_at = report.told_at or now, now + pause if repeats else None


def _rung(order: list[list[Staff]], rounds: int) -> list[Staff]:
    """Each round takes in the next on the roster."""
    return [person for group in order[: max(rounds, 0) + 1] for person in group]


def _besides_senders(order: list[list[Staff]], reports: list[PartnerReport]) -> list[Staff]:
    """The duty staff, or the next on the roster where the duty officer's own note is the news."""
    told: list[Staff] = []
    for sender in {report.notification.staff_id for report in reports}:
        others = ([person for person in group if person.pk != sender] for group in order)
        told += [person for person in next(filter(None, others), []) if person not in told]
    return told


def _message(person: Staff, reports: list[PartnerReport], country: Country) -> Message:
    language = person.language or country.desk_language
    with country.localised(language):
        lines = [_line(report) for report in reports[:_LISTED]]
        count = _("Reports: %(count)d.") % {"count": len(reports)} if reports[1:] else ""
        act = _("Open the TWFP console and press Seen.")
        short = " ".join(filter(None, [count, lines[0], act]))
        full = "\n".join(filter(None, [count, *lines, act]))
        return Message(person, short, full, language, headline=_("A partner reports"))


def _line(report: PartnerReport) -> str:
    about = report.notification.release
    line = str(report) if report.summary.endswith((".", "!", "?")) else f"{report}."
    # A drill's word is added to every message by the outbox, and a test has none.
    return f"{about.get_mode_display().upper()}. {line}" if about.mode == Mode.TEST else line
