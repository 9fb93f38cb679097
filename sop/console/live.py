"""The console in parts. A poll says which version of each it has, and gets back only those that have changed.

Consoles share what is rendered, so twenty cost little more than one. Nothing in a part may belong to one user.
"""

import hashlib
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from functools import cache as once
from functools import cached_property, partial
from typing import TypeVar

from django.conf import settings
from django.core.cache import cache
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.html import format_html
from django.utils.safestring import mark_safe

from bulletins.model import Mode, Threat
from contacts.models import Country, Staff
from core import notices
from core.containment import contained
from dispatch.console import board
from sop import panels
from sop.console import failures, readings, timeline, wall
from sop.console.checklist import checklist_context
from sop.console.evidence import evidence_context
from sop.console.next_action import is_awaiting_partners, is_overdue
from sop.console.summary import summary_context
from sop.models import ENDED, Event, Sop
from sop.rules.position import PublicLevel
from sop.tracking import clocks

FOLLOW = "top"  # in place of an event's id: whichever is the most pressing
PANELS_EVERY = 2  # seconds
NEAR = timedelta(hours=3)
TIMELINE_SHOWN = 40
_PLACES: tuple[panels.Place, ...] = ("top", "tasks", "gauges")
_WALL_PARTS = ("checklist", "timeline", *_PLACES)
_DESK_PARTS = (*_WALL_PARTS, "tools", "evidence", "panels")
T = TypeVar("T")
_rendering: dict[str, threading.Lock] = defaultdict(threading.Lock)


@dataclass(frozen=True)
class Part:
    name: str
    stamp: str
    render: Callable[[], str]

    def html(self) -> str:
        body = self.render()
        return format_html(
            '<div id="part-{0}" hx-swap-oob="morph">'
            '<input type="hidden" class="stamp" id="stamp-{0}" name="{0}" value="{1}">{2}</div>',
            self.name,
            "failed" if failures.has_line(body) else self.stamp,  # so that the next poll asks for it again
            mark_safe(body),
        )


def _is_real_threat(event: Event) -> bool:
    unsettled = event.severity and not event.old and event.state not in ENDED
    return event.mode == Mode.LIVE and bool(unsettled or event.in_force)


def _cannot_wait(event: Event) -> bool:
    """A near wave, or one of unknown time, for which nobody has been ordered off the coast."""
    is_near = event.first_arrival is None or event.first_arrival - timezone.now() <= NEAR
    return event.needs_decision and event.threat == Threat.THREATENED and is_near and not _order_in_force(event)


def _order_in_force(event: Event) -> int:
    level = PublicLevel.of(event.public_level) if event.in_force else PublicLevel.NONE
    return level if level >= PublicLevel.ADVISORY else 0


def by_urgency(event: Event) -> tuple[object, ...]:
    """An order in force stays in front of any other event that can wait. That one's alarm has a strip."""
    return (
        not _is_real_threat(event),
        not (_is_real_threat(event) and _cannot_wait(event)),
        -_order_in_force(event) if event.mode == Mode.LIVE else 0,
        event.alarm_at is None,
        event.old,
        not event.needs_decision,
        -event.severity,
        -event.pk,
    )


