"""All that can happen at the desk, in any order. `test_any_sequence` says what must hold after each step."""

from contextlib import suppress
from datetime import timedelta

from django.core.cache import cache
from django.db import transaction
from django.utils import timezone
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

from bulletins.writer import Outlook
from contacts.models import Country, VulnerableArea
from dispatch.releasing.holds import rehearsals_held
from drills.sweep import sweep
from publish import issuing, memory
from sop.deciding.recommendation import choices
from sop.locking import Refused
from sop.models import Event
from sop.telling.announcements import Addressees, announce
from sop.tracking import events, regrouping
from sop.tracking.first_signs import start_without_bulletin
from tests.drills.helpers import begin
from tests.sop import messages
from tests.sop.helpers import NOW, post, wait
from tests.sop.pressing import press

QUAKES = (messages.QUAKE, messages.QUAKE, messages.moved(origin=messages.at(6), magnitude=7.9), messages.GIBRALTAR)
TEXTS = {
    "over 3 m": lambda n, quake: messages.threat(n, quake=quake, arrival=240),
    "possible": lambda n, quake: messages.threat(n, "possible", quake=quake, arrival=250 - 30 * n),
    "minor": lambda n, quake: messages.threat(n, "0.3-1m", quake=quake),
    "corrected": lambda n, quake: messages.corrected(messages.threat(n, "1-3m", quake=quake)),
    "silent": lambda n, quake: messages.silent(n, quake=quake),
    "safe": lambda n, quake: messages.safe(n, quake=quake),
    "doubt": lambda n, quake: messages.statement(quake=quake),
    "no threat": lambda n, quake: messages.statement(Outlook.NO_THREAT, quake=quake),
    "final": lambda n, quake: messages.final(n, quake=quake),
    "cancellation": lambda n, quake: messages.bare_cancellation(),
    "exercise": lambda n, quake: messages.threat(n, quake=quake, exercise=True),
    "noise": lambda n, quake: f"Service unavailable {n}",
}
which = st.integers(0, 11)
any_open = precondition(lambda self: Event.objects.open().exists())
any_alert = precondition(lambda self: Event.objects.filter(state="alerting").exists())


def pick(rows, index):
    rows = list(rows)
    return rows[index % len(rows)]


