"""Filing one copy of a bulletin: as a new bulletin, as a further receipt, or in place of a cut copy."""

import hashlib
from collections.abc import Iterator
from dataclasses import asdict, replace
from datetime import timedelta

from django.db.models.functions import Length
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from bulletins import model as parsed
from bulletins.assessment import assess
from bulletins.model import Mode
from bulletins.reader import is_cut_copy
from contacts.models import Country, Staff
from logbook.log import record
from sop import signals
from sop.deciding import standing_order
from sop.models import Bulletin, Receipt, Sop, Source, Submission, arrival_rows
from sop.models.bulletin import AHEAD_AFTER, OLD_AFTER
from sop.receiving import matching
from sop.telling import last_word
from sop.tracking import events

CUT_COPIES_COMPARED = 30
CHARS_COMPARED = 300_000  # in all, because comparing reads both texts again while the lock is held

_OLD = parsed.Remark(gettext_noop("This bulletin was more than 6 hours old when it came."))
_AHEAD = parsed.Remark(gettext_noop("This bulletin is dated more than 10 minutes ahead. Check this computer's clock."))
_WHICH_EVENT = parsed.Remark(
    gettext_noop("This cancellation names no earthquake. If it ends an open event, join it to that event.")
)


def file_copy(
    submission: Submission, position: int, reading: parsed.Bulletin, country: Country, *, alone: bool = True
) -> Receipt:
    """Call it inside `exclusive`. For one of several in a submission, the caller considers the standing order."""
    same = Bulletin.objects.filter(scope=submission.scope, fingerprint=_fingerprint(reading)).first()
    same = same or _whole_of(reading, submission)
    if same:
        bulletin = same
        # Some routes drop the heading, which alone says that a message is a correction.
        if submission.trusted and (not bulletin.trusted or reading.correction > bulletin.correction):
            bulletin.correction = max(reading.correction, bulletin.correction * bulletin.trusted)
            bulletin.trusted = True
            place(bulletin, is_news=False)
    else:
        bulletin = _cut_copy_of(reading, submission) or Bulletin(received_at=submission.received_at)
        _assess(bulletin, reading, submission, country)
        place(bulletin)

    receipt = Receipt.objects.create(bulletin=bulletin, submission=submission, position=position, duplicate=bool(same))
    summary = _("%(bulletin)s came again by %(route)s") if same else _("%(bulletin)s came by %(route)s")
    record(
        "bulletin.received",
        summary % {"bulletin": bulletin, "route": submission.route},
        by=submission.by,
        topic=bulletin.event.topic if bulletin.event else "",
        bulletin=bulletin.pk,
        route=submission.route,
        trusted=submission.trusted,
        duplicate=receipt.duplicate,
    )
    if bulletin.event:
        if alone:
            standing_order.consider(bulletin.event, bulletin, submission, country)
        bulletin.event.save()
    signals.bulletin_filed.send(None, bulletin=bulletin, receipt=receipt)
    return receipt


def place(bulletin: Bulletin, *, is_news: bool = True, by: Staff | None = None) -> None:
    """Give a new or changed bulletin its event, and bring that event up to date."""
    former = bulletin.event
    concerns_us = bool(bulletin.sop or bulletin.threat)
    stays = former if former and former.mode == bulletin.mode and concerns_us else None
    # A bulletin with company stays where it is: an officer may have put it there.
    has_company = stays and (stays.source != Source.BULLETIN or stays.in_force or stays.bulletins.count() > 1)
    event = stays if has_company or not is_news else matching.event_for(bulletin) or stays
    if event is None and concerns_us:
        event = events.open_event(bulletin.mode, scope=bulletin.scope)
        if bulletin.kind == parsed.Kind.FINAL and not bulletin.origin:
            bulletin.warnings.append(asdict(_WHICH_EVENT))
    bulletin.event = event
    bulletin.save()
    if former and former != event:
        is_emptied = not (former.in_force or former.bulletins.exists())
        if is_emptied and event and event.is_open and event.mode == former.mode:
            former.merged_into = event  # so that whoever heard of it hears the rest
            former.save()
            last_word.after_joining(event, by)
        events.after_losing_bulletins(former, by)
    if event:
        matching.gather_follow_ups(bulletin)
        events.reassess(event, news=bulletin if is_news else None, vouched=None if is_news else bulletin)


