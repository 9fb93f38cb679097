"""Where the officer corrects the filing: classifying by hand, and joining or splitting events."""

from collections.abc import Collection
from dataclasses import asdict
from datetime import datetime

from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop
from django_fsm import can_proceed

from bulletins.model import Kind, Level, Mode, Remark, Series, Threat
from contacts.models import Staff
from logbook.log import record
from sop.deciding import decisions
from sop.locking import Refused, exclusive
from sop.models import Bulletin, Event, Sop, Source
from sop.receiving.filing import place
from sop.rules.position import PublicLevel, strongest
from sop.telling import last_word
from sop.tracking import events, positions


class Reading(models.TextChoices):
    """What an officer can make of a text that the software could not read."""

    THREATENED = "threatened", gettext_lazy("It says that we are threatened (SOP A)")
    DISTANT = "distant", gettext_lazy("It says that we are threatened, from more than 3 hours away (SOP B)")
    UNDETERMINED = "undetermined", gettext_lazy("It is about a tsunami, but does not say whether we are threatened")
    NO_THREAT = "no_threat", gettext_lazy("It says that there is no threat to us (SOP C)")
    FINAL = "final", gettext_lazy("It is a final message or a cancellation (SOP D)")
    TEST = "test", gettext_lazy("It is a test (SOP E)")
    NOT_OURS = "not_ours", gettext_lazy("It is no bulletin, or is for other coasts")


_MEANINGS: dict[str, tuple[str, str, str]] = {
    Reading.THREATENED: (Kind.THREAT, Sop.A, Threat.THREATENED),
    Reading.DISTANT: (Kind.THREAT, Sop.B, Threat.THREATENED),
    Reading.UNDETERMINED: (Kind.THREAT, Sop.A, Threat.UNDETERMINED),
    Reading.NO_THREAT: (Kind.INFORMATION, Sop.C, Threat.NOT_THREATENED),
    Reading.FINAL: (Kind.FINAL, Sop.D, Threat.PASSED),
    Reading.TEST: (Kind.TEST, Sop.E, ""),
    Reading.NOT_OURS: (Kind.UNREADABLE, "", ""),
}
_FIRST_SIGNS: dict[str, int] = {Source.SMALL: 1, Source.FEED: 2, Source.VOLCANO: 3, Source.FELT: 4}  # by gravity


def awaits_classifying(bulletin: Bulletin) -> bool:
    return bulletin.kind == Kind.UNREADABLE and bulletin.classified_by_id is None


def classify(
    bulletin: Bulletin, reading: str, *, by: Staff, level: str = "", first_arrival: datetime | None = None
) -> Event | None:
    with exclusive():
        bulletin.refresh_from_db()
        if not awaits_classifying(bulletin):
            raise Refused(gettext_lazy("This message has already been classified."))
        bulletin.kind, bulletin.sop, bulletin.threat = _MEANINGS[reading]
        if bulletin.threat == Threat.THREATENED:
            bulletin.level, bulletin.first_arrival = level or Level.POSSIBLE, first_arrival
        if reading == Reading.TEST and not bulletin.scope:
            bulletin.mode = Mode.TEST
        bulletin.series, bulletin.trusted, bulletin.classified_by = Series.CARIBBEAN, True, by
        bulletin.explicit = reading != Reading.UNDETERMINED
        bulletin.reasons = [asdict(Remark(gettext_noop("Classified by hand, by %(name)s"), {"name": str(by)}))]
        topic = bulletin.event.topic if bulletin.event else ""
        record("bulletin.classified", Reading(reading).label, by=by, topic=topic, bulletin=bulletin.pk, reading=reading)
        place(bulletin, by=by)
        if bulletin.event:
            events.take(bulletin.event, by)
    return bulletin.event


def joinable(event: Event) -> list[Event]:
    if not event.is_open or event.scope:
        return []
    return list(Event.objects.open().filter(mode=event.mode, scope="").exclude(pk=event.pk))