class Desk(RuleBasedStateMachine):
    """A subclass checks what it must through `arrived` and `decide`."""

    def __init__(self, clock, director, client):
        super().__init__()
        self.clock, self.director, self.client, self.whole = clock, director, client, []
        self.zones = [0, *VulnerableArea.objects.values_list("pk", flat=True)]
        clock.move_to(NOW)
        cache.clear()
        self.savepoint = transaction.savepoint()

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    def may_send(self, event):
        return not (event.mode in ("drill", "exercise") and rehearsals_held())

    def receive(self, text, *, trusted=True):
        self.whole.append(text)
        self.arrived(post(text, trusted=trusted))

    @initialize(
        order=st.sampled_from(["none", "authorities", "all"]),
        lead_time=st.sampled_from([0, 180]),
        complete=st.booleans(),
        first=st.sampled_from([None, "felt", "possible", "over 3 m", "minor"]),
    )
    def the_day_begins(self, order, lead_time, complete, first):
        """Most histories begin with an alert, since most of the rules are about what follows one."""
        Country.objects.update(standing_order=order, hold_off=10, lead_time=lead_time, areas_complete=complete)
        if first:
            self.someone_starts_an_event(first) if first == "felt" else self.receive(TEXTS[first](1, QUAKES[0]))
            self.the_largest_button_is_pressed(0)

    @rule(
        kind=st.sampled_from(list(TEXTS)),
        number=st.integers(1, 4),
        quake=st.sampled_from(QUAKES),
        trusted=st.sampled_from([True, True, False]),
        kept=st.sampled_from([None, None, None, 300, 900]),
    )
    def any_text_comes(self, kind, number, quake, trusted, kept):
        self.receive(TEXTS[kind](number, quake)[:kept], trusted=trusted)

    @rule(kind=st.sampled_from(["over 3 m", "minor", "possible", "safe", "no threat"]), quake=st.sampled_from(QUAKES))
    def the_next_bulletin_comes(self, kind, quake):
        self.clock.shift(60)
        self.receive(TEXTS[kind](5 + len(self.whole), quake))

    @precondition(lambda self: self.whole)
    @rule(index=which)
    def a_trusted_copy_comes(self, index):
        self.receive(pick(self.whole, index))

    @rule(quake=st.sampled_from(QUAKES), original_first=st.booleans())
    def a_message_is_corrected(self, quake, original_first):
        self.clock.shift(60)
        number = 5 + len(self.whole)
        pair = [messages.safe(number, quake=quake), messages.corrected(messages.threat(number, quake=quake))]
        for text in pair if original_first else reversed(pair):
            self.receive(text)

    @rule(source=st.sampled_from(["felt", "felt", "volcano", "drill"]))
    def someone_starts_an_event(self, source):
        with suppress(Refused):
            begin(self.director) if source == "drill" else start_without_bulletin(source, by=self.director)

    @rule(minutes=st.sampled_from([0, 21, 70]), restart=st.booleans())
    def time_passes(self, minutes, restart):
        if restart:
            cache.clear()
            memory.held.forget()
        self.clock.shift(timedelta(minutes=minutes))
        wait(self.clock, 10)
        sweep()
        issuing.sweep()

    @any_open
    @rule(index=which)
    def the_largest_button_is_pressed(self, index):
        event = pick(Event.objects.open(), index)
        if self.may_send(event):
            events.take(event, self.director)
            press(self.client, event)

    @any_open
    @rule(index=which, choice=which, zones=st.none() | st.sets(which, min_size=1, max_size=2), extras=st.booleans())
    def anything_is_decided(self, index, choice, zones, extras):
        event = pick(Event.objects.open(), index)
        if (actions := choices(event)) and self.may_send(event):
            self.decide(event, pick(actions, choice), zones and {pick(self.zones, each) for each in zones}, extras)

    @any_alert
    @rule(index=which, action=st.sampled_from(["all_clear", "retraction"]), zone=st.none() | which, again=st.booleans())
    def an_alert_is_ended(self, index, action, zone, again):
        event = pick(Event.objects.filter(state="alerting"), index)
        if self.may_send(event):
            self.decide(event, action, None if zone is None else {pick(self.zones, zone)}, False)
        if again:  # the centre still says what it said
            self.the_next_bulletin_comes(
                {"possible": "possible", "0.3-1m": "minor"}.get(event.level, "over 3 m"), QUAKES[0]
            )

    @any_open
    @rule(index=which)
    def the_public_is_sent_a_message(self, index):
        key, event = f"{timezone.now():%H%M%S}-{index}", pick(Event.objects.open(), index)
        with suppress(Refused):
            announce("Use Highway 2.", Addressees(public=True), by=self.director, key=key, event=event)

    @any_open
    @rule(index=which, other=which, how=st.sampled_from(["join", "join", "split", "close", "sop", "classify"]))
    def the_filing_is_changed(self, index, other, how):
        event, by = pick(Event.objects.open(), index), self.director
        with suppress(Refused):
            if how == "join":
                regrouping.merge(event, pick(regrouping.joinable(event) or [event], other), by=by)
            elif how == "close":
                events.close(event, by=by, reason="Judged so")
            elif how == "sop":
                events.change_sop(event, pick("ABCD", other), by=by, reason="Judged so")
            elif event.bulletins.exists() and how == "split":
                regrouping.split(event, [pick(event.bulletins.all(), other).pk], by=by)
            elif event.bulletins.exists():
                regrouping.classify(event.bulletins.last(), pick(regrouping.Reading.values, other + index), by=by)
