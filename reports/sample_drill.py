"""Writes the record of a drill that never happened. Nothing is queued, so nothing is sent."""

import secrets
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from datetime import datetime, timedelta

from bulletins.model import Mode
from contacts.models import Contact, Country, Staff
from dispatch.models import Channel, Delivery, Notification, Release, Status, Via
from dispatch.wording.marking import marked
from drills.models import Drill, DrillState
from logbook.log import entry, record_all
from logbook.models import Entry
from sop.models import Action, Checklist, Decision, Event, Sop, Source, State, Step
from sop.protocol import procedures
from sop.protocol.steps import END, REVIEW
from sop.rules.position import Order
from sop.telling.drafts import draft
from sop.telling.statements import title
from sop.tracking import alarms

CHASED_AFTER, BY_HAND_AFTER = 60, 195  # seconds, as on the shipped ladder
LASTS = 25 * 60


@dataclass(frozen=True)
class Answer:
    seconds: float | None  # after the release; None if never acknowledged
    via: str = Via.CALL
    note: str = ""


@dataclass
class SampleDrill:
    """`take` and `release` are seconds after the start."""

    title: str
    start: datetime
    take: float
    release: float
    answers: Mapping[Contact, Answer]
    officer: Staff
    director: Staff
    objectives: str = ""
    _entries: list[Entry] = field(default_factory=list)

    def write(self) -> Event:
        self.event = event = Event.objects.create(
            mode=Mode.DRILL,
            source=Source.DIRECTOR,
            scope=f"sample:{self.start:%Y%m%d%H%M}",
            procedure=procedures.copy_for_event(),
            state=State.CLOSED,
            sop=Sop.F,
            opened_at=self.start,
            closed_at=self._at(LASTS),
            taken_at=self._at(self.take),
            taken_by=self.officer,
            needs_decision=False,
        )
        Drill.objects.create(
            title=self.title,
            objectives=self.objectives,
            is_sample=True,
            state=DrillState.ENDED,
            event=event,
            scheduled_at=self.start,
            started_at=self.start,
            ended_at=event.closed_at,
        )
        self._log(0, "drill.announced", "The Director's drill message went out", self.director)
        self._call_the_officer()
        self._log(self.take, "event.taken", "Took the event", self.officer)
        self._steps(self._tell_the_partners())
        self._log(LASTS, "event.closed", "Closed the event.", self.officer)
        record_all(sorted(self._entries, key=lambda row: row.at))
        return event

    def _at(self, seconds: float) -> datetime:
        return self.start + timedelta(seconds=seconds)

    def _log(self, seconds: float, action: str, summary: str, by: object = None) -> None:
        row = entry(action, f"Sample data: {summary}", by=by, topic=self.event.topic)
        row.at = self._at(seconds)
        self._entries.append(row)

    def _release(self, seconds: float, purpose: str, title: str, **fields: object) -> Release:
        self._log(seconds, "release.made", f"Released “{title}”.")
        topic, at = self.event.topic, self._at(seconds)
        return Release.objects.create(
            key=f"{topic}:{purpose}",
            topic=topic,
            mode=Mode.DRILL,
            purpose=purpose,
            title=title,
            released_at=at,
            **fields,
        )

    def _call_the_officer(self) -> None:
        release = self._release(0, alarms.PURPOSE, "Duty alarm", to_staff=True, supersedes=False)
        alarm = Notification(release=release, staff=self.officer, organisation=str(self.officer))
        self._fill(alarm, self.officer.mobile, "Open the TWFP console now.", 0, Answer(self.take * 0.6))
        alarm.save()
        Delivery.objects.bulk_create(self._deliveries(alarm, 0, Answer(self.take * 0.6)))

    def _tell_the_partners(self) -> Release:
        country = Country.current()
        release = self._release(self.release, Action.DRILL, title(Action.DRILL), released_by=self.officer)
        Decision.objects.create(
            event=self.event, revision=0, action=Action.DRILL, release=release, by=self.officer, at=release.released_at
        )
        rows: list[tuple[Notification, Answer]] = []
        for group, words in draft(self.event, country, Order(Action.DRILL)).worded:
            for contact in group.contacts:
                copied = {name: getattr(contact, name) for name in ("attachment", "organisation", "role", "name")}
                row = Notification(release=release, contact=contact, position=len(rows), step=group.audience, **copied)
                row.reach = {"phone": contact.phone} if contact.phone and not contact.mobile else {}
                self._fill(row, contact.mobile, words.short, self.release, self.answers[contact])
                rows.append((row, self.answers[contact]))
        Notification.objects.bulk_create(row for row, _answer in rows)
        Delivery.objects.bulk_create(
            each for row, answer in rows for each in self._deliveries(row, self.release, answer)
        )
        return release

    def _fill(self, row: Notification, mobile: str, text: str, released: float, answer: Answer) -> None:
        row.reach |= {"mobile": mobile} if mobile else {}
        row.language, row.token, row.note = "en", secrets.token_hex(12), answer.note
        row.headline = marked(row.release.title, Mode.DRILL, "en")
        row.short = row.full = marked(text, Mode.DRILL, "en")
        tries = self._deliveries(row, released, answer)
        row.sent_at = tries[0].sent_at if tries else None
        row.delivered_at = min((each.delivered_at for each in tries if each.delivered_at), default=None)
        row.failed, row.withdrawn_at = row.delivered_at is None, self.event.closed_at
        for each in tries:
            sent = f"{each.get_channel_display()} sent to {row.organisation} ({each.to})."
            self._log(((each.sent_at or self.start) - self.start).total_seconds(), "delivery.sent", sent)
        if answer.seconds is None or answer.seconds > BY_HAND_AFTER:
            row.by_hand_at = self._at(released + BY_HAND_AFTER)
        if answer.seconds is not None:
            row.acknowledged_at, row.acknowledged_via = self._at(released + answer.seconds), answer.via
            summary = f"{row.organisation} acknowledged {Via(answer.via).label}."
            self._log(released + answer.seconds, "notification.acknowledged", summary, row.organisation)

    def _deliveries(self, row: Notification, released: float, answer: Answer) -> list[Delivery]:
        """A text and a call, and both again after a minute's silence."""
        mobile, number = row.reach.get("mobile"), row.reach.get("mobile") or row.reach.get("phone")
        waits = [0] if answer.seconds is not None and answer.seconds < CHASED_AFTER else [0, CHASED_AFTER]
        ways = [(channel, to) for channel, to in ((Channel.SMS, mobile), (Channel.VOICE, number)) if to]
        tries = []
        for rung, wait in enumerate(waits):
            for channel, to in ways:
                picked_up = answer.seconds is not None and answer.via == Via.CALL and wait == waits[-1]
                delay = 4 if channel == Channel.SMS else ((answer.seconds or 0) - wait) / 2 if picked_up else None
                tries.append(
                    Delivery(
                        notification=row,
                        channel=channel,
                        to=to,
                        rung=rung,
                        attempts=1,
                        status=Status.UNANSWERED if delay is None else Status.DELIVERED,
                        sent_at=self._at(released + wait + 1),
                        delivered_at=None if delay is None else self._at(released + wait + 1 + delay),
                    )
                )
        return tries

    def _steps(self, release: Release) -> None:
        checklist = Checklist.objects.create(event=self.event, sop=Sop.F, opened_at=self.start)
        times = {"announce": 0, REVIEW: self.release, "report": LASTS - 120, END: LASTS}
        steps = [Step(checklist=checklist, **asdict(step)) for step in procedures.of(self.event).steps[Sop.F]]
        for step in steps:
            if step.audience:
                step.outcome, step.release, step.done_at = Step.Outcome.RELEASED, release, release.released_at
            elif step.key in times:
                step.outcome, step.done_at = Step.Outcome.DONE, self._at(times[step.key])
            step.done_by = self.officer if step.outcome and step.key != "announce" else None
        Step.objects.bulk_create(steps)
