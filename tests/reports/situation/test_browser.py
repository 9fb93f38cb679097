"""From the console to a report on the clipboard."""

from playwright.sync_api import expect

from tests.sop.helpers import arrive, confirm
from tests.test_accessibility import faults


def test_it_is_opened_issued_and_copied(page_for, director, partners):
    confirm(arrive("threat"), "evacuate_all", director)
    page = page_for(director, permissions=["clipboard-read", "clipboard-write"])
    page.goto("/")
    page.get_by_role("link", name="Situation report").click()
    page.get_by_role("button", name="Issue report 1").click()
    page.get_by_role("link", name="Copy", exact=True).click()
    expect(page.get_by_text("Copied.")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()").startswith("Situation report 1\nBarbados")
    assert faults(page) == []


def test_with_no_script_one_click_selects_the_text(page_for, observer):
    event = arrive("threat")
    page = page_for(observer, java_script_enabled=False)
    page.goto(f"/events/{event.pk}/situation/")
    page.get_by_role("link", name="Copy", exact=True).click()
    page.locator("#sit-text").click()
    selected = page.evaluate("getSelection().toString()")
    assert selected.startswith("Situation report 1") and "WHAT PARTNERS REPORT" in selected
