"""The page behind the link."""

import re

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from playwright.sync_api import expect

from accounts.scrub import scrub
from dispatch import signals
from dispatch.chasing.acknowledgements import add_note
from logbook.models import Entry
from tests.dispatch.conftest import FULL, crowd, enter, on_board, row, send, warn, words
from tests.support.browser import PHONE


@pytest.fixture
def phone():
    return Client(enforce_csrf_checks=True)


def test_opening_the_link_shows_the_script_and_acknowledges_nothing(fire, phone):
    made = warn(fire)
    page = phone.get(row(made, fire).path)
    phone.head(row(made, fire).path)
    assert FULL in words(page)
    assert re.findall("<button.*?>(.*?)<", page.text)[0] == "Acknowledge"  # which the keyboard's Go presses
    assert not page.cookies
    assert row(made, fire).acknowledged_at is None


def test_the_first_time_stamp_and_name_stand(fire, phone, later):
    made, first, heard = warn(fire), timezone.now(), []

    def listener(notification, **_):
        heard.append(notification)

    signals.acknowledged.connect(listener)
    assert "Acknowledged" in words(phone.post(row(made, fire).path, {"name": "Watch room"}))
    later(30)
    phone.post(row(made, fire).path, {"name": "Someone else"})
    found = row(made, fire)
    assert (found.acknowledged_at, found.acknowledged_by, found.acknowledged_via) == (first, "Watch room", "link")
    assert Entry.objects.filter(action="notification.acknowledged").count() == len(heard) == 1


def test_a_note_reaches_the_board_and_the_log_and_more_can_follow(fire, phone):
    path = row(warn(fire), fire).path
    assert "Your note was received" in words(phone.post(path, {"note": "siren 3 has failed"}))
    for _ in range(2):
        phone.post(path, {"note": "siren 3 works again"})
    assert "Fire Service: siren 3 has failed" in on_board()
    assert "siren 3 works again" in on_board()
    assert Entry.objects.filter(action="notification.noted").count() == 2


def test_one_link_cannot_fill_the_board_and_is_told_so(fire, phone, officer):
    made = warn(fire)
    for index in range(8):
        page = phone.post(row(made, fire).path, {"note": str(index) * 5000, "name": "n" * 5000})
    assert "This note was not passed on" in words(page)
    assert len(row(made, fire).note.splitlines()) == 5
    add_note(row(made, fire), "Crew sent", by=officer)
    assert row(made, fire).note.endswith("Crew sent")


def test_the_officers_notes_are_not_shown_to_the_partner(fire, phone, officer):
    notification = row(warn(fire), fire)
    add_note(notification, "Asleep again?", by=officer)
    assert "Asleep" not in phone.get(notification.path).text


def test_markup_stays_text(fire, phone, officer, signed_in):
    markup = "<img src=x>\0"
    fire.organisation = "<img src=y>"
    made = warn(fire, title=markup, full=markup, short=markup, purpose="one")
    notification, desk = row(made, fire), signed_in(officer)
    warn(fire, short=markup, title=markup, supersedes=False)
    pages = [phone.post(notification.path, {"name": markup, "note": markup})]
    pages += [desk.get(f"/releases/{made.pk}/"), desk.get(f"/notifications/{notification.pk}/")]
    for page in pages:
        assert "&lt;img src=x&gt;" in page.text
        assert not re.search("<img src=[xy]", page.text)


def test_an_old_link_shows_the_latest_message_and_acknowledges_only_what_was_seen(police, fire, phone):
    evacuation = warn(police, fire)
    all_clear = warn(fire, title="All clear", full="People may return.", purpose="all_clear")
    warn(fire, topic="event:2", full="Another event.")

    page = phone.post(row(evacuation, fire).path)
    assert "People may return." in words(page)
    assert 'class="partner ended"' in page.text
    assert 'class="partner urgent"' in phone.get(row(evacuation, police).path).text
    assert "It replaces “Evacuate”" in words(page)
    assert FULL not in words(page)
    assert row(all_clear, fire).acknowledged_at is None
    phone.post(re.search(r'<form method="post" action="(.*?)"', page.text)[1])
    assert row(all_clear, fire).acknowledged_at
    assert FULL in words(phone.get(row(evacuation, police).path))


def test_a_message_that_adds_to_the_latest_is_shown_above_it(fire, phone):
    calm = warn(fire, urgent=False, purpose="no_threat", full="No threat.")
    first = warn(fire, purpose="heads_up", supersedes=False, short="Waves of 1 m.", full="Waves of 1 m.")
    second = warn(fire, purpose="heads_up", supersedes=False, short="Waves of 3 m.", full="Waves of 3 m.")

    page = phone.get(row(calm, fire).path)
    assert words(page).index("Waves of 3 m.") < words(page).index("No threat.")
    assert row(second, fire).path in page.text
    assert "1 m" not in words(page)
    assert "Waves of 3 m." in words(phone.get(row(first, fire).path))


