"""Working down the call list by hand."""

import pytest

from contacts.models import Contact
from dispatch.chasing.acknowledgements import acknowledge
from dispatch.models import Asks, Notification, PartnerReport
from dispatch.releasing.holds import hold_rehearsals
from dispatch.releasing.releases import withdraw
from logbook.models import Entry
from tests.dispatch.conftest import FULL, TOPIC, crowd, on_board, row, send, warn, words

CALLS = f"/calls/{TOPIC}/"


def press(client, page, outcome, **typed):
    """As a browser does, from a page that may be out of date."""
    shown = {"notification": page.context["notification"].pk, "passes": page.context["progress"].passes}
    return client.post(CALLS, shown | typed | {"outcome": outcome}, follow=True)


def at(page):
    progress = page.context["progress"]
    return page.context["notification"].organisation, progress.number, progress.total


def news(client, page):
    return words(client.get(CALLS, {"shown": page.context["notification"].pk}, headers={"HX-Request": "true"}))


@pytest.fixture
def three(country):
    return warn(*crowd(3))


def test_each_outcome_moves_on_and_the_unreached_come_round_again(country, desk):
    warn(*crowd(4))
    page, seen = desk.get(CALLS), []
    for outcome in ("no_answer", "radio", "skipped", "telephone", "no_answer", "in_person"):
        seen.append(at(page))
        page = press(desk, page, outcome)
    first_round = [(f"Station {index}", index + 1, 4) for index in range(4)]
    assert seen == [*first_round, ("Station 0", 1, 2), ("Station 2", 2, 2)]
    assert "1 partner has not been reached 3 of 4 acknowledged. Station 0 No answer" in words(page)
    assert list(Notification.objects.values_list("acknowledged_via", flat=True)) == [
        "",
        "radio",
        "in_person",
        "telephone",
    ]

    page = desk.post(CALLS, {"outcome": "again"}, follow=True)
    assert at(page) == ("Station 0", 1, 1)
    assert "Nobody is left to call" in words(press(desk, page, "radio"))


def test_it_gives_the_numbers_and_that_partners_own_script(police, fire, desk):
    warn(police, mode="drill")
    warn(fire, mode="drill", full="Evacúe la costa.", language="es")
    page = desk.get(CALLS)
    for fact in ("VHF 12", "+1 246-555-0102 x21", f"DRILL. {FULL}", "1 of 2"):
        assert fact in words(page)
    assert '<div class="script" lang="es"><p>SIMULACRO. Evacúe la costa.' in press(desk, page, "radio").text


def test_practice_shows_no_number(police, desk):
    warn(police, mode="practice")
    shown = desk.get(CALLS).text
    assert "Do not ring" in shown and "tel:" not in shown and "VHF 12" not in shown


def test_those_whom_nothing_else_will_reach_come_first(twilio, police, desk):
    send(police, Contact.objects.create(attachment="A", organisation="Patrol boat", radio="VHF 16"))
    assert at(desk.get(CALLS)) == ("Patrol boat", 1, 2)


def test_the_place_is_kept_through_other_acknowledgements_and_a_newer_release(three, desk, later):
    page = press(desk, desk.get(CALLS), "no_answer")
    acknowledge(three.notifications.last(), "link")
    later(600)
    assert at(desk.get(CALLS)) == ("Station 1", 2, 2)

    warn(*Contact.objects.order_by("pk"), full="The alert is over.")
    assert "Do not read this script" in news(desk, page)
    page = press(desk, page, "refresh", name="Night desk")
    assert at(page)[0] == "Station 1" and "The alert is over." in words(page) and "Night desk" in page.text


def test_a_replaced_script_does_not_count_for_the_new_one(three, desk):
    page = desk.get(CALLS)
    newer = warn(*Contact.objects.order_by("pk"), full="The alert is over.")
    page = press(desk, page, "radio")
    assert "Stay on the line: Station 0" in words(page) and "The alert is over." in words(page)
    assert three.notifications.first().acknowledged_at and not newer.notifications.first().acknowledged_at


def test_an_order_is_read_before_the_officers_own_words(police, desk):
    warn(police)
    warn(police, full="Use Highway 2.", purpose="message", supersedes=False, asks=Asks.NOTHING)
    page = desk.get(CALLS)
    assert FULL in words(page)
    assert "Use Highway 2." in words(press(desk, page, "radio"))


