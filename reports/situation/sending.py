"""E-mailing a situation report. Unlike a summary report, a real one goes out while the threat stands."""

from collections.abc import Sequence
from datetime import timedelta

from django.core.mail import EmailMessage
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletins.model import Mode
from contacts.models import Country, Staff
from core.containment import each
from core.pdf import PdfUnavailable
from dispatch import config
from dispatch.channels.base import Fault, SendError
from dispatch.channels.mail import deliver
from dispatch.releasing.holds import rehearsals_held
from logbook.log import record
from reports.mailing import is_set_up
from reports.models import SituationMail, SituationRecipient, SituationReport
from reports.situation import editions
from reports.situation.facts import basis_of
from sop.locking import Refused, exclusive
from sop.models import Event

WAITS = tuple(timedelta(minutes=minutes) for minutes in (1, 2, 5, 15, 30))  # after each failed try
CLAIM = timedelta(minutes=10)  # longer than a PDF and a mail server together may take
OVERTAKEN = gettext_lazy("The report has changed since you opened this page. Nothing was sent. Read it again first.")


def addresses() -> list[str]:
    return list(SituationRecipient.objects.values_list("address", flat=True))


def save_list(wanted: Sequence[str], *, by: Staff) -> None:
    """An address that is taken off the list gets none of the e-mails that are waiting."""
    with exclusive():
        if list(wanted) == addresses():
            return
        SituationRecipient.objects.all().delete()
        SituationRecipient.objects.bulk_create(SituationRecipient(address=address) for address in wanted)
        waiting = SituationMail.objects.exclude(due_at=None).exclude(address__in=wanted)
        waiting.update(due_at=None, error=_("The address was taken off the list."))
        summary = _("Changed the list for situation reports. Addresses: %(count)d.") % {"count": len(wanted)}
        record("situation.list", summary, by=by, addresses=list(wanted))


def obstacle(event: Event) -> str:
    """Why this event's reports cannot be e-mailed now, if they cannot."""
    if event.mode == Mode.PRACTICE:
        return _("Nothing is e-mailed in a practice.")
    if event.is_rehearsal and rehearsals_held():
        return _("A real threat stands, so no drill's report is e-mailed.")
    return "" if is_set_up() else _("No mail server is set up. Enter one under Channels, or download the PDF.")


def send(event: Event, number: int, basis: str, *, by: Staff) -> int:
    """Issue the report that the Director saw, if nobody has, and queue it for each address that has not had it.

    Returns how many e-mails were queued.
    """
    if refusal := obstacle(event) or ("" if addresses() else _("The list has no addresses yet.")):
        raise Refused(refusal)
    if basis != basis_of(event, Country.current()):
        raise Refused(OVERTAKEN)
    report = event.situation_reports.defer("copies").filter(number=number).first() or editions.issue(event, by=by)
    with exclusive():
        if report.basis != basis or event.situation_reports.filter(number__gt=report.number).exists():
            raise Refused(OVERTAKEN)
        served = report.mails.exclude(due_at=None, sent_at=None).values_list("address", flat=True)
        if new := [address for address in addresses() if address not in served]:
            earlier = SituationMail.objects.filter(report__event=event, report__number__lt=report.number)
            earlier.exclude(due_at=None).update(due_at=None, error=_("A later report took its place."))
            report.mails.filter(address__in=new).delete()  # those that failed, which the log keeps
            SituationMail.objects.bulk_create(
                SituationMail(report=report, address=address, due_at=timezone.now()) for address in new
            )
            summary = _("Asked for situation report %(number)d to be e-mailed. Recipients: %(count)d.")
            counts = {"number": report.number, "count": len(new)}
            record("situation.mail_queued", summary % counts, by=by, topic=event.topic)
    return len(new)


def send_due() -> None:
    each(SituationMail.objects.filter(due_at__lte=timezone.now()), _claim_and_send)


def _claim_and_send(mail: SituationMail) -> None:
    row = SituationMail.objects.filter(pk=mail.pk)
    waiting = row.exclude(due_at=None)
    if not waiting.filter(attempts=mail.attempts).update(attempts=mail.attempts + 1, due_at=timezone.now() + CLAIM):
        return
    country, report = Country.current(), mail.report
    with country.localised():
        values = {"number": report.number, "address": mail.address}
        try:
            _deliver(report, mail.address, country)
        except (SendError, PdfUnavailable, Refused) as error:
            is_final = isinstance(error, Refused) or (isinstance(error, SendError) and error.permanent)
            again = None if is_final or mail.attempts >= len(WAITS) else timezone.now() + WAITS[mail.attempts]
            waiting.update(due_at=again, error=str(error)[:200])
            summary = _("Situation report %(number)d could not be e-mailed to %(address)s: %(error)s")
            record("situation.mail_failed", summary % (values | {"error": error}), topic=report.event.topic)
        else:
            row.update(sent_at=timezone.now(), due_at=None, error="")
            summary = _("Situation report %(number)d was e-mailed to %(address)s.")
            record("situation.mailed", summary % values, topic=report.event.topic)


def _deliver(report: SituationReport, address: str, country: Country) -> None:
    if not is_set_up():
        raise SendError(_("No mail server is set up."), Fault.DOWN)
    copy, channels = editions.stored(report), config.current()
    message = EmailMessage(copy.subject, copy.text, channels.smtp_from, [address])
    message.attach(f"{copy.file_name}.pdf", copy.pdf(), "application/pdf")
    if refusal := obstacle(report.event):
        raise Refused(refusal)
    # A warning that a dead server held back must not reach the press after the all clear, nor the reverse.
    if report.basis != basis_of(report.event, country):
        raise Refused(_("What is in force has changed since this report. Send the next one."))
    deliver(message, channels)
