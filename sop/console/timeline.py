"""The timeline of an event: what came in, what was decided, what was seen, and the officer's notes."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contacts.levels import level_name
from contacts.models import Country
from dispatch.console import partner_reports
from logbook.models import Entry
from sop.console.evidence import changes_in_words
from sop.models import Announcement, Bulletin, Decision, Event
from sop.telling import wording
from sop.tracking import notes, positions

KINDS = {
    "bulletin": gettext_lazy("Bulletin"),
    "earthquake": gettext_lazy("Earthquake"),
    "decision": gettext_lazy("Decision"),
    "statement": gettext_lazy("Public statement"),
    "message": gettext_lazy("Message"),
    "sea": gettext_lazy("The sea"),
    "partner": gettext_lazy("Partner"),
    "task": gettext_lazy("Task"),
    "desk": gettext_lazy("Duty desk"),
    "note": gettext_lazy("Note"),
}
# What only the log holds, so it is shown in the language that it was written in.
_LOGGED = {
    "earthquake": ("earthquake.heard", "earthquake.revised", "earthquake.source", "event.reported"),
    "sea": ("gauge.wave_seen", "gauge.contradiction", "sighting.entered", "sighting.withdrawn"),
    "task": ("task.ticked", "task.unticked", "step.answered", "post.by_hand", "post.by_hand_undone"),
    "message": ("message.taken_down", "situation.issued", "situation.mail_queued", "situation.mail_failed"),
    "desk": (
        *("event.taken", "event.chased", "event.director_asked", "event.sop_changed", "event.merged", "event.split"),
        *("event.closed", "standing_order.stopped", "duty.accepted", "notification.corrected"),
    ),
    "note": (notes.ACTION,),
}
_KIND_OF = {action: kind for kind, actions in _LOGGED.items() for action in actions}


@dataclass(frozen=True)
class Happening:
    key: str  # it stays the same, so that a redraw moves no row
    at: datetime
    kind: str
    text: str
    by: str = ""
    url: str = ""
    is_trouble: bool = False

    @property
    def label(self) -> str:
        return str(KINDS[self.kind])


def of(event: Event, country: Country, most: int | None = None) -> list[Happening]:
    """Newest first, with the events that were joined to it."""
    events = [event, *event.joined()]
    topics = [each.topic for each in events]
    found = [
        *_bulletins(events, most),
        *_decisions(events, country, most),
        *_messages(events, most),
        *_reports(topics, most),
        *_logged(topics, most),
    ]
    return sorted(found, key=lambda each: each.at, reverse=True)[:most]


def _bulletins(events: list[Event], most: int | None) -> Iterator[Happening]:
    for row in Bulletin.objects.filter(event__in=events).defer("text").order_by("-pk")[:most]:
        verdict = ", ".join(map(str, filter(None, [wording.THREATS.get(row.threat), wording.LEVELS.get(row.level)])))
        parts = [str(row), "" if row.trusted else _("Unverified"), verdict, *changes_in_words(row, in_brief=True)]
        text = " · ".join(filter(None, parts))
        yield Happening(f"bulletin-{row.pk}", row.received_at, "bulletin", text, url=row.get_absolute_url())


def _decisions(events: list[Event], country: Country, most: int | None) -> Iterator[Happening]:
    for row in Decision.objects.filter(event__in=events).select_related("by").defer("areas").order_by("-pk")[:most]:
        parts = [str(row), *_levels(row, country), row.reason, row.message and f"“{row.message}”"]
        kind, by = "decision" if row.zones is None else "statement", row.by or _("Standing order")
        yield Happening(f"decision-{row.pk}", row.at, kind, " · ".join(filter(None, parts)), str(by))


def _levels(decision: Decision, country: Country) -> Iterator[str]:
    """What gave way to what, and where."""
    names = {zone["id"]: zone["name"] for zone in decision.zones or ()}
    before, after = decision.before, decision.after
    moves = {zone: (before.of(zone), after.of(zone)) for zone in names if before.of(zone) != after.of(zone)}
    for was, now in sorted(set(moves.values()), reverse=True):
        zones = [zone for zone, move in moves.items() if move == (was, now)]
        steps = [level_name(country, was.key), level_name(country, now.key) or _("nothing in force")]
        yield f"{' → '.join(filter(None, steps))} ({positions.in_words(zones, names)})"


def _messages(events: list[Event], most: int | None) -> Iterator[Happening]:
    # A decision's own words are shown with the decision.
    rows = Announcement.objects.filter(event__in=events).exclude(key__startswith="decision:")
    for row in rows.select_related("by").order_by("-pk")[:most]:
        kind = "statement" if row.to_public else "message"
        yield Happening(f"message-{row.pk}", row.at, kind, f"“{row.text}”", str(row.by), row.get_absolute_url())


def _reports(topics: list[str], most: int | None) -> Iterator[Happening]:
    for row in partner_reports.with_senders().filter(topic__in=topics)[:most]:
        yield Happening(f"report-{row.pk}", row.at, "partner", str(row), str(row.by or ""), is_trouble=row.is_trouble)


def _logged(topics: list[str], most: int | None) -> Iterator[Happening]:
    rows = Entry.objects.filter(topic__in=topics, action__in=_KIND_OF, director_only=False)
    for row in rows.defer("detail").order_by("-pk")[:most]:
        yield Happening(f"entry-{row.pk}", row.at, _KIND_OF[row.action], row.summary, row.actor)
