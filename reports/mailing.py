"""E-mailing a final report. A timer of its own sends it, so neither a page nor the outbox waits for a mail server."""

from collections.abc import Collection, Sequence
from datetime import timedelta

from django.core.mail import EmailMessage
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contacts.languages import fallback_of
from contacts.models import Contact, Country, Staff
from core.containment import each
from core.pdf import PdfUnavailable
from core.templatetags.twfp import duration
from dispatch import config
from dispatch.channels.base import Fault, SendError
from dispatch.channels.mail import deliver
from dispatch.models import Channel
from dispatch.releasing.holds import rehearsals_held
from dispatch.wording.marking import marked
from logbook.log import record
from reports import document, figures, responses, subjects, verdict
from reports.models import Mailing, Report
from reports.responses import Response
from reports.subjects import Subject
from sop.locking import Refused, exclusive

# The wait after each try, which is also how long a worker's claim lasts.
WAITS = tuple(timedelta(minutes=minutes) for minutes in (5, 15, 60, 240, 720))


def is_set_up() -> bool:
    return Channel.EMAIL in config.open_channels(config.current())


def queue(report: Report, *, by: Staff, contacts: Sequence[Contact], others: Collection[str] = ()) -> int:
    """One e-mail to each address that has none waiting, with that agency's own result. Returns how many."""
    if not report.is_final:
        raise Refused(gettext_lazy("Finalise the report before you send it."))
    if not is_set_up():
        raise Refused(gettext_lazy("No mail server is set up. Enter one under Channels, or download the PDF."))
    subject, country = subjects.of(report.event), Country.current()
    earlier = figures.results(subjects.before(subject, 1))
    answers = {row.partner.contact_id: row for row in responses.load([subject])[0].responses()}
    sharing: dict[str, list[Contact]] = {address.lower(): [] for address in others}
    for contact in contacts:
        sharing.setdefault(contact.email.lower(), []).append(contact)

    mailings = []
    for address, members in sharing.items():
        # It quotes the report, so it keeps to the languages that a report can have.
        language = fallback_of(
            next((contact.language for contact in members if contact.language), country.desk_language)
        )
        with country.localised(language):
            title, body = _letter(
                report, subject, country, earlier, [answers[c.pk] for c in members if c.pk in answers]
            )
        title, body = (marked(text, subject.event.mode, language) for text in (title, body))
        names = ", ".join(contact.organisation for contact in members)
        mailings.append(
            Mailing(report=report, organisation=names, address=address, subject=title, body=body, due_at=timezone.now())
        )
    with exclusive():
        waiting = set(report.mailings.exclude(due_at=None).values_list("address", flat=True))
        if new := Mailing.objects.bulk_create(mailing for mailing in mailings if mailing.address not in waiting):
            summary = _("Asked for the report to be e-mailed. Recipients: %(count)d.") % {"count": len(new)}
            record("report.mail_queued", summary, by=by, topic=subject.event.topic)
    return len(new)


def _letter(
    report: Report, subject: Subject, country: Country, earlier: Sequence[figures.Result], own: Sequence[Response]
) -> tuple[str, str]:
    result = figures.Figures(**report.figures)
    day = date_format(timezone.localtime(subject.started_at), "DATE_FORMAT")
    names = {"title": subject.title, "day": day}
    paragraphs = [
        _("The report on “%(title)s” of %(day)s is attached. This is not a warning.") % names,
        f"{verdict.headline(result)} {verdict.account(result, earlier)}",
        *map(_own_result, own),
        f"{report.finalised_by}\n{country.dmo_name}",
    ]
    return " ".join(f"{subject.heading}: {subject.title}, {day}".split()), "\n\n".join(paragraphs)


def _own_result(response: Response) -> str:
    values = {"organisation": response.partner.organisation, "time": duration(response.seconds)}
    if response.acknowledged_at:
        return _("%(organisation)s acknowledged in %(time)s.") % values
    if response.had_no_chance:
        return _("The message did not get from us to %(organisation)s. That is not counted against you.") % values
    return _("%(organisation)s did not acknowledge in time. Please check the contact details that we hold.") % values


def send_due() -> None:
    """Send the e-mails that are due. None is sent during a real threat, to keep the mail server free for warnings."""
    pdfs: dict[int, bytes] = {}
    due = Mailing.objects.filter(due_at__lte=timezone.now()).select_related("report__event")
    each(due, lambda mailing: _claim_and_send(mailing, pdfs))


def _claim_and_send(mailing: Mailing, pdfs: dict[int, bytes]) -> None:
    if rehearsals_held():
        return
    again = timezone.now() + WAITS[min(mailing.attempts, len(WAITS) - 1)]
    unclaimed = Mailing.objects.filter(pk=mailing.pk, attempts=mailing.attempts).exclude(due_at=None)
    if unclaimed.update(attempts=mailing.attempts + 1, due_at=again):
        mailing.attempts, mailing.due_at = mailing.attempts + 1, again
        country = Country.current()
        with country.localised():
            _send(mailing, country, pdfs)


def _send(mailing: Mailing, country: Country, pdfs: dict[int, bytes]) -> None:
    report, in_force = mailing.report, config.current()
    subject = subjects.of(report.event)
    message = EmailMessage(mailing.subject, mailing.body, in_force.smtp_from, [mailing.address])
    try:
        if not is_set_up():
            raise SendError(_("No mail server is set up."), Fault.DOWN)
        if report.pk not in pdfs:
            pdfs[report.pk] = document.pdf_of(report, subject, country)
        message.attach(subject.file_name("report.pdf"), pdfs[report.pk], "application/pdf")
        deliver(message, in_force)
    except (SendError, PdfUnavailable) as error:
        mailing.error = str(error)[:200]
        if mailing.attempts > len(WAITS) or (isinstance(error, SendError) and error.permanent):
            mailing.due_at = None
        action, summary = "report.mail_failed", _("The report could not be e-mailed to %(address)s: %(error)s")
    else:
        mailing.sent_at, mailing.due_at, mailing.error = timezone.now(), None, ""
        action, summary = "report.mailed", _("The report was e-mailed to %(address)s.")
    mailing.save(update_fields=["sent_at", "due_at", "error"])
    record(action, summary % {"address": mailing.address, "error": mailing.error}, topic=subject.event.topic)
