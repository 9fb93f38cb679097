"""The hand-over page, and the alarms of an event that is handed over."""

from datetime import timedelta

import pytest
from django.utils import timezone, translation
from lxml import html

from contacts.models import Acceptance, Role, Shift, Staff
from contacts.roster import duty_staff
from dispatch.chasing.acknowledgements import acknowledge
from dispatch.models import Delivery, PartnerReport
from logbook.models import Entry
from operations.handing_over import briefing, titles
from operations.handing_over.accepting import PAGE_LASTS
from operations.models import HandOverNote
from sop.models import Event
from sop.tracking import events
from tests.conftest import make_staff
from tests.sop.helpers import NOW, arrive, confirm, duty_alarms, wait, words

pytestmark = pytest.mark.usefixtures("clock")
PAGE = "/hand-over/"
EVERY = 120  # seconds between the turns of a chase


@pytest.fixture
def incoming(officer, director):
    alternate = make_staff("alternate", Role.OFFICER, mobile="+12465550192")
    person = make_staff("incoming", Role.OFFICER, name="Day officer", mobile="+12465550193")
    for primary, starts in ((officer, NOW - timedelta(hours=7)), (person, NOW + timedelta(hours=1))):
        Shift.objects.create(starts=starts, ends=starts + timedelta(hours=8), primary=primary, alternate=alternate)
    return person


@pytest.fixture
def desk(signed_in, incoming):
    return signed_in(incoming)


def part(response, name):
    return " ".join(html.fromstring(response.text).get_element_by_id(name).text_content().split())


def accept(client, page=None, heard="yes"):
    (seen,) = html.fromstring((page or client.get(PAGE)).text).xpath("//input[@name='seen']/@value")
    return client.post(PAGE, {"seen": seen, "heard": heard})


def on_duty():
    return [person.username for person in duty_staff(timezone.now())]


def rung(event):
    return [row.staff.username for alarm in duty_alarms(event) for row in alarm.notifications.all()]


def call_for_help(row):
    return PartnerReport.objects.create(notification=row, topic=row.release.topic, kind="need_help", text="<q>Boat</q>")


def test_it_works_with_no_note_no_roster_and_nobody_outgoing(signed_in, director):
    client = signed_in(director)
    assert "No note has been left" in client.get(PAGE).text
    assert accept(client).url == "/"
    entry = Entry.objects.get(action="duty.accepted")
    assert (entry.summary, entry.detail["outgoing"], on_duty()) == ("Director accepted the duty", "", ["director"])


def test_the_incoming_officer_sees_everything_and_the_log_keeps_what_was_shown(desk, signed_in, officer, partners):
    accept(signed_in(officer))
    event = arrive("threat")
    order = confirm(event, "evacuate_all", officer).release
    acknowledge(words(order, "Police Force"), "radio", by=officer)
    call_for_help(words(order, "Police Force"))
    signed_in(officer).post(f"{PAGE}note/", {"text": "Ring the <q>port</q> at nine."})

    page = desk.get(PAGE)
    assert "Ring the <q>port</q> at nine." in part(page, "briefing-notes") and "<q>" not in page.text
    assert "In force: " in part(page, "briefing-events") and "all coasts" in part(page, "briefing-events")
    assert "Fire Service" in part(page, "briefing-partners") and "Police" not in part(page, "briefing-partners")
    assert "Police Force" in part(page, "briefing-reports") and "<q>Boat</q>" in part(page, "briefing-reports")
    assert "No worker is running" in part(page, "briefing-faults")

    acknowledge(words(order, "Fire Service"), "radio", by=officer)  # good news holds nobody up
    assert accept(desk, page).status_code == 302 and on_duty() == ["incoming"]
    alone, of_event = Entry.objects.filter(action="duty.accepted", actor="Day officer")
    assert (alone.topic, of_event.topic) == ("", event.topic)
    assert of_event.summary == "Day officer accepted the duty from Duty officer"
    shown = of_event.detail["shown"]
    assert "at nine" in shown["notes"][0] and any("Fire Service" in line for line in shown["partners"])


@pytest.mark.parametrize("what", ["event", "decision", "help", "note", "acceptance", "fault"])
def test_grave_news_shows_the_page_again(desk, signed_in, officer, director, partners, what):
    event = arrive("threat")
    told = confirm(event, "stand_by", officer, reason="Checking").release
    page = desk.get(PAGE)
    happen, expected = {
        "event": (lambda: arrive("distant"), "Alarm sounding"),
        "decision": (lambda: confirm(event, "evacuate_all", officer), "In force"),
        "help": (lambda: call_for_help(words(told, "Police Force")), "Boat"),
        "note": (lambda: signed_in(officer).post(f"{PAGE}note/", {"text": "One more thing"}), "One more thing"),
        "acceptance": (lambda: accept(signed_in(director)), "Accepted the duty"),
        "fault": (lambda: Staff.objects.update(mobile=""), "Nobody can be rung"),
    }[what]
    happen()
    again = accept(desk, page)
    assert expected in part(again, "news") and "incoming" not in on_duty()
    assert accept(desk, again).status_code == 302 and "incoming" in on_duty()


def test_a_slip_in_the_form_hides_no_news(desk):
    page = desk.get(PAGE)
    arrive("threat")
    slipped = accept(desk, page, heard="")
    assert "say whether you heard it" in slipped.text
    assert "Alarm sounding" in part(accept(desk, slipped), "news") and not Acceptance.objects.exists()


def test_an_old_page_or_somebody_elses_accepts_nothing(desk, signed_in, officer, clock):
    page = desk.get(PAGE)
    assert "out of date" in accept(signed_in(officer), page).text
    assert "out of date" in desk.post(PAGE, {"heard": "yes"}).text
    clock.shift(PAGE_LASTS + timedelta(seconds=1))
    assert "out of date" in accept(desk, page).text and not Acceptance.objects.exists()


