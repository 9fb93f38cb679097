"""Whatever comes and whatever the officer does, in any order, the safety rules hold."""

from contextlib import suppress
from datetime import timedelta

from django.core.cache import cache
from django.db import transaction
from django.db.models import F, Q
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from bulletins.model import REHEARSALS
from bulletins.writer import Outlook
from contacts.models import Country
from dispatch.models import Notification
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.later_messages import latest_for
from drills.models import Drill, DrillState
from drills.sweep import sweep
from publish import status
from publish.models import ENDINGS
from sop.api import EventOut
from sop.console.live import Console
from sop.console.preview import preview
from sop.deciding.recommendation import choices, recommend
from sop.locking import Refused
from sop.models import ALERTS, Bulletin, Decision, Event, Submission
from sop.telling.audiences import alerts_in_force, authorities_are_waiting, warned
from sop.telling.last_word import CALMING
from sop.tracking import events, regrouping
from tests.drills.helpers import begin
from tests.sop import messages
from tests.sop.helpers import NOW, confirm, post, wait

QUAKES = (messages.QUAKE, messages.moved(origin=messages.at(6)), messages.GIBRALTAR)
TEXTS = {
    "over 3 m": lambda n, quake: messages.threat(n, quake=quake, arrival=240),
    "possible": lambda n, quake: messages.threat(n, "possible", quake=quake, arrival=250 - 30 * n),
    "minor": lambda n, quake: messages.threat(n, "0.3-1m", quake=quake),
    "silent": lambda n, quake: messages.silent(n, quake=quake),
    "safe": lambda n, quake: messages.safe(n, quake=quake),
    "doubt": lambda n, quake: messages.statement(quake=quake),
    "no threat": lambda n, quake: messages.statement(Outlook.NO_THREAT, quake=quake),
    "final": lambda n, quake: messages.final(n, quake=quake),
    "cancellation": lambda n, quake: messages.bare_cancellation(),
    "exercise": lambda n, quake: messages.threat(n, quake=quake, exercise=True),
    "noise": lambda n, quake: f"Service unavailable {n}",
}
which = st.integers(0, 5)
any_open = precondition(lambda self: Event.objects.open().exists())


def pick(rows, index):
    rows = list(rows)
    return rows[index % len(rows)]


