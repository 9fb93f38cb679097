"""Whatever comes and whatever the officer does, in any order, the nine rules of docs/events.md hold.

For a long run, set HISTORIES and HISTORY_SEED.
"""

import os
import re
from dataclasses import replace

import pytest
from django.db import transaction
from django.db.models import F, Q
from django.utils import timezone
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import invariant, precondition, rule, run_state_machine_as_test

from bulletins.model import REHEARSALS
from contacts.models import Contact, Country
from dispatch.config import public_url
from dispatch.models import Notification
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.later_messages import latest_for
from dispatch.wording import sms
from drills.models import Drill, DrillState
from publish import status
from sop.api import EventSummary
from sop.console.live import Console
from sop.console.preview import preview_of
from sop.locking import Refused
from sop.models import ALERTS, Bulletin, Decision, Event, Submission
from sop.rules.position import Order
from sop.rules.verdict import FELT, VOLCANO, weigh
from sop.telling import wording
from sop.telling.audiences import partners_are_waiting
from sop.tracking import regrouping
from tests.publish.helpers import Cap
from tests.sop import messages
from tests.sop.helpers import confirm, post
from tests.sop.histories import QUAKES, Desk, any_open, pick, which
from tests.sop.pressing import press

LEVELS = ["none", "assessing", "information", "watch", "advisory", "warning"]
ALL_IS_WELL = re.compile(
    r"may return|may go back|No action needed|needs no action|no tsunami (threat|is expected)|need not leave", re.I
)
ANOTHER_STANDS = re.compile(r"STILL STANDS\.|A separate tsunami threat")
WHAT_CHANGED = re.compile(r"is (raised|lowered)|All clear for|has changed|now due|now known")


def rank(level):
    return LEVELS.index(level)


def position(event):
    return EventSummary.resolve_position(event)


def levels(event):
    """By zone, as the API has them."""
    return {zone["name"]: zone["level"] for zone in position(event)["zones"]}


def as_sent(row):
    link = public_url() + row.path
    return sms.compose(row.short, link).removesuffix(link).strip()


def live():
    return Event.objects.filter(mode="live")


def threats():
    """Worked out from the bulletins and the decisions, and not from what the event has noted of them."""
    found = []
    for event in live().open():
        last = event.decisions.public().last()
        said = event.bulletins.filter(trusted=True, ahead=False).exclude(kind="unreadable")
        signs = {"felt": FELT, "volcano": VOLCANO}
        verdict = weigh(signs.get(event.source), [row.report for row in said] if said.filter(old=False) else [])
        unanswered = event.state in ("assessing", "standing_by") and verdict.severity and event.severity
        if unanswered or (last and last.in_doubt and last.after.top()):
            found.append(event)
    return found