def merge(one: Event, other: Event, *, by: Staff) -> Event:
    """Make two events one, and return it. Each zone keeps the stronger of its two levels."""
    with exclusive(one, other) as country:
        if one == other:
            return one
        if one.merged_into_id == other.pk or other.merged_into_id == one.pk:
            return other if one.merged_into_id == other.pk else one
        if other not in joinable(one):
            raise Refused(
                gettext_lazy("Only open events of the same kind can be joined: never a drill and a real one.")
            )
        kept, gone = sorted((one, other), key=_seniority)
        position = strongest(*(positions.position_of(event) for event in (kept, gone) if event.in_force))
        brings_a_level = gone.in_force
        _inherit(kept, gone)
        gone.bulletins.update(event=kept)
        gone.merged_into = kept
        gone.save()
        summary = _("Joined event %(gone)s to event %(kept)s") % {"gone": gone.pk, "kept": kept.pk}
        record("event.merged", summary, by=by, topic=kept.topic, merged=gone.pk)
        last_word.after_joining(kept, by)
        events.reassess(kept)
        events.close(gone, by=by, reason=summary)
        if brings_a_level:
            decisions.restate(kept, country, position, by=by, reason=summary)
        events.take(kept, by)
    return kept


def _seniority(event: Event) -> tuple[object, ...]:
    """The one with the stronger level lives on, so that its partners hear the ending."""
    return -PublicLevel.of(event.public_level) * event.in_force, event.source == Source.BULLETIN, event.pk


def _inherit(kept: Event, gone: Event) -> None:
    """The graver first sign stands, and what was waiting to be done is still waiting."""
    if _FIRST_SIGNS.get(gone.source, 0) > _FIRST_SIGNS.get(kept.source, 0):
        kept.source, kept.note = gone.source, " ".join(filter(None, [kept.note, gone.note]))
        kept.earthquake = gone.earthquake or kept.earthquake
    kept.volcano, kept.earthquake = kept.volcano or gone.volcano, kept.earthquake or gone.earthquake
    kept.bulletin_due_at = kept.bulletin_due_at or gone.bulletin_due_at
    if gone.severity and (gone.needs_decision or gone.remind_at) and can_proceed(kept.reassess):
        kept.reassess()
        kept.needs_decision = True
    kept.needs_decision |= gone.needs_decision
    kept.chase_at = kept.chase_at or gone.chase_at
    if not kept.is_alerting:
        kept.remind_at = min(filter(None, [kept.remind_at, gone.remind_at]), default=None)
    if PublicLevel.of(kept.public_level) < PublicLevel.WARNING:
        kept.release_at = min(filter(None, [kept.release_at, gone.release_at]), default=None)
        kept.order_due |= gone.order_due
    kept.answered_severity = max(kept.answered_severity, gone.answered_severity)
    kept.revision += 1


def split(event: Event, bulletin_ids: Collection[int], *, by: Staff) -> Event:
    """Move some of an event's bulletins to a new event, and return that."""
    with exclusive(event):
        moving = event.bulletins.filter(pk__in=bulletin_ids)
        if event.scope or not event.is_open or not moving:
            raise Refused(gettext_lazy("Those bulletins cannot be moved out of this event."))
        if event.source == Source.BULLETIN and moving.count() == event.bulletins.count():
            raise Refused(gettext_lazy("Leave at least one bulletin in this event."))
        new = events.open_event(event.mode)
        # The standing order's countdown follows the threat.
        new.release_at, new.answered_severity = event.release_at, event.answered_severity
        moving.update(event=new)
        summary = _("Split event %(new)s from event %(old)s") % {"new": new.pk, "old": event.pk}
        record("event.split", summary, by=by, topic=event.topic, bulletins=list(bulletin_ids), into=new.pk)
        events.reassess(new)
        events.take(new, by)
        events.after_losing_bulletins(event, by)
    return new