class Desk(RuleBasedStateMachine):
    def __init__(self, clock, director, seen):
        super().__init__()
        self.clock, self.director, self.whole, self.seen = clock, director, [], seen
        clock.move_to(NOW)
        cache.clear()
        self.savepoint = transaction.savepoint()

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    @rule(
        kind=st.sampled_from(list(TEXTS)),
        number=st.integers(1, 4),
        quake=st.sampled_from(QUAKES),
        trusted=st.sampled_from([True, True, False]),
        kept=st.sampled_from([None, None, None, 300, 900]),
        order=st.sampled_from(["none", "authorities", "all"]),
    )
    def a_bulletin_comes(self, kind, number, quake, trusted, kept, order):
        Country.objects.update(standing_order=order, hold_off=10)
        self.whole.append(TEXTS[kind](number, quake))
        post(self.whole[-1][:kept], trusted=trusted)

    @precondition(lambda self: self.whole)
    @rule(index=which)
    def a_whole_trusted_copy_comes(self, index):
        post(pick(self.whole, index))

    @rule(source=st.sampled_from(["felt", "volcano", "drill"]))
    def someone_starts_an_event(self, source):
        with suppress(Refused):
            if source == "drill":
                begin(self.director)
            else:
                events.start_without_bulletin(source, by=self.director)

    @rule(minutes=st.sampled_from([0, 21]))
    def time_passes(self, minutes):
        self.clock.shift(timedelta(minutes=minutes))
        wait(self.clock, 10)
        sweep()

    @any_open
    @rule(index=which)
    def the_recommendation_is_followed(self, index):
        event = pick(Event.objects.open(), index)
        if (action := recommend(event, Country.current())) and not (event.is_rehearsal and rehearsals_held()):
            confirm(event, action, self.director)

    @any_open
    @rule(index=which, choice=which)
    def anything_is_decided(self, index, choice):
        event = pick(Event.objects.open(), index)
        actions = ["all_clear", "retraction"] * event.is_alerting + choices(event)
        if actions and not (event.is_rehearsal and rehearsals_held()):
            owed = warned(event)
            decision = confirm(event, pick(actions, choice), self.director, reason="Judged so")
            if decision.action in (*ALERTS, "all_clear", "retraction"):
                assert owed <= set(decision.release.notifications.values_list("contact", flat=True))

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

    @invariant()
    def nothing_is_dropped(self):
        assert not Submission.objects.filter(Q(read_at=None) | Q(receipts=None)).exists()
        assert not Bulletin.objects.filter(event=None).exclude(threat="").exists()
        assert not Bulletin.objects.filter(warnings__icontains="software failed").exists()

    @invariant()
    def every_threat_has_an_alarm_an_officer_or_a_decision(self):
        for event in Event.objects.standing():
            last = event.decisions.exclude(by=None).last()
            if event.needs_decision:
                assert event.alarm_at or event.taken_by
            else:
                assert last
                assert event.severity <= Event(threat=last.threat, level=last.level).severity

    @invariant()
    def only_a_trusted_threat_is_released_with_no_person(self):
        for decision in Decision.objects.filter(by=None):
            assert (decision.event.mode, decision.threat) == ("live", "threatened")

    @invariant()
    def a_rehearsal_is_marked_and_gives_way(self):
        assert rehearsals_held() == Event.objects.standing().exists()
        assert not (rehearsals_held() and Drill.objects.filter(state=DrillState.RUNNING).exists())
        assert not Bulletin.objects.exclude(event=None).exclude(mode=F("event__mode")).exists()
        marked = Q(short__startswith="DRILL") | Q(short__startswith="EXERCISE")
        assert not Notification.objects.filter(marked ^ Q(release__mode__in=REHEARSALS)).exists()

    @invariant()
    def no_good_news_is_on_its_way_without_saying_what_stands(self):
        standing = {event.topic for event in Event.objects.standing()}
        waiting = Notification.objects.filter(
            release__purpose__in=CALMING, withdrawn_at=None, deliveries__status="queued", contact__isnull=False
        ).exclude(release__mode__in=REHEARSALS)
        for topic, short in waiting.values_list("release__topic", "short"):
            assert "STILL STANDS" in short or not standing - {topic}

    @invariant()
    def nobody_is_left_waiting_or_shown_less_than_the_alert(self):
        for event in Event.objects.filter(merged_into=None, mode="live"):
            assert event.is_open or not event.sop or not authorities_are_waiting(event)
            if event.is_alerting:
                topics = [event.topic, *event.joined_topics()]
                for row in Notification.objects.filter(release__topic__in=topics, role="police"):
                    assert latest_for(row).release.purpose in (*ALERTS, "heads_up_under_alert")

    @invariant()
    def the_status_page_and_cap_agree_with_the_events(self):
        country, live = Country.current(), list(Event.objects.filter(mode="live"))
        shown = [item.action for item in status.position(country).items["en"]]
        in_force = [alerts_in_force(event)[-1].action for event in live if event.is_alerting]
        assert sorted(shown) == sorted(in_force) or not (in_force or set(shown) & set(ALERTS))
        for event in live:
            last = event.cap_messages.defer("xml").last()
            assert event.is_alerting == bool(last and last.kind not in ENDINGS)

    @invariant()
    def every_state_is_drawn_and_has_a_way_forward(self):
        country = Country.current()
        for event in Event.objects.all():
            state = (event.mode, event.source, event.sop, event.state, event.threat, event.needs_decision)
            if state in self.seen:
                continue
            self.seen.add(state)
            assert recommend(event, country) in (None, *choices(event))
            assert EventOut.from_orm(event).state == event.state
            parts = {part.name: part for part in Console(self.director, country, str(event.pk)).event_parts()}
            assert ('class="next"' in parts["summary"].html()) == event.is_open
            assert parts["checklist"].html()
            for action in choices(event):
                assert not any("{" in script for _group, script in preview(event, country, action, []).groups)


def test_the_safety_rules_hold_in_any_sequence(desk, twilio, clock, director, caplog):
    seeded = settings(
        max_examples=7,
        stateful_step_count=25,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    drawn = set()
    run_state_machine_as_test(lambda: Desk(clock, director, drawn), settings=seeded)
    assert [record.message for record in caplog.records if record.levelname == "ERROR"] == []
