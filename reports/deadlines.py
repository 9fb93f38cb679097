"""When a report is due, and reminding the Director."""

from datetime import date, datetime, time, timedelta
from functools import cache

from django.db.models import Q
from django.utils import timezone, translation
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts.models import Country, Role, Staff
from core.containment import each, in_turn
from dispatch import config, store
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.releases import Message, release
from reports import subjects
from reports.models import Report
from reports.subjects import Subject
from sop.models import Event, State

BUSINESS_DAYS = 10
REMIND_ON = (7, BUSINESS_DAYS + 1)  # business days: three before it is due, and the first on which it is late
REMIND_AT = time(9)
PURPOSE = "report_reminder"
_ISLANDS = {"BQ-BO": "BON", "BQ-SA": "SAB", "BQ-SE": "STA"}


@cache
def _holidays(code: str, year: int) -> frozenset[date]:
    import holidays  # it loads every country's rules, which no other command should wait for

    return frozenset(holidays.country_holidays(code.partition("-")[0], subdiv=_ISLANDS.get(code), years=year))


def business_day(country: Country, start: datetime, count: int) -> date:
    """The day that is `count` weekdays after the local day of `start`, leaving out the country's public holidays."""
    day = start.astimezone(country.zone).date()
    while count:
        day += timedelta(days=1)
        # The library's own count takes Saturday for a working day in some of the islands.
        count -= day.weekday() < 5 and day not in _holidays(country.code, day.year)
    return day


def due_on(report: Report, subject: Subject, country: Country) -> date | None:
    """None for an event whose report need not be finalised."""
    if subject.is_discarded:
        return None
    if report.due_on or not subjects.owed().filter(pk=subject.event.pk).exists():
        return report.due_on
    return business_day(country, subject.started_at, BUSINESS_DAYS)


def set_deadlines() -> None:
    """Set the deadline of each event that needs a report, once it is closed or has been open for a day."""
    settled = Q(state=State.CLOSED) | Q(opened_at__lt=timezone.now() - timedelta(days=1))
    each(subjects.owed().filter(settled, report__due_on=None), _set_deadline)


def _set_deadline(event: Event) -> None:
    country, subject = Country.current(), subjects.of(event)
    due, reminder = business_day(country, subject.started_at, BUSINESS_DAYS), _reminders(subject, country)[0]
    report, _created = Report.objects.get_or_create(event=event)
    Report.objects.filter(pk=report.pk, due_on=None).update(due_on=due, remind_at=reminder)


def remind() -> None:
    """Remind the Directors by text and e-mail, unless a real threat is open."""
    if not rehearsals_held():
        due = Report.objects.filter(remind_at__lte=timezone.now(), finalised_at=None, event__in=subjects.owed())
        in_turn(set_deadlines, lambda: each(due, _remind))


def _remind(report: Report) -> None:
    country, subject = Country.current(), subjects.of(report.event)
    following = next((moment for moment in _reminders(subject, country) if moment > timezone.now()), None)
    with store.writing():
        if Report.objects.filter(pk=report.pk, remind_at=report.remind_at).update(remind_at=following):
            _tell_directors(report, subject, country)


def _reminders(subject: Subject, country: Country) -> list[datetime]:
    days = [business_day(country, subject.started_at, count) for count in REMIND_ON]
    return [datetime.combine(day, REMIND_AT, country.zone) for day in days]


def _tell_directors(report: Report, subject: Subject, country: Country) -> None:
    is_late = bool(report.due_on and report.due_on < timezone.localdate(timezone=country.zone))
    link = config.public_url() + report.get_absolute_url() if config.public_url() else ""
    messages = []
    for director in Staff.objects.filter(role=Role.DIRECTOR, is_active=True):
        language = director.language or country.desk_language
        with translation.override(language):
            late = _("Reminder: the report on the drill or event of %(day)s was due on %(due)s.")
            soon = _("Reminder: the report on the drill or event of %(day)s is due on %(due)s.")
            days = {"day": subject.started_at.astimezone(country.zone), "due": report.due_on}
            text = (late if is_late else soon) % {
                key: date_format(day, "MONTH_DAY_FORMAT") for key, day in days.items() if day
            }
            messages.append(Message(director, text, text, language, headline=_("A report is due"), link=link))
    with translation.override(country.desk_language):
        release(
            key=f"report:{report.event_id}:{'late' if is_late else 'soon'}",
            topic=f"report:{report.event_id}",
            mode=Mode.TEST,  # so that every live message is sent first
            purpose=PURPOSE,
            title=_("A report is due"),
            messages=messages,
            urgent=False,
        )