def announce_drill(text: str, *, mode: str, scope: str, by: Staff | None, route: str = "director") -> Bulletin:
    """SOP F step 1: the Director's message, filed like a bulletin. Call it inside `exclusive`, once for each scope."""
    if mode not in (Mode.DRILL, Mode.PRACTICE):
        raise ValueError("The Director's message starts a drill or a practice.")
    now = timezone.now()
    submission = Submission.objects.create(
        raw=text.encode(), route=route, trusted=True, by=by, read_at=now, rehearsal=mode, scope=scope
    )
    event = events.open_event(mode, source=Source.DIRECTOR, scope=scope)
    bulletin = Bulletin.objects.create(
        event=event,
        text=text,
        fingerprint=hashlib.sha256(text.encode()).hexdigest(),
        scope=scope,
        received_at=now,
        issued=now,
        trusted=True,
        kind=parsed.Kind.TEST,
        mode=mode,
        series=parsed.Series.UNKNOWN,
        sop=Sop.F,
    )
    Receipt.objects.create(bulletin=bulletin, submission=submission)
    record("drill.announced", _("The Director's drill message went out"), by=by, topic=event.topic, route=route)
    events.reassess(event, news=bulletin)
    return bulletin


def _fingerprint(reading: parsed.Bulletin) -> str:
    return reading.fingerprint or hashlib.sha256(reading.text.encode(errors="replace")).hexdigest()


def _recent(reading: parsed.Bulletin, submission: Submission, **filters: bool) -> Iterator[Bulletin]:
    """The stored bulletins that could be another copy of this one, newest first."""
    stored = Bulletin.objects.filter(scope=submission.scope, **filters).defer("text").annotate(chars=Length("text"))
    room = CHARS_COMPARED
    for other in stored.order_by("-id")[:CUT_COPIES_COMPARED]:
        is_another = other.issued and reading.issued and other.number != reading.number
        if not is_another and (chars := other.chars + len(reading.text)) <= room:
            room -= chars
            yield other


def _whole_of(reading: parsed.Bulletin, submission: Submission) -> Bulletin | None:
    """The stored bulletin of which this is a cut copy. A cut copy vouches only for the part that it holds."""
    if reading.complete:
        return None
    stored = _recent(reading, submission, trusted=True) if submission.trusted else _recent(reading, submission)
    return next((whole for whole in stored if is_cut_copy(reading, whole.reading)), None)


def _cut_copy_of(reading: parsed.Bulletin, submission: Submission) -> Bulletin | None:
    """The stored cut copy that this replaces. An unverified text never replaces a trusted one."""
    for part in _recent(reading, submission, complete=False):
        if (submission.trusted or not part.trusted) and is_cut_copy(part.reading, reading):
            return part
    return None


def _assess(bulletin: Bulletin, reading: parsed.Bulletin, submission: Submission, country: Country) -> None:
    assessment = assess(reading, country.territory)
    quake = reading.earthquake or parsed.Earthquake()
    bulletin.text, bulletin.fingerprint = reading.text.replace("\0", "\ufffd"), _fingerprint(reading)
    bulletin.scope, bulletin.shift, bulletin.trusted = submission.scope, submission.shift, submission.trusted
    bulletin.mode = submission.rehearsal or reading.mode
    bulletin.kind, bulletin.series, bulletin.complete = reading.kind, reading.series, reading.complete
    bulletin.heading, bulletin.number = (reading.heading or "")[:20], reading.number
    bulletin.issued, bulletin.next_update = bulletin.shifted(reading.issued), bulletin.shifted(reading.next_update)
    bulletin.origin, bulletin.location = bulletin.shifted(quake.origin), (quake.location or "")[:200]
    bulletin.latitude, bulletin.longitude = quake.latitude, quake.longitude
    bulletin.magnitude, bulletin.depth_km = quake.magnitude, quake.depth_km
    bulletin.sop = (assessment.rehearses if assessment.sop == Sop.F else assessment.sop) or ""
    bulletin.threat, bulletin.level = assessment.threat or "", assessment.level or ""
    bulletin.first_arrival, bulletin.explicit = bulletin.shifted(assessment.first_arrival), assessment.explicit
    ours = (row for row in reading.arrivals if row.territory == country.code)
    bulletin.arrivals = arrival_rows.dump(replace(row, time=row.time + bulletin.shift) for row in ours)
    bulletin.correction = reading.correction
    bulletin.our_lines, bulletin.classified_by = list(assessment.our_lines), None

    age = timezone.now() - bulletin.issued if bulletin.issued and not submission.rehearsal else timedelta()
    bulletin.old, bulletin.ahead = age > OLD_AFTER, -age > AHEAD_AFTER
    warnings = [*assessment.warnings, *[_OLD] * bulletin.old, *[_AHEAD] * bulletin.ahead]
    bulletin.reasons = [asdict(reason) for reason in assessment.reasons]
    bulletin.warnings = [asdict(warning) for warning in warnings]
