"""The staff's pages in a real browser."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from dispatch.chasing.acknowledgements import acknowledge
from tests.dispatch.conftest import TOPIC, row, warn
from tests.support.browser import PHONE


def test_the_list_of_a_release_updates_itself_and_keeps_half_typed_text(page_for, officer, police, fire):
    made = warn(police, fire)
    page = page_for(officer)
    page.goto(f"/releases/{made.pk}/")
    page.get_by_label("Organisation").fill("Pol")
    for count, partner in enumerate((police, fire), 1):
        acknowledge(row(made, partner), "link")
        expect(page.get_by_text(f"{count} of 2 acknowledged")).to_be_visible()
    expect(page.get_by_label("Organisation")).to_have_value("Pol")


def test_the_call_list_strikes_out_a_replaced_script_and_keeps_what_was_typed(page_for, officer, police, fire):
    warn(police, fire)
    page = page_for(officer)
    page.goto(f"/calls/{TOPIC}/")
    name = page.get_by_label("Who took the message?")
    name.fill("Dispatch")
    name.press("Enter")  # which must not record a call
    newer = warn(police, fire, full="The alert is over.")
    expect(page.locator(".script")).to_have_css("text-decoration-line", "line-through")
    page.get_by_role("button", name="Show the new script").click()
    expect(page.locator(".script")).to_have_text("The alert is over.")
    page.get_by_role("button", name="Reached by radio").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Fire Service")
    assert row(newer, police).acknowledged_by == "Dispatch"

    page.get_by_role("link", name="Correct the entry").click()
    assert Axe().run(page).response["violations"] == []
    page.get_by_label("They were not reached after all").check()
    page.get_by_role("button", name="Correct the entry").click()
    expect(page.get_by_text("The log keeps both entries")).to_have_text("Corrected. The log keeps both entries.")
    assert row(newer, police).needs_officer


def test_every_page_passes_axe_and_fits_a_phone(page_for, director, police):
    made = warn(police, mode="drill")
    notification = row(made, police)
    page = page_for(director, viewport=PHONE)
    sections = ("", "address/", "twilio/", "gateway/", "smtp/", "ladder/", "test/")
    addresses = [notification.path, f"/releases/{made.pk}/", f"/notifications/{notification.pk}/"]
    addresses += [f"/calls/{TOPIC}/", f"/notifications/{notification.pk}/report/"]
    for address in addresses + [f"/channels/{section}" for section in sections]:
        assert page.goto(address).ok
        assert [fault["id"] for fault in Axe().run(page).response["violations"]] == [], address
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), address