class Console:
    """`showing` is an event's id, FOLLOW, or "" on a page that has only the alarms and notices."""

    def __init__(
        self, user: Staff, country: Country, showing: str, *, polling: bool = False, is_wall: bool = False
    ) -> None:
        self.user, self.country, self.showing, self.polling = user, country, showing, polling
        self.is_wall, self.may_act = is_wall, user.may_act and not is_wall
        self.open_events = self._lately("open-events", lambda: sorted(Event.objects.open(), key=by_urgency))
        self.audience = f"{translation.get_language()}:{user.role}:{user.may_give_all_clear}:{is_wall}"

    @cached_property
    def event(self) -> Event | None:
        if self.showing == FOLLOW:
            return next(iter(self.open_events), None)
        if not self.showing.isdecimal() or len(self.showing) > 15:
            return None
        pk = int(self.showing)
        return next((each for each in self.open_events if each.pk == pk), None) or Event.objects.filter(pk=pk).first()

    def watch_parts(self) -> list[Part]:
        return [self._alarms(), self._notices_part()]

    def event_parts(self) -> list[Part]:
        return [*self._leading, *self._following(), self._drawn_whole()]

    def changed(self, held: Mapping[str, object]) -> list[Part]:
        """What a page with these stamps lacks.

        A new verdict or acknowledgement is sent by itself, as the other panels take longer to draw. They go with
        the next poll, whatever that brings. If the event is another, they are emptied until then.
        """

        def new(parts: list[Part]) -> list[Part]:
            return [part for part in parts if held.get(part.name) != part.stamp]

        if held.get("whole") and (news := new([self._alarms(), *self._leading])):
            outdated = self._following_names() if held["whole"] != self._drawn_whole().stamp else ()
            return [*news, *(Part(name, "", str) for name in (*outdated, "whole"))]
        return new(self.watch_parts() + (self.event_parts() if self.showing else []))

    def _drawn_whole(self) -> Part:
        """It shows nothing. Its stamp says of which event the page has every part."""
        return Part("whole", str(self.event.pk) if self.event else "idle", str)

    def _alarms(self) -> Part:
        others = [each for each in self.open_events if each != self.event]
        pressing = [each for each in others if each.alarm_at or each.release_at]
        context: dict[str, object] = {"pressing": pressing, "others": [each for each in others if each not in pressing]}
        return self._versioned("alarms", (self._all_versions(), self.showing), self._template("_alarms", context.copy))

    def _notices_part(self) -> Part:
        return self._timed("notices", self._template("_notices", self._notices))

    @cached_property
    def _progress(self) -> tuple[object, object]:
        """The event's version, and that of its messages."""
        event = self.event
        assert event
        stamp = self._lately(f"board-stamp:{event.pk}", lambda: _board_stamp(event), readings.PROGRESS_SHARED_FOR)
        return (event.pk, event.opened_at, event.version), stamp

    @cached_property
    def _leading(self) -> list[Part]:
        event = self.event
        if event is None:
            idle = self._versioned("summary", ("idle", self.country.reviewed_at), self._template("_idle", dict))
            return [idle, Part("attention", "", str), Part("board", "", str)]
        own, clock = self._progress[0], clocks.of(event)
        arrived = bool(event.first_arrival and event.first_arrival <= clock.now())
        goes_by_clock = event.sop == Sop.B or event.public_level
        minute = (timezone.now().minute, clock.now().minute) if goes_by_clock else None
        awaited = bool(self._shared("awaited", _digest(self._progress), lambda: _awaited(event), 5))
        verdict = (own, self._all_versions(), clock, arrived, is_overdue(event), awaited, minute)
        summary = once(lambda: summary_context(event, self.country, self.user))
        bare = self._template("_bare_summary", self._bare_summary)
        return [
            self._versioned("summary", verdict, self._template("_summary", summary), instead=bare),
            self._versioned("attention", verdict, self._template("_attention", summary), instead=str),
            self._versioned("board", self._progress, self._template("_board", lambda: {"board": self._board(event)})),
        ]

    def _following_names(self) -> tuple[str, ...]:
        return (*(_WALL_PARTS if self.is_wall else _DESK_PARTS), "idle")

    def _following(self) -> list[Part]:
        event, country = self.event, self.country
        if event is None:
            empty = (Part(name, "", str) for name in self._following_names() if name != "idle")
            return [*empty, self._timed("idle", self._idle_panels)]
        own, checklist = self._progress[0], self._template("_checklist", lambda: checklist_context(event, country))
        told = partial(failures.drawn, "timeline", self._template("_timeline", self._timeline))
        parts = [
            self._versioned("checklist", self._progress, checklist),
            self._timed("timeline", told, own),
            *(self._timed(place, partial(self._panels, place, event), own) for place in _PLACES),
            Part("idle", "", str),
        ]
        if self.is_wall:
            return parts
        return [
            *parts,
            self._timed("tools", partial(self._panels, "tools", event), own),
            self._versioned("evidence", own, self._template("_evidence", lambda: evidence_context(event, country))),
            self._timed("panels", partial(self._panels, "evidence", event), own),
        ]

    def _notices(self) -> dict[str, object]:
        """A partner's report leads, so that it cannot scroll out of sight. Beside an event, lesser faults fold."""
        found = sorted(notices.current(), key=lambda each: not each.template)
        lesser = [each for each in found if not (each.grave or each.html or each.for_all_staff)]
        folded = lesser if self.event and len(lesser) > 1 and not self.is_wall else []
        return {"notices": [each for each in found if each not in folded], "folded": folded}

    def _timeline(self) -> dict[str, object]:
        assert self.event
        return {"happenings": timeline.of(self.event, self.country, TIMELINE_SHOWN)}

    def _all_versions(self) -> list[tuple[object, ...]]:
        return [(event.pk, event.opened_at, event.version) for event in self.open_events]

    def _lately(self, name: str, read: Callable[[], T], seconds: float | None = None) -> T:
        return readings.shared(name, read, seconds) if self.polling else read()

    def _board(self, event: Event) -> str:
        back, answer_at = event.get_absolute_url(), reverse("sop:announce", args=[event.pk])
        return mark_safe(board.render_board(event.topic, may_act=self.may_act, back=back, answer_at=answer_at))

    def _panels(self, place: panels.Place, event: Event) -> str:
        return "".join(failures.drawn("panel", partial(panel, event, self.user)) for panel in panels.registered(place))

    def _idle_panels(self) -> str:
        return "".join(failures.drawn("panel", partial(panel, self.user)) for panel in panels.idle)

    def _bare_summary(self) -> dict[str, object]:
        return {"verdict": failures.drawn("verdict", self._template("_verdict", dict), str), "failure": failures.line()}

    def _template(self, name: str, context: Callable[[], dict[str, object]]) -> Callable[[], str]:
        shared = {
            "event": self.event,
            "country": self.country,
            "may_act": self.may_act,
            "is_director": self.user.is_director,
            "may_give_all_clear": self.user.may_give_all_clear,
            "real_threat": any(map(_is_real_threat, self.open_events)),
            "is_demo": settings.TWFP_DEMO,
        }
        return lambda: render_to_string(f"sop/{name}.html", shared | context())

    def _versioned(
        self, name: str, version: object, render: Callable[[], str], instead: Callable[[], str] = failures.line
    ) -> Part:
        """A part that is drawn only when its version is new. The day counts, as today's times show no date."""
        stamp = _digest((version, self.audience, timezone.localdate()))
        drawn = partial(failures.drawn, name, render, instead)
        return Part(name, stamp, lambda: self._shared(name, stamp, self._fitted(drawn), 5))

    def _timed(self, name: str, render: Callable[[], str], version: object = None) -> Part:
        """A part with no version of its own: it is drawn every few seconds, and sent if it differs."""
        html = self._shared(name, _digest(version), self._fitted(render), PANELS_EVERY)
        return Part(name, _digest(html), lambda: html)

    def _fitted(self, render: Callable[[], str]) -> Callable[[], str]:
        return (lambda: wall.without_controls(render())) if self.is_wall else render

    def _shared(self, name: str, stamp: str, render: Callable[[], str], seconds: int) -> str:
        if not self.polling:
            return render()
        key = f"console:{name}:{self.event.pk if self.event else ''}:{self.audience}"
        with _rendering[name]:
            held, now = cache.get(key), time.time()
            # The cache expires by the clock, so what it took before the clock was set back would stay too long.
            if held is None or held[0] != stamp or held[2] > now:
                held = (stamp, str(render()), now)
                cache.set(key, held, seconds)
        return str(held[1])


def _board_stamp(event: Event) -> object:
    with contained("Reading the board's stamp"):
        return board.stamp(event.topic)
    return time.time() // PANELS_EVERY


def _awaited(event: Event) -> str:
    with contained("Asking who is awaited"):
        return "yes" if is_awaiting_partners(event) else ""
    return ""


def _digest(value: object) -> str:
    return hashlib.blake2s(repr(value).encode(), digest_size=6).hexdigest()
