from datetime import timedelta

import time_machine
from django.utils import timezone
from playwright.sync_api import expect

from dispatch.sending.outbox import send_due
from drills.models import Drill
from drills.sweep import sweep
from tests.drills.helpers import numbers

PATIENCE = 30_000


def test_a_surprise_drill_from_the_calendar_to_its_end(page_for, director, officer, partners, twilio, country):
    desk, office = page_for(officer), page_for(director)
    desk.goto("/")
    moment = timezone.now().astimezone(country.zone) + timedelta(minutes=30)
    office.goto("/drills/calendar/")
    office.get_by_role("link", name="Add a drill").click()
    office.get_by_label("Day and time").fill(f"{moment:%Y-%m-%dT%H:%M}")
    office.get_by_label("Keep it a surprise").check()
    office.get_by_role("button", name="Schedule it").click()
    expect(office.get_by_text("Only Directors can see this drill")).to_be_visible(timeout=PATIENCE)
    expect(desk.get_by_text("No event is open")).to_be_visible()

    with time_machine.travel(moment):
        sweep()
        expect(desk.locator("#drill-panel")).to_contain_text("National tsunami drill", timeout=PATIENCE)
        desk.locator(".next .button").click()
        desk.get_by_role("link", name="Send the drill messages").click()
        desk.locator("main form button.large").click()
        expect(desk.locator("#part-board")).to_contain_text("National radio", timeout=PATIENCE)
        send_due()
        (text,) = twilio.texts(partners["radio"].mobile)
        assert text.body.startswith("DRILL")

        office.get_by_role("link", name="End the drill").click()  # its page has kept up by itself
        office.get_by_role("button", name="End it").click()
        expect(office.get_by_role("button", name="Plan it again")).to_be_visible(timeout=PATIENCE)
    assert Drill.objects.get().state == "ended"


def test_an_officer_steps_through_a_practice_on_the_console(page_for, officer, partners):
    desk = page_for(officer)
    desk.goto("/drills/practice/")
    desk.get_by_label("Leeward Islands").check()
    desk.get_by_role("button", name="Start the practice").click()
    desk.get_by_role("button", name="Release next: Threat message 2").click()
    desk.get_by_role("button", name="Release next: Inject").click()
    expect(desk.locator("#inject")).to_contain_text("A reporter", timeout=PATIENCE)
    assert numbers(Drill.objects.get()) == [1, 2]
