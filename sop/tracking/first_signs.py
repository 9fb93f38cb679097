"""Starting an event with no bulletin: a strong earthquake felt, or a volcano notice."""

from collections.abc import Mapping
from uuid import uuid4

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bulletins.model import Mode
from contacts.models import Staff
from contacts.roster import duty_staff
from contacts.text import folded
from logbook.log import record
from sop.locking import exclusive
from sop.models import Event, Source
from sop.receiving.matching import REPORTED_WITHIN, could_be_felt, fits_report
from sop.rules.verdict import FELT
from sop.telling import wording
from sop.tracking import alarms, events, verdicts

PURPOSE = "first_sign"  # not the duty alarm's, which stops as soon as anyone has taken the event


def start_without_bulletin(
    source: str, *, by: Staff, note: str = "", volcano: Mapping[str, object] | None = None, practice: bool = False
) -> Event:
    """A felt earthquake starts SOP A, and a volcano notice SOP B. A second report of either gives the same event."""
    volcano = dict(volcano or {})
    with exclusive() as country:
        event = _same_earthquake() if source == Source.FELT else _same_volcano(volcano)
        if practice:
            event = Event.objects.open().filter(mode=Mode.PRACTICE, source=source, taken_by=by).first()
        is_news = event is None or event.source != source
        if event is None:
            mode, scope = (Mode.PRACTICE, f"practice:{uuid4()}") if practice else (Mode.LIVE, "")
            event = events.open_event(mode, source=source, scope=scope, note=note)
        elif source == Source.VOLCANO and (volcano or note) and (volcano, note) != (event.volcano, event.note):
            is_news, event.needs_decision, event.revision = True, True, event.revision + 1
            event.notice_revision = event.revision
        if is_news:
            event.source, event.note, event.volcano = source, note, volcano or event.volcano
            events.reassess(event)
        details = wording.script_values(event, country)["volcano"] if volcano else ""
        record(
            "event.reported",
            " ".join(filter(None, [f"{Source(source).label}.", details, note])),
            by=by,
            topic=event.topic,
        )
        events.take(event, by)
        if is_news:
            staff = dict.fromkeys([*duty_staff(timezone.now()), *alarms.directors()])
            others = [person for person in staff if person != by]
            alarms.tell(event, others, country, _("Open the TWFP console now."), purpose=PURPOSE)
    return event


def _same_earthquake() -> Event | None:
    """An event that the report cannot be lost in: the centre has not put it below what strong shaking calls for."""
    now = timezone.now()
    for event in Event.objects.standing():
        bulletins = list(event.bulletins.defer("text"))
        is_recent = now - event.opened_at <= REPORTED_WITHIN or not event.decisions.exists()
        fits = is_recent if event.source == Source.FELT else any(could_be_felt(row, now) for row in bulletins)
        if event.source == Source.FEED and not bulletins and (quake := event.located):
            fits = fits_report(quake.origin, now)
        if fits and verdicts.of(Event(source=Source.FELT), bulletins).severity >= FELT.severity:
            return event
    return None


def _same_volcano(volcano: Mapping[str, object]) -> Event | None:
    name = folded(str(volcano.get("volcano", "")))
    for event in Event.objects.standing().filter(source=Source.VOLCANO):
        if folded(event.volcano.get("volcano", "")) == name and (name or not event.decisions.exists()):
            return event
    return None