def test_the_page_is_in_the_partners_language_and_the_countrys_time(fire, phone, time_machine):
    time_machine.move_to("2027-02-07T09:00:00Z", tick=False)
    page = phone.get(row(warn(fire, language="fr"), fire).path, headers={"Accept-Language": "es"})
    assert page["Content-Language"] == "fr"
    assert '<html lang="fr">' in page.text
    assert "05:00" in words(page)


def test_tokens_are_long_and_random(country):
    tokens = list(warn(*crowd(200)).notifications.values_list("token", flat=True))
    assert all(re.fullmatch("[A-Za-z0-9]{16}", token) for token in tokens)
    assert all(len({token[place] for token in tokens}) > 40 for place in range(16))


def test_a_link_expires_after_seven_days(fire, phone, time_machine):
    made = warn(fire)
    time_machine.move_to(timezone.now())
    time_machine.shift(7 * 86400 - 600)
    assert phone.get(row(made, fire).path).status_code == 200
    time_machine.shift(601)
    page = phone.post(row(made, fire).path)
    assert page.status_code == 410
    assert "has expired" in words(page)
    assert FULL not in words(page)
    assert row(made, fire).acknowledged_at is None


def test_a_broken_link_says_what_to_do(fire, phone):
    page = phone.post(row(warn(fire), fire).path[:-1])
    assert page.status_code == 404
    assert "acknowledge by telephone or radio" in words(page)


def test_a_link_stays_out_of_caches_referrers_logs_and_staff_pages(twilio, fire, phone, officer, signed_in, caplog):
    twilio.refusing = 500
    made = send(fire)
    notification, desk = row(made, fire), signed_in(officer)
    page = phone.post(notification.path, {"note": "Done"})
    assert page["Referrer-Policy"] == "no-referrer"
    assert "no-store" in page["Cache-Control"]
    assert phone.put(notification.path).status_code == 405
    assert "Method Not Allowed" in caplog.text
    shown = desk.get(f"/releases/{made.pk}/").text + desk.get(f"/notifications/{notification.pk}/").text
    assert notification.token not in scrub(caplog.text) + str(list(Entry.objects.values())) + shown


def test_posting_a_link_again_and_again_takes_no_lock(transactional_db, fire, phone):
    path = row(warn(fire), fire).path
    phone.post(path, {"note": "Done"})
    with CaptureQueriesContext(connection) as queries:
        phone.post(path, {"note": "Done"})
    assert all(query["sql"].startswith('SELECT "') for query in queries)


def test_links_work_at_the_address_that_the_director_entered_and_signing_in_does_not(fire, phone):
    path, host = row(warn(fire), fire).path, {"Host": "alert.example.org"}
    assert phone.get(path, headers=host).status_code == 400
    enter(public_url="https://alert.example.org")
    assert "Acknowledged" in words(phone.post(path, headers=host))
    assert phone.get("/", headers=host).status_code == 400
    assert phone.get(path, headers={"Host": "other.example.org"}).status_code == 400


def test_on_a_phone_without_scripts_the_button_is_in_reach_of_a_long_script(live_server, new_page, fire):
    made = warn(fire, full=f"{FULL} " * 40)
    page = new_page(viewport=PHONE, java_script_enabled=False)
    page.goto(live_server.url + row(made, fire).path)
    button = page.get_by_role("button", name="Acknowledge")
    expect(button).to_be_in_viewport()
    page.get_by_label("Anything the duty officer should know").fill("siren 3 has failed")
    button.click()
    expect(page.get_by_text("The duty officer can see that you have this message")).to_be_in_viewport()
    assert row(made, fire).note == "siren 3 has failed"


def test_a_page_left_open_says_when_there_is_a_newer_message(live_server, new_page, fire):
    page = new_page(viewport=PHONE)
    page.goto(live_server.url + row(warn(fire, full=f"{FULL} " * 40), fire).path)
    page.get_by_label("Anything the duty officer should know").fill("half a no")
    newer = page.get_by_role("link", name="There is a newer message")
    page.evaluate("check()")
    expect(newer).to_be_hidden()

    warn(fire, title="False alarm")
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    expect(newer).to_be_in_viewport()
    expect(page.get_by_label("Anything the duty officer should know")).to_have_value("half a no")
    newer.click()
    expect(page.get_by_role("heading", name="False alarm")).to_be_visible()
