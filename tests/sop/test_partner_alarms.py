"""Every report reaches someone, and trouble alarms until an officer has seen it."""

import pytest
from django.test import Client
from lxml import html
from playwright.sync_api import expect

from bulletins.model import Mode
from dispatch import restore
from dispatch.chasing import relaying
from dispatch.chasing.acknowledgements import add_note
from dispatch.chasing.replies import take_reply
from dispatch.models import Delivery, PartnerReport, Release
from dispatch.releasing.holds import hold_rehearsals, lift_hold
from dispatch.releasing.releases import Message, release
from dispatch.sending import outbox
from logbook.models import Entry
from reports import document, subjects
from reports.models import Report
from sop.models import Event
from sop.tracking import events, regrouping
from tests.dispatch.conftest import crowd, row, send, warn
from tests.dispatch.conftest import words as read
from tests.dispatch.reporting import post, tap, work
from tests.sop.helpers import arrive, confirm
from tests.test_accessibility import faults

SEEN = "/partner-reports/seen/"


@pytest.fixture
def event(desk, twilio):
    return arrive("threat")


@pytest.fixture
def police(event, partners, director):
    made = confirm(event, "evacuate_all", director).release
    outbox.send_due()
    return row(made, partners["police"])


@pytest.fixture
def strip(officer, signed_in):
    """strip() is the strip on a page that has nothing to do with events, or None."""

    def find(person=officer):
        found = html.fromstring(signed_in(person).get("/account/").text).xpath("//*[@id='partner-report']")
        assert len(found) <= 1
        return found[0] if found else None

    return find


@pytest.fixture
def see(strip, officer, signed_in):
    return lambda: signed_in(officer).post(SEEN, {"report": strip().find("button").get("value")})


def relayed(person, channel="sms"):
    sent = Delivery.objects.filter(notification__release__purpose="partner_report", notification__staff=person)
    return [each.notification.short for each in sent.filter(channel=channel).exclude(sent_at=None)]


def test_need_help_sounds_and_rings_up_the_roster_until_it_is_seen(
    police, strip, see, clock, twilio, officer, director, observer, signed_in
):
    assert "No officer has said yet" in read(tap(police, "Need help", note="Bridge down"))
    assert (strip().get("data-alarm"), strip().get("data-sound")) == ("urgent", "help")
    assert strip(observer).find("button") is None
    work()
    assert twilio.texts(officer.mobile)[-1].fields["Body"].startswith("Police Force: Need help: Bridge down. Open")
    assert (len(relayed(officer, "voice")), relayed(director)) == (1, [])
    clock.shift(119)
    work()
    assert len(relayed(officer)) == 1
    clock.shift(1)
    work()
    assert (len(relayed(officer)), len(relayed(director, "voice"))) == (2, 1)

    assert signed_in(observer).post(SEEN, {"report": PartnerReport.objects.get().pk}).status_code == 403
    see()
    clock.shift(3600)
    work()
    assert strip() is None and len(relayed(officer)) == 2
    assert "An officer saw it at 03:06:00" in read(Client().get(police.path))
    assert Entry.objects.get(action="partner.report_seen").summary.endswith("Police Force: Need help: Bridge down")

    tap(police, "Still need help")
    assert "Bridge down" in strip().text_content()


def test_it_leaves_the_events_own_alarm_alone_and_no_decision_silences_it(
    event, partners, strip, see, director, officer, clock
):
    link = row(warn(partners["police"], topic=event.topic), partners["police"])
    before = Event.objects.values().get()
    tap(link, "Need help")
    relaying.tell_due()
    see()
    assert Event.objects.values().get() == before and before["alarm_at"]
    assert not officer.notifications.get(release__purpose="duty_alarm").withdrawn_at
    outbox.send_due()
    assert relayed(officer) == []  # it was seen before it left

    clock.shift(90)
    tap(link, "Still need help")
    relaying.tell_due()
    confirm(event, "evacuate_all", director)
    confirm(event, "all_clear", director, reason="Agreed")
    events.close(event, by=director)
    outbox.send_due()
    assert strip().get("data-alarm") and len(relayed(officer, "voice")) == 1


