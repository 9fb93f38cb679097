"""Leaving a note, and accepting the duty."""

from dataclasses import asdict, dataclass
from datetime import timedelta
from typing import Any

from django.core import signing
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contacts import holding, roster
from contacts.models import Acceptance, Country, Staff
from core.names import named
from dispatch.models import Notification
from dispatch.releasing import own_phone
from logbook.log import record
from operations.handing_over import briefing
from operations.models import HandOverNote
from sop.locking import Refused, exclusive
from sop.models import Event
from sop.tracking import alarms

PAGE_LASTS = timedelta(minutes=30)


@dataclass(frozen=True)
class Seen:
    """What one page showed. The form carries it, signed, so the log holds what was read and not what came later."""

    lines: dict[str, list[str]]
    grave: list[str]

    @classmethod
    def of(cls, shown: briefing.Briefing) -> "Seen":
        return cls({each.key: each.in_words() for each in shown.sections}, [line.grave for line in shown.grave])

    def sealed(self, reader: Staff) -> str:
        return signing.dumps(asdict(self), salt=f"hand-over:{reader.pk}", compress=True)

    @classmethod
    def opened(cls, sealed: str, reader: Staff) -> "Seen":
        try:
            return cls(**signing.loads(sealed, salt=f"hand-over:{reader.pk}", max_age=PAGE_LASTS))
        except signing.BadSignature:
            raise Refused(gettext_lazy("That page was out of date. Read this one, then accept again.")) from None


class Changed(Exception):
    """Something grave has happened since the page was drawn, and nothing was accepted."""

    def __init__(self, news: list[briefing.Line]) -> None:
        self.news = news


@transaction.atomic
def leave_note(author: Staff, text: str) -> HandOverNote:
    record("duty.note_left", _("Left a hand-over note: %(text)s") % {"text": text}, by=author)
    return HandOverNote.objects.create(author=author, text=text)


def phone_test(person: Staff) -> Notification | None:
    """The test that they have just sent to their own phone."""
    tests = Notification.objects.filter(release__topic=own_phone.topic_of(person))
    return tests.filter(release__released_at__gt=timezone.now() - PAGE_LASTS).last()


def accept(officer: Staff, seen: Seen, *, heard_alarm: bool) -> Acceptance:
    """From now on alarms go first to `officer`. No fault and no failed test stands in the way."""
    if not (officer.is_active and officer.may_act):
        raise Refused(gettext_lazy("Only a duty officer or a Director can accept the duty."))
    faults, country = briefing.faults(), Country.current()
    with transaction.atomic():
        Country.objects.select_for_update().get()  # as `exclusive` does, but the news is in the officer's language
        now_shown = briefing.gather(country, faults)
        if news := [line for line in now_shown.grave if line.grave not in seen.grave]:
            raise Changed(news)
        with exclusive():
            return _take_over(officer, now_shown.events, seen, heard_alarm, country)


def _take_over(officer: Staff, events: list[Event], seen: Seen, heard_alarm: bool, country: Country) -> Acceptance:
    now = timezone.now()
    hold = holding.current(now)
    outgoing = [person for person in ([hold.officer] if hold else roster.duty_staff(now)) if person != officer]
    accepted = Acceptance.objects.create(officer=officer, at=now)
    HandOverNote.objects.filter(taken_at=None).exclude(author=officer).update(taken_at=now)

    summary = _("%(name)s accepted the duty") % {"name": officer}
    if hold and outgoing:
        summary = _("%(name)s accepted the duty from %(outgoing)s") % {"name": officer, "outgoing": hold.officer}
    if not heard_alarm:
        summary = _("%(accepted)s, but did not hear the console's alarm") % {"accepted": summary}
    tests = {"heard_alarm": heard_alarm, "phone_test": _outcome(phone_test(officer))}
    detail: dict[str, Any] = {"outgoing": named(outgoing), **tests, "shown": seen.lines}
    for topic in ("", *(event.topic for event in events)):
        record("duty.accepted", summary, by=officer, topic=topic, **detail)
    if not (hold and hold.officer == officer):
        for event in events:
            alarms.pass_to(event, officer, country)
    return accepted


def _outcome(test: Notification | None) -> str:
    if test is None:
        return "not tried"
    reached = {"acknowledged": test.acknowledged_at, "delivered": test.delivered_at, "failed": test.failed}
    return next((word for word, so in reached.items() if so), "not known to have arrived")
