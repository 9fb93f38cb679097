"""The console's layout, in a real browser."""

from datetime import UTC, datetime, timedelta

import pytest
from django.db import connection
from playwright.sync_api import expect

from contacts.models import Contact, Staff
from dispatch.chasing.reporting import report
from dispatch.models import Notification
from logbook.models import Entry
from sop.tracking import notes
from tests.sop.helpers import arrive, confirm, words
from tests.support.browser import PHONE

pytestmark = [
    pytest.mark.usefixtures("partners"),
    pytest.mark.skipif(connection.vendor != "sqlite", reason="SQLite only: the pages are the same on both"),
]

FIRST_FIVE = (".ident .mode", "#timer", "#in-force", "#centre-says", ".next")
THE_REST = ("[aria-current=step] .order", ".live-map-view", "#acknowledgements h2", "#gauges h2", ".timeline li")
DESKS = ({"width": 1440, "height": 900}, {"width": 1920, "height": 1080})
SCROLLS = "document.documentElement.scrollHeight > innerHeight || document.documentElement.scrollWidth > innerWidth"


def in_view(page, selectors):
    for selector in selectors:
        expect(page.locator(selector).first).to_be_in_viewport(ratio=0.98)


@pytest.mark.parametrize(("extra", "language"), [(6, "en"), (192, "es")], ids=["14", "200"])
def test_everything_is_on_one_screen(page_for, officer, extra, language):
    Staff.objects.update(language=language)
    Contact.objects.bulk_create(
        Contact(attachment="D", organisation=f"Radio {n}", mobile=f"+1246555{n + 1000}") for n in range(extra)
    )
    release = confirm(arrive("threat"), "evacuate_all", officer).release
    assert Notification.objects.filter(release=release).count() == 8 + extra
    report(words(release, "Fire Service"), "need_help")
    arrive("no_threat")
    page = page_for(officer)
    for address in ("/", "/wall/"):
        page.goto(address)
        for size in DESKS:
            page.set_viewport_size(size)
            in_view(page, FIRST_FIVE + THE_REST)
            assert not page.evaluate(SCROLLS)
    page.goto("/")
    page.keyboard.press("x")  # which arms the sound
    expect(page.locator("#sound-off")).to_be_hidden()
    for size in ({"width": 1366, "height": 768}, PHONE):
        page.set_viewport_size(size)
        in_view(page, FIRST_FIVE)


def test_the_wall_follows_an_event_and_shows_no_control(page_for, officer):
    page = page_for(officer, viewport=DESKS[1])
    page.goto("/wall/")
    expect(page.get_by_role("heading", level=1)).to_have_text("No event is open")
    assert not page.evaluate(SCROLLS)
    confirm(arrive("threat"), "evacuate_all", officer)
    expect(page.get_by_role("heading", level=1)).to_have_text("Tsunami warning")
    expect(page.locator("[data-live-map][data-ready]")).to_be_visible()
    expect(page.locator(":is(main, #watch) :is(a, button, input, summary):visible")).to_have_count(0)


@pytest.mark.parametrize(("has_event", "loads"), [(False, 2), (True, 1)])
def test_the_wall_reloads_after_a_day_but_not_during_an_event(page_for, officer, has_event, loads):
    if has_event:
        arrive("threat")
    page, loaded = page_for(officer), []
    page.on("request", lambda request: request.is_navigation_request() and loaded.append(request.url))
    page.clock.install()
    page.goto("/wall/")
    expect(page.locator("#checklist" if has_event else "#idle")).to_be_visible()
    page.clock.set_system_time(datetime.now(UTC) + timedelta(hours=25))
    for _ in range(4):
        page.wait_for_event("requestfinished", lambda request: "/live/" in request.url)
    assert len(loaded) == loads


def test_a_tick_and_a_refresh_keep_the_note_the_scroll_and_the_map(page_for, officer, director):
    event = arrive("threat")
    confirm(event, "evacuate_all", officer)
    for number in range(30):
        notes.add(event, f"Note {number}", director)
    page = page_for(officer, viewport=DESKS[0])
    page.goto("/")
    expect(page.locator("[data-live-map][data-ready]")).to_be_visible()
    page.evaluate("window.samePage = true; document.querySelector('.scrolls').scrollTop = 200")
    field = page.get_by_label("Add a note")
    field.fill("The bridge at")
    page.get_by_role("button", name="Tick 6").click()
    expect(page.get_by_role("button", name="Tick 6")).to_have_count(0)
    field.focus()
    notes.add(event, "From the Director", director)
    expect(page.locator("#timeline")).to_contain_text("From the Director")
    expect(field).to_be_focused()
    expect(field).to_have_value("The bridge at")
    assert page.evaluate("window.samePage && document.querySelector('.scrolls').scrollTop >= 200")


def test_a_note_is_kept_until_it_is_saved(page_for, officer):
    event = arrive("threat")
    page = page_for(officer)
    page.goto("/")
    field = page.get_by_label("Add a note")
    field.fill("Minister briefed")
    page.goto(f"/events/{event.pk}/decide/")
    expect(page.locator(".recommended .sms").first).to_be_in_viewport()
    page.goto("/")
    page.context.set_offline(True)
    field.press("Enter")
    expect(page.get_by_text("The note was not saved")).to_be_visible()
    page.context.set_offline(False)
    field.press("Enter")
    expect(page.locator("#timeline")).to_contain_text("Minister briefed")
    expect(field).to_have_value("")
    assert Entry.objects.filter(action=notes.ACTION).count() == 1


def test_a_link_to_the_bulletin_opens_the_details(page_for, officer):
    arrive("threat")
    page = page_for(officer)
    page.goto("/")
    page.locator("#centre-says").get_by_role("link").click()
    expect(page.get_by_text("Our lines in the latest")).to_be_in_viewport()
    in_view(page, FIRST_FIVE)
    page.keyboard.press("Escape")
    expect(page.get_by_text("Our lines in the latest")).to_be_hidden()
