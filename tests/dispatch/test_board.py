"""The officer's view of who has acknowledged, and reaching a partner by hand."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from contacts.models import Contact
from dispatch.console import board
from logbook.models import Entry
from tests.dispatch.conftest import FULL, TOPIC, crowd, in_detail, on_board, row, send, warn, words


def test_red_rows_come_first_then_the_silent_then_those_who_have_answered(twilio, police, fire, client):
    boat = Contact.objects.create(attachment="A", organisation="Patrol boat", radio="VHF 16")
    made = send(police, fire, boat)
    client.post(row(made, police).path)
    shown = on_board()
    assert shown.index("Patrol boat") < shown.index("Fire Service") < shown.index("Police Force")
    assert "1 of 3 acknowledged" in shown
    assert "To reach by hand: 1" in shown


def test_a_row_has_three_times_and_each_changes_the_stamp(twilio, fire, later, client, time_machine):
    time_machine.move_to("2027-02-07T09:00:00Z", tick=False)
    made = warn(fire)
    stamps = [board.stamp(TOPIC)]
    for step in (
        lambda: None,
        lambda: twilio.report(twilio.texts()[0], "delivered"),
        lambda: client.post(row(made, fire).path),
    ):
        later(10)
        step()
        stamps.append(board.stamp(TOPIC))
    assert len(set(stamps)) == 4
    for fact in ("Sent 09:00:10", "Delivered 09:00:20", "Acknowledged 09:00:30"):
        assert fact in in_detail()
    tally = board.tallies(TOPIC)[made.pk, "notify"]
    assert (tally.total, tally.sent, tally.delivered, tally.acknowledged) == (1, 1, 1, 1)
    assert tally.all_acknowledged_at == row(made, fire).acknowledged_at


def test_with_no_provider_a_releases_list_is_a_call_list_that_moves_on(police, fire, desk):
    made = send(police, fire)
    assert "This is your call list" in on_board()
    shown = in_detail()
    assert "Nothing was sent" in shown
    for fact in ("+1 246-555-0101", "+1 246-555-0102 x21", "Night desk (deputy) +1 246-555-0103", "VHF 12"):
        assert fact in shown
    assert shown.index("Police Force") < shown.index(FULL) < shown.index("Fire Service")

    desk.post(f"/notifications/{row(made, police).pk}/", {"via": "radio", "name": "Dispatch"})
    shown = in_detail()
    assert shown.index("Fire Service") < shown.index(FULL) < shown.index("Police Force")


def test_a_contact_by_hand_needs_a_name_and_stops_the_ladder(twilio, police, desk, officer, later):
    made = send(police)
    address = f"/notifications/{row(made, police).pk}/?back=/events/1/"
    assert FULL in words(desk.get(address))
    refused = desk.post(address, {"via": "radio", "note": "Line is poor"})
    assert "Enter the name or call sign" in words(refused)
    assert "Line is poor" in refused.text

    assert desk.post(address, {"via": "radio", "name": "Sergeant on duty"}).url == "/events/1/"
    assert "By radio: Sergeant on duty" in in_detail()
    assert Entry.objects.get(action="notification.acknowledged").actor == str(officer)
    later(60)
    assert len(twilio.items) == 2


def test_each_try_without_an_answer_is_logged_and_acknowledges_nothing(police, desk):
    made = send(police)
    for _ in range(2):
        desk.post(f"/notifications/{row(made, police).pk}/", {"via": "no_answer"})
    assert row(made, police).needs_officer
    assert Entry.objects.filter(action="notification.noted").count() == 2


def test_the_officer_is_warned_off_a_script_that_has_been_replaced(police, desk):
    older = send(police)
    send(police, title="False alarm")
    assert "Do not read this script" in words(desk.get(f"/notifications/{row(older, police).pk}/"))


@pytest.mark.parametrize("back", ["//example.org/", "https://example.org/", "javascript:alert(1)", "/\\example.org"])
def test_back_never_leads_off_the_site(police, desk, back):
    address = f"/notifications/{row(send(police), police).pk}/"
    assert desk.post(address, {"via": "no_answer"}, query_params={"back": back}).url == "/"


def test_an_observer_sees_the_list_and_cannot_record(police, observer, signed_in):
    made = send(police)
    client = signed_in(observer)
    assert "Police Force" in words(page := client.get(f"/releases/{made.pk}/"))
    assert "/notifications/" not in page.text
    assert client.post(f"/notifications/{row(made, police).pk}/", {"via": "radio", "name": "x"}).status_code == 403


def test_an_older_release_stays_open_while_it_is_someones_last_word(twilio, police, fire):
    send(police, fire, title="Clear the beaches")
    send(police)
    assert "Earlier releases" not in on_board()
    send(fire)
    assert "Earlier releases" in on_board()


def test_the_whole_list_can_be_searched_and_redraws_only_on_a_change(country, desk):
    made = warn(*crowd(130))
    assert "See all 130 partners" in on_board()
    address = f"/releases/{made.pk}/"
    assert "Station 129" in words(desk.get(address, {"page": 2}))
    assert words(desk.get(address, {"q": "station 77\0"})).count("Station 7") == 2
    poll = desk.get(address, {"stamp": board.stamp(TOPIC)}, headers={"HX-Request": "true"})
    assert poll.status_code == 204


@pytest.mark.parametrize("provider", [True, False])
def test_queries_grow_with_neither_partners_nor_releases(request, country, desk, client, provider):
    if provider:
        request.getfixturevalue("twilio")
    partners, counts = crowd(120), []
    for topic, some, releases in (("event:1", partners[:2], 1), ("event:2", partners, 4)):
        for _ in range(releases):
            made = warn(*some, topic=topic, supersedes=False)
        for notification in made.notifications.all()[: len(some) // 2][:10]:
            client.post(notification.path, {"note": "Done"})
        desk.get(f"/releases/{made.pk}/")
        with CaptureQueriesContext(connection) as queries:
            board.render_board(topic, may_act=True, back="/")
            board.tallies(topic)
            client.get(notification.path)
        counts.append(len(queries))
        with CaptureQueriesContext(connection) as queries:
            desk.get(f"/releases/{made.pk}/")
        counts[-1] += sum("dispatch_notification" in q["sql"] or "dispatch_delivery" in q["sql"] for q in queries)
    assert counts[0] == counts[1]