def test_the_partner_on_the_line_may_acknowledge_meanwhile(three, desk):
    page = desk.get(CALLS)
    acknowledge(three.notifications.first(), "link")
    assert "by link Next partner" in news(desk, page)
    assert at(desk.get(CALLS))[0] == "Station 0"
    assert at(press(desk, page, "next", note="Boats are out"))[0] == "Station 1"
    assert (three.notifications.first().acknowledged_via, three.notifications.first().note) == ("link", "Boats are out")


def test_two_officers_are_given_different_partners(three, desk, director, signed_in, later):
    other = signed_in(director)
    mine, theirs = desk.get(CALLS), other.get(CALLS)
    assert (at(mine)[0], at(theirs)[0]) == ("Station 0", "Station 1")
    assert "is calling Station 0" in words(theirs)
    theirs = press(other, theirs, "radio")
    end = words(press(other, theirs, "radio"))
    assert "1 partner has not been reached" in end and "is calling Station 0" in end

    later(200)  # the first officer has walked away
    theirs = other.get(CALLS)
    assert at(theirs)[0] == "Station 0"
    press(other, theirs, "radio", name="First")
    assert "had already acknowledged" in words(press(desk, mine, "telephone", name="Second", note="Line is poor"))
    assert (three.notifications.first().acknowledged_by, three.notifications.first().note) == ("First", "Line is poor")
    assert Entry.objects.filter(action="notification.acknowledged").count() == 3
    assert Entry.objects.get(action="notification.reached_again").detail["name"] == "Second"


def test_a_page_sent_twice_does_not_cost_a_partner_their_second_try(police, desk):
    warn(police)
    page = desk.get(CALLS)
    press(desk, page, "no_answer")
    assert "Trying again: 1 of 1" in words(press(desk, page, "no_answer"))


def test_one_press_records_the_contact_and_what_they_reported(three, desk, officer):
    press(desk, desk.get(CALLS), "telephone", name="Warden", kind="shelter_open", count="40")
    made = PartnerReport.objects.get()
    assert (made.by, made.count, made.notification.acknowledged_by) == (officer, 40, "Warden")
    assert "Shelter open, 40 people" in on_board()


@pytest.mark.parametrize(
    ("outcome", "typed", "said"),
    [
        ("no_answer", {"kind": "on_air"}, "press the way that you reached them"),
        ("radio", {"kind": "on_air", "count": "3"}, "Only an open shelter"),
        ("radio", {"count": "3"}, "Choose what they reported"),
        ("link", {}, "Select a valid choice"),
    ],
)
def test_bad_input_records_nothing_and_loses_nothing(three, desk, outcome, typed, said):
    page = press(desk, desk.get(CALLS), outcome, note="Half typed", **typed)
    assert said in words(page) and "Half typed" in page.text
    assert not Entry.objects.filter(action__startswith="notification.").exists()


def test_a_report_can_be_taken_outside_the_list(police, desk):
    address = f"/notifications/{row(warn(police), police).pk}/report/"
    assert "Choose what they reported" in words(desk.post(address, {"via": "radio"}))
    desk.post(address, {"kind": "need_help", "text": "Two buses", "via": "radio"})
    assert "Police Force Need help: Two buses" in on_board()


def test_a_suspended_drill_is_not_read_out(police, desk):
    warn(police, mode="drill")
    page = desk.get(CALLS)
    hold_rehearsals("event:2")
    assert "the drill is suspended" in news(desk, page)


def test_withdrawn_messages_leave_nobody_to_call(three, desk):
    withdraw(TOPIC)
    assert "Nobody is left to call 0 of 3 acknowledged. The others are no longer chased." in words(desk.get(CALLS))


def test_only_this_events_partners_can_be_recorded(three, police, desk):
    elsewhere = row(warn(police, topic="event:2"), police)
    for pk in (elsewhere.pk, "x", "9" * 30):
        assert desk.post(CALLS, {"notification": pk, "passes": 0, "outcome": "radio"}).status_code == 404
    assert [desk.get(f"/calls/{topic}/").status_code for topic in ("event:9", "event%001")] == [404, 404]