def test_taking_it_back_ends_the_alarm_and_the_staff_are_told(police, strip, clock, officer):
    tap(police, "Need help")
    work()
    tap(police, "Help no longer needed")
    clock.shift(600)
    work()
    assert strip().get("data-alarm") is None and "Help no longer needed" in strip().text_content()
    assert len(relayed(officer, "voice")) == 1 and "Help no longer needed" in relayed(officer)[-1]


def test_a_flood_is_one_strip_and_few_calls_and_only_what_was_read_is_seen(event, strip, clock, officer, signed_in):
    links = list(warn(*crowd(12), topic=event.topic).notifications.all())
    for link in links[:-1]:
        post(link.path, report="need_help")
        relaying.tell_due()
        clock.shift(4)
    assert Release.objects.filter(purpose="partner_report").count() == 2
    assert "Station 0: Need help" in strip().text_content() and "10 more reports" in strip().text_content()
    desk = signed_in(officer)
    listed = html.fromstring(desk.get("/partner-reports/").text).xpath("//input[@name='report']/@value")
    post(links[-1].path, report="need_help")
    desk.post(SEEN, {"report": listed})
    assert "Station 11" in strip().text_content()
    assert [desk.post(SEEN, fields).status_code for fields in ({}, {"report": "x"})] == [400, 400]


def test_a_failed_siren_alarms_until_it_sounds_and_gives_way_to_a_call_for_help(police, partners, strip):
    siren = row(police.release, partners["siren"])
    tap(siren, "Siren failed")
    assert strip().get("data-alarm") == "urgent"
    tap(police, "Need help")
    assert "Police Force" in strip().text_content() and "1 more report" in strip().text_content()
    tap(siren, "Siren sounded")
    assert "more report" not in strip().text_content()


def test_what_an_open_console_shows_needs_no_strip_and_no_text(
    event, police, strip, clock, officer, director, signed_in
):
    post(police.path, report="zone_cleared", note="Highway 2 is jammed")
    add_note(police, "No answer", by=officer)
    assert "Highway 2 is jammed" in signed_in(officer).get("/").text and PartnerReport.objects.count() == 2
    clock.shift(61)
    work()
    confirm(event, "all_clear", director, reason="Agreed")
    events.close(event, by=director)
    work()
    assert strip() is None and relayed(officer) == []


@pytest.mark.parametrize("is_just_before", [False, True])
def test_a_note_after_closing_is_on_every_page_and_is_texted_once(
    event, police, strip, see, clock, officer, director, is_just_before
):
    confirm(event, "all_clear", director, reason="Agreed")
    steps = [lambda: events.close(event, by=director), lambda: post(police.path, note="A boat is missing")]
    for step in steps[:: -1 if is_just_before else 1]:
        step()
        work()
    assert "Police Force: A boat is missing" in strip().text_content() and strip().get("data-alarm") is None
    for _ in range(2):
        clock.shift(600)
        work()
    assert len(relayed(officer)) == 1 and relayed(officer, "voice") == []
    see()
    assert strip() is None


def test_a_note_on_a_joined_event_shows_on_the_console_of_the_one_that_lives_on(
    event, police, partners, strip, officer, signed_in
):
    gone = arrive("distant")
    link = row(warn(partners["fire"], topic=gone.topic), partners["fire"])
    assert regrouping.merge(event, gone, by=officer) == event
    post(link.path, note="Crew at the pier")
    assert "Fire Service: Crew at the pier" in signed_in(officer).get("/").text and strip().get("data-alarm") is None


