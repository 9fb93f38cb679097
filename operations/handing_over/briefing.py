"""What the incoming officer is shown. The page, the check for news and the log all read the same lines."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts import holding
from contacts.levels import level_name
from contacts.models import Country
from core import notices
from core.modes import MODE_LABELS
from core.times import local_time, page_time
from dispatch.console import board, partner_reports
from dispatch.models import Notification, PartnerReport
from operations.handing_over import titles
from operations.models import HandOverNote
from operations.readiness import report
from operations.readiness.check import State
from sop.console import disagreement
from sop.console.live import by_urgency
from sop.models import Action, Decision, Event
from sop.telling import wording
from sop.tracking import positions

MOST_LINES = 30  # of one kind, besides the grave ones
TAKEN_NOTES_STAY = timedelta(hours=12)


@dataclass(frozen=True)
class Line:
    title: str
    text: str
    tag: str = ""
    look: str = ""  # the tag's class
    mode: str = ""  # named where it is not real
    url: str = ""
    grave: str = ""  # names what nobody may accept the duty without having seen, in words that change when it does
    at: datetime | None = None
    warning: str = ""

    def __str__(self) -> str:
        marks = "".join(f"[{mark}] " for mark in (self.mode, self.tag) if mark)
        when = f" ({local_time(self.at)})" if self.at else ""
        return f"{marks}{self.title}{when}: {self.text} {self.warning}".rstrip()


@dataclass(frozen=True)
class Section:
    key: str
    heading: str
    if_empty: str
    every: list[Line]

    @property
    def lines(self) -> list[Line]:
        return [line for place, line in enumerate(self.every) if place < MOST_LINES or line.grave]

    @property
    def more(self) -> int:
        return len(self.every) - len(self.lines)

    @property
    def more_at(self) -> list[Line]:
        """One line for each page that lists those left out."""
        return list({line.url: line for line in self.every[MOST_LINES:] if line.url and not line.grave}.values())

    def in_words(self) -> list[str]:
        return [*map(str, self.lines), *([f"(+{self.more})"] if self.more else [])]


@dataclass(frozen=True)
class Briefing:
    events: list[Event]
    sections: list[Section]
    accepted: Line | None  # the latest acceptance, so that two people cannot each take over from a third

    @property
    def grave(self) -> list[Line]:
        lines = [self.accepted, *(line for section in self.sections for line in section.lines)]
        return [line for line in lines if line and line.grave]


def gather(country: Country, found_faults: Section) -> Briefing:
    """The faults are passed in, because they take too long to find while the events are locked."""
    events = sorted(Event.objects.open(), key=by_urgency)
    sections = [
        Section("notes", _("Hand-over notes"), _("No note has been left."), list(_notes())),
        Section("events", _("Open events"), _("No event is open."), [_event(each, country) for each in events]),
        Section("reports", _("Partners' reports not yet seen"), _("None."), _reports()),
        Section("partners", _("Partners who have not answered"), _("None."), _unanswered(events)),
        found_faults,
    ]
    last = holding.latest()
    accepted = (
        Line(str(last.officer), _("Accepted the duty"), grave=f"accepted:{last.pk}", at=last.at) if last else None
    )
    return Briefing(events, sections, accepted)


def faults() -> Section:
    checks = [check for check in report.checks() if check.state in (State.FAULT, State.WARNING)]
    lines = [
        Line(_("Now"), notice.text, str(State.FAULT.label), "bad", grave=f"notice:{notice.text}")
        for notice in notices.current()
        if notice.grave
    ]
    for check in checks:
        look, grave = ("bad", f"fault:{check.key}:{check.name}") if check.state is State.FAULT else ("warn", "")
        # A route's finding can be good news, with the doubt only in its remedy.
        text = f"{check.finding} {check.remedy}" if grave or check.key.startswith("route:") else check.finding
        lines.append(Line(check.name, text, str(check.state.label), look, grave=grave))
    return Section("faults", _("Faults and things to check"), _("None."), lines)


def _notes() -> Iterator[Line]:
    notes = HandOverNote.objects.filter(Q(taken_at=None) | Q(taken_at__gt=timezone.now() - TAKEN_NOTES_STAY))
    for place, note in enumerate(notes.select_related("author").reverse()):
        tag = _("From an earlier hand-over") if note.taken_at else ""
        yield Line(str(note.author), note.text, tag, grave=f"note:{note.pk}" if place < MOST_LINES else "", at=note.at)


def _mode(mode: str) -> str:
    return "" if mode == Mode.LIVE else str(MODE_LABELS[mode])


def _event(event: Event, country: Country) -> Line:
    statement = positions.statement_of(event)
    names = positions.zone_names([statement])
    levels = [
        f"{level_name(country, level.key)} ({positions.in_words(zones, names)})"
        for level, zones in (positions.by_level(statement.after, names) if statement else [])
        if level
    ]
    said = [_("In force: %(levels)s.") % {"levels": "; ".join(levels)} if levels else _("Nothing is in force.")]
    said.append(_("The verdict: %(verdict)s") % {"verdict": wording.staff_summary(event, country)})
    if statement and statement.next_update and event.in_force:
        said.append(_("The public is promised an update by %(time)s.") % {"time": page_time(statement.next_update)})
    if event.release_at:
        said.append(_("The standing order acts at %(time)s.") % {"time": page_time(event.release_at)})
    tag, look = event.get_state_display(), "bad" if event.in_force else ""
    if event.alarm_at or event.needs_decision:
        tag, look = _("Alarm sounding") if event.alarm_at else _("Needs a decision"), "bad"
    # The revision counts the bulletins and decisions, and none of the progress that is made on them.
    grave = f"{event.topic}:{event.revision}:{event.state}:{event.severity}:{statement and statement.pk}"
    look = look if event.mode == Mode.LIVE else ""
    text, url = "\n".join([" ".join(said), *_decisions(event)]), event.get_absolute_url()
    return Line(
        wording.name(event), text, tag, look, _mode(event.mode), url, grave, warning=disagreement.of(event, country)
    )


def _decisions(event: Event) -> list[str]:
    """The last one. If that only let things stand, the one that it let stand comes before it."""
    taken = event.decisions.select_related("by").defer("areas")
    standing = taken.exclude(action__in=(Action.NO_CHANGE, Action.UPDATE)).last()
    said = [_decided(each) for each in dict.fromkeys((standing, taken.last())) if each]
    return said or [_("Nothing has been decided yet.")]


def _decided(decision: Decision) -> str:
    values = {"action": decision, "name": decision.by or _("Standing order"), "time": page_time(decision.at)}
    reason = _("Reason: %(reason)s") % {"reason": decision.reason} if decision.reason else ""
    return " ".join(filter(None, (_("Our decision: %(action)s. %(name)s, %(time)s.") % values, reason)))


def _reports() -> list[Line]:
    """Those of closed events too, since a partner can still write from an old link."""
    unseen = partner_reports.with_senders().filter(seen_at=None)
    return [_report(each) for each in sorted(unseen, key=lambda each: not each.is_trouble)]


def _report(said: PartnerReport) -> Line:
    line = Line(said.organisation, said.summary, mode=_mode(said.notification.release.mode), at=said.at)
    return replace(_pressing(line), grave=f"report:{said.pk}") if said.is_trouble else line


def _pressing(line: Line) -> Line:
    return replace(line, tag=_("Needs you"), look="" if line.mode else "bad")


def _unanswered(events: list[Event]) -> list[Line]:
    """Each partner once for each event: for a message that needs the officer, or else for the newest."""
    topics = [topic for event in events for topic in (event.topic, *event.joined_topics())]
    silent = (
        Notification.objects.filter(release__topic__in=topics, acknowledged_at=None, withdrawn_at=None)
        .filter(release__to_staff=False, release__webhooks_only=False)
        .select_related("release")
        .defer("short", "full", "release__payload")
        .order_by(board.SILENT_FIRST[0], "-release", "position")
    )
    rows: dict[object, Notification] = {}
    for row in sorted(silent, key=lambda row: row.release.mode != Mode.LIVE):
        rows.setdefault((row.release.topic, row.contact_id or row.organisation), row)
    return [_silent(row) for row in rows.values()]


def _silent(row: Notification) -> Line:
    release, url = row.release, reverse("dispatch:release", args=[row.release_id])
    line = Line(
        row.organisation, titles.translated(release.title), mode=_mode(release.mode), url=url, at=release.released_at
    )
    return _pressing(line) if row.needs_officer else line
