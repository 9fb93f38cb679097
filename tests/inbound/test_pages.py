import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils.html import escape

from inbound.models import Route
from logbook.models import Entry
from sop.models import Submission
from tests.inbound.helpers import RECEIVED, STAMPED, look, mail, mailbox_form
from tests.inbound.imap_server import PASSWORD, USER
from tests.inbound.web_server import answers
from tests.sop.helpers import text


def test_the_director_sets_up_tries_and_switches_on_a_mailbox(director, page_for, imap):
    imap.deliver(mail(text("threat"), above=[RECEIVED, *STAMPED]))
    page = page_for(director)
    page.goto("/routes/")
    page.get_by_role("link", name="Mailbox").click()
    entries = {"Mail server": "127.0.0.1", "Port": str(imap.port), "User name": USER, "Password": PASSWORD}
    for label, value in (entries | {"Allowed senders": "@centre.example"}).items():
        page.get_by_label(label, exact=True).fill(value)
    page.get_by_label("Encryption").select_option("none")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("button", name="Try it").click()
    page.get_by_text("names mx.office.example. Received lines above it: 1.").wait_for()
    page.get_by_role("link", name="Change the settings").click()
    page.get_by_label("Our mail server's name").fill("mx.office.example")
    page.get_by_label("Received lines above").fill("1")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("button", name="Try it").click()
    page.get_by_text("It would be trusted.").wait_for()
    assert not Submission.objects.exists() and not Route.objects.get().is_on
    page.get_by_role("button", name="Switch on").click()
    page.get_by_role("button", name="Switch off").wait_for()
    look(Route.objects.get())
    page.get_by_role("link", name="bulletins@centre.example: From the centre").wait_for()  # with no reload


def test_the_password_is_never_shown_or_logged(desk, imap):
    pages = [desk.post("/routes/add/mailbox/", mailbox_form(imap, port="x")).text]
    url = desk.post("/routes/add/mailbox/", mailbox_form(imap)).url
    imap.password = "changed"
    pages += [desk.get(url).text, desk.get(url + "change/").text, desk.post(url + "try/").text]
    assert "refused the user name or password" in pages[-1]
    assert Entry.objects.get(action="route.added").detail["settings"]["password"] == "[hidden]"
    assert "c0rrect" not in "".join(pages) + str(list(Entry.objects.values()))


def test_a_saved_password_is_kept_but_not_for_another_server(desk, mailbox, imap):
    url, position = mailbox.get_absolute_url() + "change/", look(mailbox).position
    desk.post(url, mailbox_form(imap, password="", name="Renamed"))
    assert Route.objects.values_list("name", "password", "position").get() == ("Renamed", PASSWORD, position)
    assert "Enter the password again" in desk.post(url, mailbox_form(imap, password="", address="localhost")).text
    desk.post(url, mailbox_form(imap, address="localhost"))
    assert Route.objects.get().position == {}


@pytest.mark.parametrize(
    ("kind", "changes", "error"),
    [
        ("mailbox", {"address": "imap.office.example"}, "without encryption"),
        ("mailbox", {"address": "imaps://imap.office.example:993"}, "only the server's name"),
        ("mailbox", {"senders": "centre.example"}, "neither an address"),
        ("mailbox", {"username": "a\r\nb LOGOUT"}, "line break"),
        ("mailbox", {"password": ""}, "Enter the mailbox's password"),
        ("mailbox", {"name": "API"}, "Choose another"),
        ("folder", {"address": "emwin"}, "full path"),
        ("tsunami_gov", {"address": "http://mirror.example"}, "begins with https://"),
        ("weather_gov", {"address": "https://user:secret@mirror.example"}, "no password"),
        ("weather_gov", {"address": "https://mirror.example", "every_seconds": 1}, "at least 5 seconds"),
    ],
)
def test_bad_settings_are_refused_with_the_cause(desk, imap, kind, changes, error):
    assert escape(error) in desk.post(f"/routes/add/{kind}/", mailbox_form(imap, **changes)).text
    assert not Route.objects.exists()


@pytest.mark.parametrize(
    ("kind", "expected"), [("mailbox", True), ("folder", True), ("tsunami_gov", False), ("weather_gov", False)]
)
def test_a_new_route_expects_the_monthly_test_unless_it_is_a_web_site(desk, kind, expected):
    box = re.search(r'<input[^>]*name="expects_test"[^>]*>', desk.get(f"/routes/add/{kind}/").text)[0]
    assert (" checked" in box) is expected


def test_the_trial_shows_how_to_make_our_servers_further_results_count(desk, mailbox, imap):
    spf = "Authentication-Results: mx.office.example; spf=none"
    imap.deliver(mail(text("threat"), above=["Received: by store.office.example", spf, *STAMPED]))
    url = mailbox.get_absolute_url()
    desk.post(url + "change/", mailbox_form(imap, own_hops=1))
    page = desk.post(url + "try/").text
    assert "do not count: 1. Its Received lines are by: store.office.example, mx.office.example." in page
    desk.post(url + "change/", mailbox_form(imap, own_hops=1, own_received=2))
    assert "It would be trusted." in desk.post(url + "try/").text
    look(mailbox)
    assert Submission.objects.get().trusted


def test_a_trial_says_what_is_there_and_takes_nothing(director, transactional_db, desk, folder, drop, feed, api, site):
    (drop / "a.txt").write_text(text("threat"))
    site.publish(text("threat"), 2)
    site.add_product(text("threat"))
    for route, words in ((folder, "The newest is a.txt"), (feed, "latest WECA41 is number 2"), (api, "it holds: 1")):
        assert words in desk.post(route.get_absolute_url() + "try/").text
    assert not Submission.objects.exists()


def test_the_pages_show_the_last_success_and_the_last_error(observer, signed_in, api, site):
    site.faults["*"] = answers(502)
    look(api)
    client = signed_in(observer)
    assert "Failing" in client.get("/routes/").text
    site.faults.clear()
    look(api)
    for url in ("/routes/", api.get_absolute_url()):
        page = client.get(url).text
        assert "answered 502" in page and api.succeeded_at.isoformat() in page and "Failing" not in page


def test_removing_a_route_keeps_what_it_brought(desk, folder, drop):
    (drop / "a").write_text(text("threat"))
    look(folder)
    desk.post(folder.get_absolute_url() + "remove/")
    assert not Route.objects.exists() and Submission.objects.get().route == "folder"


def test_the_demo_neither_saves_nor_tries_a_route(desk, mailbox, imap, settings):
    settings.TWFP_DEMO = True
    desk.post("/routes/add/mailbox/", mailbox_form(imap, name="Second"))
    assert "The demo reads no" in desk.post(mailbox.get_absolute_url() + "try/").text
    assert Route.objects.count() == 1 and imap.connections == 0


def test_a_routes_page_takes_no_more_queries_for_more_finds(desk, mailbox, imap):
    counts = []
    for copies in (1, 6):
        for _ in range(copies):
            imap.deliver(mail(text("no_threat", now=mailbox.switched_on_at)))
        look(mailbox)
        desk.get(mailbox.get_absolute_url())
        with CaptureQueriesContext(connection) as queries:
            desk.get(mailbox.get_absolute_url())
        counts.append(len(queries))
    assert counts[1] <= counts[0]