def test_a_duty_officers_note_goes_to_the_next_on_the_roster_and_replies_cannot_loop(
    event, strip, clock, officer, director
):
    post(officer.notifications.get().path, note="I cannot reach the desk")
    work()
    assert "I cannot reach the desk" in strip().text_content()
    assert relayed(officer) == [] and "Duty officer: I cannot reach the desk." in relayed(director)[0]
    take_reply(director.mobile, "I'm driving")
    clock.shift(600)
    work()
    assert "1 more report" in strip().text_content()
    assert Release.objects.filter(purpose="partner_report").count() == 1


def test_replies_to_a_test_are_marked_and_texted_together(desk, twilio, partners, strip, clock, officer):
    send(partners["fire"], mode=Mode.TEST, topic="weekly")
    for number in range(8):
        take_reply(partners["fire"].mobile, f"Wrong number {number} " + "x" * 280)
        work()
    assert "TEST" in strip().text_content() and len(relayed(officer)) == 1
    clock.shift(301)
    work()
    assert relayed(officer)[1].startswith("Reports: 7. TEST. Fire Service: Wrong number 1")


def test_a_reply_to_a_text_with_another_link_is_a_note_and_acknowledges_nothing(desk, twilio, partners, strip):
    check = Message(partners["fire"], "Check your details.", "Check your details.", "en", link="http://localhost/d/1")
    made = release(key="check", topic="details", mode="live", purpose="check", title="Check", messages=[check])
    outbox.send_due()
    take_reply(partners["fire"].mobile, "OK. We have a new radio")
    assert "We have a new radio" in strip().text_content() and made.notifications.get().acknowledged_at is None


def test_the_events_report_has_each_trouble_and_its_end(event, police, partners, country):
    for label in ("Siren failed", "Siren sounded"):
        tap(row(police.release, partners["siren"]), label)
    tap(row(police.release, partners["radio"]), "Broadcast on air")
    with country.localised():
        written = html.fromstring(document.write(Report.of(event), subjects.of(event), country).html)
    [notes] = written.xpath("//h3[.='Notes from and about partners']/following::tbody[1]")
    assert list(notes.itertext()) == ["Harbour siren", "03:04 Siren failed", "03:04 Siren sounded"]


def test_a_drills_call_for_help_is_marked_and_is_quiet_during_a_real_event(
    desk, twilio, partners, strip, clock, officer
):
    drill = events.open_event(Mode.DRILL)
    tap(row(warn(partners["fire"], mode=Mode.DRILL, topic=drill.topic), partners["fire"]), "Need help")
    work()
    assert "DRILL" in strip().text_content() and strip().get("data-alarm")
    assert relayed(officer)[0].startswith("DRILL. Fire Service")
    hold_rehearsals("event:99")
    assert strip().get("data-alarm") is None
    clock.shift(600)
    work()
    lift_hold("event:99")
    clock.shift(600)
    work()
    assert len(relayed(officer)) == 1 and strip().get("data-alarm") is None


def test_after_a_restore_it_still_shows_and_rings_nobody(police, strip, officer):
    tap(police, "Need help")
    restore.never_resend()
    work()
    assert "Need help" in strip().text_content() and relayed(officer) == []


def test_in_a_browser_seen_ends_the_alarm_and_keeps_what_was_typed(page_for, partners, officer):
    link = row(warn(partners["dmo"]), partners["dmo"])
    desk, phone = page_for(officer), page_for(officer, java_script_enabled=False)
    desk.goto("/messages/new/")
    desk.locator("textarea").fill("Half a sentence")
    phone.goto(link.path)
    phone.get_by_role("button", name="Need help").click()
    expect(phone.get_by_text("No officer has said yet").first).to_be_in_viewport()
    expect(desk.locator("[data-sound=help]")).to_contain_text("Emergency Management: Need help")
    other = page_for(officer, reduced_motion="reduce")
    for address in (link.path, "/partner-reports/"):
        other.goto(address)
        assert faults(other) == []
    desk.get_by_role("button", name="Seen").click()
    expect(desk.locator("#partner-report")).to_have_count(0)
    expect(desk.locator("textarea")).to_have_value("Half a sentence")
