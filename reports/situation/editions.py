"""Numbering and issuing. Looking at a report stores nothing, so until it is issued it is marked as not issued."""

from dataclasses import asdict, dataclass, replace
from functools import partial

from django.conf import settings
from django.core.cache import cache
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletins.model import Mode
from contacts.models import Country, Staff
from core.pdf import render_pdf
from hazard.maps import still
from logbook.log import record
from reports.models import SituationReport
from reports.situation import facts, plain, sheet, staff
from reports.situation.facts import Facts
from reports.situation.phrases import Times, in_full
from sop.locking import Refused, exclusive
from sop.models import Event

TRIES = 5
PDF_KEPT_SECONDS = 600
CHANGING = gettext_lazy("What is in force kept changing while the report was made. Nothing was issued. Try again.")


@dataclass(frozen=True)
class Copy:
    """A report in one language."""

    language: str
    subject: str
    file_name: str  # with no ending
    html: str
    text: str
    notice: str = ""  # put above an issued report that has been overtaken

    @property
    def body(self) -> str:
        return mark_safe(self.html)

    def pdf(self) -> bytes:
        """Raises `PdfUnavailable`."""
        page = render_to_string("reports/situation/print.html", {"copy": self})
        make = partial(render_pdf, page, ["core/print.css", "reports/situation-print.css"], most_pages=2)
        return cache.get_or_set(f"situation:{facts.digest(page)}", make, PDF_KEPT_SECONDS) or make()


@dataclass(frozen=True)
class Present:
    """The report that the facts call for now: the last one issued if they are the same, or else the next."""

    facts: Facts
    digest: str
    last: SituationReport | None

    @property
    def issued(self) -> SituationReport | None:
        return self.last if self.last and self.last.digest == self.digest else None

    @property
    def number(self) -> int:
        return (self.last.number if self.last else 0) + (not self.issued)

    def copy(self) -> Copy:
        return stored(self.issued) if self.issued else _write(self.facts, self.number, is_issued=False)

    def recall(self, report: SituationReport) -> Copy:
        """An issued report, under a notice if it has been overtaken."""
        copy = stored(report)
        if report == self.issued:
            return copy
        if self.last and self.last.event_id == report.event_id and self.last.number > report.number:
            why = _("A later report, number %(number)d, has been issued.") % {"number": self.last.number}
        else:
            why = _("The facts have changed since this report.")
        notice = " ".join([_("OUT OF DATE."), why, _("What follows may no longer be in force.")])
        return replace(copy, notice=notice, text=f"{notice}\n\n{copy.text}", file_name=f"{copy.file_name}-out-of-date")


def present(event: Event, country: Country) -> Present:
    last, now = _last(event), facts.load(event, country)
    return Present(now, sheet.digest_of(now), last)


def stored(report: SituationReport) -> Copy:
    """In the active language."""
    return Copy(**(report.copies.get(translation.get_language()) or report.copies["en"]))


def for_staff(event: Event, country: Country) -> Copy:
    """Always of this moment. It has no number, so that it cannot be taken for an issued report."""
    return _write(facts.load(event, country), None, is_issued=False)


def issue(event: Event, *, by: Staff) -> SituationReport:
    """Store the present report under the next number. If the last one has the same facts, that one is returned."""
    for _try in range(TRIES):
        event.refresh_from_db()
        now = present(event, Country.current())
        if now.issued:
            return now.issued
        copies = {}
        for language, _name in settings.LANGUAGES:
            with now.facts.country.localised(language):
                copies[language] = asdict(_write(now.facts, now.number, is_issued=True))
        # The drawing is done before the lock, for which a warning would have to wait.
        with exclusive() as country:
            if _last(event) != now.last or facts.basis_of(event, country) != now.facts.basis:
                continue
            report = SituationReport.objects.create(
                event=event, number=now.number, digest=now.digest, basis=now.facts.basis, copies=copies, issued_by=by
            )
            summary = _("Issued situation report %(number)d.") % {"number": report.number}
            record("situation.issued", summary, by=by, topic=event.topic, number=report.number)
            return report
    raise Refused(CHANGING)


def _last(event: Event) -> SituationReport | None:
    return event.situation_reports.defer("copies").last()


def _write(facts: Facts, number: int | None, *, is_issued: bool) -> Copy:
    event, now = facts.event, facts.picture.now
    time = Times(timezone.localdate(now))
    words = sheet.write(facts, time)
    if number is None:
        heading, status, ending = _("Situation report"), _("Staff version: not for release"), "staff-not-for-release"
    else:
        heading = _("Situation report %(number)d") % {"number": number}
        status, ending = ("", f"{number}") if is_issued else (_("Not yet issued"), f"{number}-not-issued")
    annex = staff.section(facts, time) if number is None else None
    context = {
        "sheet": words,
        "heading": heading,
        "status": status,
        "banner": " · ".join(filter(None, [words.mark, status if annex else ""])),
        "as_at": in_full(now),
        "event": event,
        "country": facts.country,
        "staff": annex,
        "pictures": still.as_now(event, facts.country),
    }
    subject = f"{heading}, {words.title}. {words.in_force.headline}"
    return Copy(
        translation.get_language(),
        " ".join(f"{words.mark}. {subject}".split() if words.mark else subject.split()),
        f"{'event' if event.mode == Mode.LIVE else event.mode}-{event.pk}-situation-report-{ending}",
        render_to_string("reports/situation/sheet.html", context),
        plain.text(words, " – ".join(filter(None, [heading, status])), in_full(now), facts.country, annex),
    )