def test_an_observer_may_only_look(signed_in, observer, incoming):
    client = signed_in(observer)
    page = client.get(PAGE)
    assert "Duty officer" in part(page, "duty") and "Accept the duty" not in page.text
    assert {client.post(PAGE + path).status_code for path in ("", "note/", "phone/")} == {403}


def test_a_bad_note_is_refused_and_kept(desk):
    for text, error in (("  ", "required"), ("x" * 2001, "at most 2000"), ("a\0b", "Null characters")):
        page = desk.post(f"{PAGE}note/", {"text": text})
        assert error in page.text and text.strip() in page.text
    assert not HandOverNote.objects.exists()


def test_a_note_waits_for_somebody_else_and_then_stays_a_while(desk, signed_in, officer, clock):
    outgoing = signed_in(officer)
    outgoing.post(f"{PAGE}note/", {"text": "The fax is out of paper."})
    accept(outgoing)
    assert "A note is waiting" in part(desk.get("/"), "idle-duty")
    accept(desk)
    assert "From an earlier hand-over" in part(desk.get(PAGE), "briefing-notes")
    clock.shift(timedelta(hours=12))
    assert "No note has been left" in signed_in(officer).get(PAGE).text


def test_a_failed_test_of_the_phone_or_the_sound_is_logged_and_blocks_nothing(desk, incoming):
    result = desk.post(f"{PAGE}phone/", headers={"HX-Request": "true"})
    assert "You can still accept" in result.text
    assert set(Delivery.objects.values_list("channel", "to")) == {("sms", incoming.mobile), ("voice", incoming.mobile)}
    assert accept(desk, heard="no").status_code == 302 and on_duty() == ["incoming"]
    entry = Entry.objects.get(action="duty.accepted")
    assert "did not hear" in entry.summary and entry.detail["phone_test"] == "failed"


def test_a_drill_is_marked(desk):
    arrive("exercise")
    assert "Exercise" in part(desk.get(PAGE), "briefing-events")


def test_every_page_says_when_the_hand_over_is_due(desk, signed_in, officer, clock):
    accept(signed_in(officer))
    assert "hand-over is due" not in desk.get("/log/").text
    clock.shift(timedelta(hours=1))
    assert "alarms go to: Duty officer, Day officer" in desk.get("/log/").text
    assert "Hand-over due" in part(desk.get("/"), "idle-duty")
    assert rung(arrive("threat")) == ["officer", "incoming"]
    accept(desk)
    assert "hand-over is due" not in desk.get("/log/").text


@pytest.mark.parametrize("turns", [0, 1, 2])
def test_a_hand_over_in_a_chase_rings_the_new_officer_and_skips_nobody(desk, clock, turns):
    event = arrive("threat")
    wait(clock, turns * EVERY + 60)
    deadline = Event.objects.get().chase_at
    accept(desk)
    accept(desk)
    assert Event.objects.get().chase_at == deadline
    wait(clock, 3 * EVERY)
    expected = ["officer", "alternate", "director"]
    expected.insert(turns + 1, "incoming")
    assert rung(event) == expected


def test_a_chase_that_was_silenced_is_passed_on_and_a_decided_event_is_not(desk, signed_in, officer, director):
    event = arrive("threat")
    events.take(event, officer)
    accept(desk)
    confirm(event, "evacuate_all", officer)
    accept(signed_in(director))
    assert rung(event) == ["officer", "incoming"] and duty_alarms(event)[1].urgent


def test_a_shift_that_starts_in_a_chase_skips_nobody(signed_in, officer, incoming, clock):
    accept(signed_in(officer))
    clock.shift(timedelta(minutes=59))
    event = arrive("threat")
    wait(clock, 4 * EVERY)
    assert rung(event) == ["officer", "incoming", "alternate", "director"]


def test_a_decision_against_the_verdict_is_shown_and_logged_with_its_reason(desk, officer, partners, country):
    event = arrive("threat")
    assert "Nothing has been decided yet." in part(desk.get(PAGE), "briefing-events")
    decision = confirm(event, "no_threat", officer, reason="The <q>gauges</q> are flat")
    page, local = desk.get(PAGE), decision.at.astimezone(country.zone)
    accept(desk, page)
    (logged,) = Entry.objects.filter(action="duty.accepted").last().detail["shown"]["events"]
    for said in (part(page, "briefing-events"), logged):
        assert f"Our decision: No threat. Duty officer, {local:%H:%M} ({decision.at:%H:%M} UTC)." in said
        assert "Reason: The <q>gauges</q> are flat" in said
        assert "is threatened, and no alert is in force" in said


def test_silent_partners_who_are_left_out_are_a_link_away(desk, officer, partners, monkeypatch):
    monkeypatch.setattr(briefing, "MOST_LINES", 1)
    order = confirm(arrive("threat"), "evacuate_all", officer).release
    (link,) = html.fromstring(desk.get(PAGE).text).xpath("//*[@id='briefing-partners']/p/a/@href")
    listed = desk.get(link).text
    assert order.notifications.count() > 1 and all(row.organisation in listed for row in order.notifications.all())


def test_a_stored_title_is_read_in_the_readers_language():
    with translation.override("es"):
        spanish = titles.translated("Step down: Issue a watch")
        assert "Step down" not in spanish and "watch" not in spanish
        assert titles.translated("All clear") == translation.gettext("All clear") != "All clear"
        assert titles.translated("Words of our own") == "Words of our own"
    assert titles.translated(spanish) == "Step down: Issue a watch"
