"""The staff's pages in a real browser."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from dispatch.chasing.acknowledgements import acknowledge
from tests.dispatch.conftest import row, warn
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


def test_every_page_passes_axe_and_fits_a_phone(page_for, director, police):
    made = warn(police, mode="drill")
    notification = row(made, police)
    page = page_for(director, viewport=PHONE)
    sections = ("", "address/", "twilio/", "gateway/", "smtp/", "ladder/", "test/")
    addresses = [notification.path, f"/releases/{made.pk}/", f"/notifications/{notification.pk}/"]
    for address in addresses + [f"/channels/{section}" for section in sections]:
        assert page.goto(address).ok
        assert [fault["id"] for fault in Axe().run(page).response["violations"]] == [], address
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), address