class Rules(Desk):
    def __init__(self, *args):
        super().__init__(*args)
        self.checked, self.threats_before, self.drawn = 0, [], set()

    def console(self, event, part):
        parts = Console(self.director, Country.current(), str(event.pk)).event_parts()
        return next(each for each in parts if each.name == part).html()

    def changed_events(self):
        for event in Event.objects.all():
            if (event.pk, event.version, rehearsals_held()) not in self.drawn:
                yield event

    @invariant()
    def the_rules_hold(self):
        country, changed = Country.current(), list(self.changed_events())
        public, standing = status.position(country), threats()
        new = list(Notification.objects.filter(pk__gt=self.checked).select_related("release"))
        self.rule_1_every_page_and_feed_agrees(public, changed)
        self.rule_2_the_last_message_agrees(public, standing, new)
        self.rule_3_other_threats_are_named_and_never_denied(public, standing, new)
        self.rule_5_the_order_of_arrival_does_not_matter(changed)
        self.rule_6_no_replaced_order_is_shown(changed)
        self.rule_9_a_rehearsal_is_never_real(standing, changed, new)
        self.checked, self.threats_before = new[-1].pk if new else self.checked, standing
        self.drawn |= {(event.pk, event.version, rehearsals_held()) for event in changed}

    def rule_1_every_page_and_feed_agrees(self, public, changed):
        own = [levels(event) for event in live()]
        for zone in public.summary["zones"]:
            strongest = max((rank(each[zone["name"]]) for each in own), default=0)
            # One event's statement of no threat leaves the page while another threat stands.
            assert rank(zone["level"]) == strongest or (strongest == 2 and Event.objects.threats().exists())
            shown = [item.level for item in public.items["en"] if not item.areas or zone["name"] in item.areas]
            assert max(shown, default=0) == rank(zone["level"])
        for event in changed:
            by_zone, last = levels(event), event.cap_messages.last()
            in_force = {level for level in by_zone.values() if rank(level) >= 2}
            summary = self.console(event, "summary")
            assert set(re.findall(r'data-level="(\w+)"', summary)) - {"assessing"} == in_force
            assert ('class="next"' in summary) == event.is_open
            if event.mode == "live" and (event.in_force or (last and last.renew_at and not event.merged_into_id)):
                in_cap = dict.fromkeys(by_zone, "none")
                for info in Cap(last.xml).root.iter("{*}info"):
                    level = info.findall("{*}parameter/{*}value")[1].text
                    for area in info.iter("{*}areaDesc"):
                        in_cap |= dict.fromkeys([area.text] if area.text in by_zone else by_zone, level)
                assert in_cap == by_zone

    def rule_2_the_last_message_agrees(self, public, standing, new):
        national = {zone["name"]: zone["level"] for zone in public.summary["zones"]}
        is_over = not standing and not any(map(partners_are_waiting, live().open()))
        said = Notification.objects.filter(
            release__mode="live", release__supersedes=True, release__topic__startswith="event"
        )
        for partner in Contact.objects.all():
            zones = [area.name for area in partner.tied_areas.all()] or national
            level, last = max((national[zone] for zone in zones), key=rank), said.filter(contact=partner).last()
            if partner.attachment == "C":
                may_sound = bool(last and last.own_purpose in (*ALERTS, "step_down"))
                assert may_sound or level != "warning"
                assert rank(level) >= 4 or not may_sound
                assert not (last and is_over and ANOTHER_STANDS.search(last.full))
            elif rank(level) >= 3:
                assert f"tsunami {level}" in last.full.lower()
            elif last and is_over:
                assert ALL_IS_WELL.search(last.full) and not ANOTHER_STANDS.search(last.full)
        for row in new:
            assert "listed areas" not in row.short and "{" not in row.short + row.full
            if row.short.startswith(("UPDATE", "LOWERED")):
                assert WHAT_CHANGED.search(row.full)

    def rule_3_other_threats_are_named_and_never_denied(self, public, standing, new):
        for row in new:
            text = f"{row.short} {row.full}"
            if row.release.mode in REHEARSALS or row.withdrawn_at:
                continue
            before, after = (
                [one for one in each if one.topic != row.release.topic] for each in (self.threats_before, standing)
            )
            if ANOTHER_STANDS.search(text):
                assert any(wording.name(other) in text for other in (*before, *after, *Event.objects.threats()))
            if set(before) & set(after):
                assert not ALL_IS_WELL.search(text)
        waiting = Notification.objects.filter(withdrawn_at=None, deliveries__status="queued", contact__isnull=False)
        for topic, full in (
            waiting.exclude(release__mode__in=REHEARSALS).values_list("release__topic", "full").distinct()
        ):
            assert (
                not (ALL_IS_WELL.search(full) and any(event.topic != topic for event in standing)) or " only." in full
            )
        page = " ".join(
            f"{item.headline} {item.instruction}" for item in public.items["en"] if item.level or not item.areas
        )
        assert not (ALL_IS_WELL.search(page) if standing else ANOTHER_STANDS.search(page))

    def arrived(self, receipt):
        """Rule 4: a new trusted bulletin that calls for more than is in force sounds the alarm."""
        bulletin, event = receipt.bulletin, receipt.bulletin.event
        if receipt.duplicate or not (bulletin.trusted and bulletin.mode == "live" and bulletin.threat == "threatened"):
            return
        event.refresh_from_db()
        later = event.bulletins.filter(Q(number__gte=bulletin.number) | Q(number=None)).exclude(pk=bulletin.pk)
        if not later.exists():
            called_for = "watch" if event.order_at else "advisory" if bulletin.level == "0.3-1m" else "warning"
            assert event.alarm_at or rank(position(event)["level"]) >= rank(called_for)
        if bulletin.correction and not later.filter(Q(number__gt=bulletin.number) | Q(correction__gt=0)).exists():
            assert event.threat == "threatened"

    def rule_5_the_order_of_arrival_does_not_matter(self, changed):
        for event in changed:
            dated = [row.report for row in event.bulletins.exclude(issued=None).filter(classified_by=None)]
            backwards = [replace(report, id=-report.id) for report in reversed(dated)]
            one, other = (replace(weigh(None, each), report=None, sop="") for each in (dated, backwards))
            assert one == other
            newest = event.bulletins.order_by("issued", "number").last()
            if event.source == "felt" and len(dated) == event.bulletins.count() == 1 and newest.trusted:
                assert newest.threat != "not_threatened" or event.threat == "not_threatened"

    @rule(quake=st.sampled_from(QUAKES), fax_first=st.booleans())
    def rule_5_a_fax_does_not_outrank_its_bulletin(self, quake, fax_first):
        self.clock.shift(60)
        text = messages.threat(5 + len(self.whole), quake=quake)
        self.whole.append(text)
        copies = [f"G4RBL3D F4X {len(self.whole)}", text]
        filed = {each: post(each).bulletin for each in (copies if fax_first else reversed(copies))}
        event = Event.objects.get(bulletins=filed[text])
        readable = event.threat, event.level, event.first_arrival
        by_hand = regrouping.classify(
            filed[copies[0]], "threatened", by=self.director, level="0.3-1m", first_arrival=messages.at(49)
        )
        if event.is_open and event.source == "bulletin" and event.severity:
            event = regrouping.merge(event, by_hand, by=self.director)
            assert (event.threat, event.level, event.first_arrival) == readable

    def rule_6_no_replaced_order_is_shown(self, changed):
        for event in changed:
            has_order = rank(position(event)["level"]) >= 4
            checklist = self.console(event, "checklist")
            assert "data-failed" not in checklist
            for step in event.checklists.filter(branch="alert").values_list("steps", flat=True):
                sign = re.search(rf'id="step-{step}" class="step step-(\w+)".*?</li>', checklist, re.S)
                assert has_order or not sign or "sounded" not in sign[0] or sign[1] == "replaced"
            for row in Notification.objects.filter(release__topic=event.topic, role="police"):
                shown = latest_for(row).release
                if shown.purpose in ALERTS and shown.mode == "live":
                    assert live().filter(public_level__in=["advisory", "warning"]).exists()

    def decide(self, event, action, zones, extras):
        """Rule 7: a confirmation shows exactly who will be told and what they will get."""
        zones = zones and frozenset(zones)
        order = Order(action, zones, extras, extras, "Use Highway 2." * extras)
        if action not in ("inform", "watch", "clear_beaches", "evacuate_areas", "all_clear"):
            order = replace(order, zones=None)
        shown = preview_of(event, Country.current(), order)
        given = {"area_ids": zones, "zone_ids": zones, "with_statement": extras, "with_devices": extras}
        if shown.fault:
            with pytest.raises(Refused, match=shown.fault):
                confirm(event, action, self.director, reason="Judged so", **given)
            return
        release = confirm(event, action, self.director, reason="Judged so", message=order.message, **given).release
        sent = release.notifications.all() if release else []
        promised = {contact.pk: (each.sms, each.full) for each in shown.wordings for contact in each.contacts}
        assert promised == {row.contact_id: (as_sent(row), row.full) for row in sent}

    @any_open
    @rule(index=which)
    def rule_8_the_largest_button_leads_to_the_close(self, index):
        event = pick(Event.objects.open(), index)
        if not self.may_send(event) or event.sop == "F":
            return
        with transaction.atomic():
            self.clock.shift(120)
            if event.sop and event.mode != "test":
                final = post(
                    messages.final(99, quake=messages.moved(origin=messages.at(-300)), exercise=event.mode != "live")
                )
                if final.bulletin.event != event and event in regrouping.joinable(final.bulletin.event):
                    event = regrouping.merge(event, final.bulletin.event, by=self.director)
            pressed = [press(self.client, event) for _ in range(14) if event.is_open]
            assert not event.is_open, pressed
            transaction.set_rollback(True)

    @precondition(lambda self: live().count() == 1 and live().open().filter(source="felt", bulletins=None).exists())
    @rule()
    def rule_8_one_earthquake_has_one_alert(self):
        if timezone.now() < messages.at(30):
            self.receive(messages.threat(quake=QUAKES[0]))
            for event in live().open():
                for _press in range(2):
                    press(self.client, event)
            assert live().filter(state="alerting").count() == 1

    def rule_9_a_rehearsal_is_never_real(self, standing, changed, new):
        for row in new:
            assert row.short.startswith(("DRILL", "EXERCISE")) == (row.release.mode in REHEARSALS)
        assert not Bulletin.objects.exclude(event=None).exclude(mode=F("event__mode")).exists()
        assert rehearsals_held() or not standing
        assert not (rehearsals_held() and Drill.objects.filter(state=DrillState.RUNNING).exists())
        for event in changed:
            if event.is_rehearsal and standing:
                assert "no tsunami" not in self.console(event, "summary").partition('class="reasons"')[0]
                for row in Notification.objects.filter(release__topic=event.topic, role="police")[:1]:
                    assert "There is no tsunami" not in self.client.get(row.path).text

    @invariant()
    def nothing_is_dropped_and_no_threat_is_left_unseen(self):
        assert not Submission.objects.filter(Q(read_at=None) | Q(receipts=None)).exists()
        assert not Bulletin.objects.filter(event=None).exclude(threat="").exists()
        assert not Bulletin.objects.filter(warnings__icontains="software failed").exists()
        assert rehearsals_held() == Event.objects.standing().exists()
        for event in Event.objects.standing():
            assert (event.alarm_at or event.taken_by) if event.needs_decision else event.decisions.exclude(by=None)
        assert not Decision.objects.filter(by=None).exclude(event__mode="live", threat="threatened").exists()


def test_the_nine_rules_hold_in_any_sequence(desk, areas, twilio, clock, director, signed_in, caplog):
    hotel = Contact.objects.create(attachment="A", organisation="Bay hotel", mobile="+12465550160")
    hotel.zones.add(areas[1])
    Contact.objects.create(attachment="C", organisation="Church bell", radio="VHF 12")  # so that a step shows red
    client = signed_in(director)
    limits = settings(
        max_examples=int(os.environ.get("HISTORIES", 6)),
        stateful_step_count=20,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(
        seed(int(os.environ.get("HISTORY_SEED", 1)))(lambda: Rules(clock, director, client)), settings=limits
    )
    assert [record.message for record in caplog.records if record.levelname == "ERROR"] == []
