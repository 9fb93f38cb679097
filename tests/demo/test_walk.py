"""A newcomer's first two minutes, in a real browser against `twfp demo`."""

import re

import pytest
import requests
from playwright.sync_api import expect

TIME_STAMP = re.compile(r"\d\d:\d\d:\d\d")


@pytest.mark.smoke
def test_from_a_bulletin_to_a_partners_acknowledgement_and_the_all_clear(demo_server, page):
    page.goto(demo_server.url)
    page.get_by_role("button", name="Sign in as the duty officer").click()
    page.get_by_role("button", name="Send a threat bulletin").click()
    headline = "Barbados is threatened, waves over 3 m"
    expect(page.get_by_role("heading", level=1)).to_contain_text(headline)
    expect(page.locator("#timer")).to_contain_text(re.compile(r"\b1\d\W*min"))
    expect(page.locator(".band")).to_have_attribute("data-alarm", "urgent")

    page.get_by_role("button", name="Take this event").click()
    page.locator(".next").get_by_role("link", name="Evacuate").click()
    page.get_by_role("button", name="Confirm: Evacuate").click()
    expect(page.locator("#in-force")).to_contain_text("In force since")

    # The console stays open and is never reloaded, so what appears on it came live.
    phones = page.context.new_page()
    phones.goto(page.url)
    phones.get_by_role("link", name="Open the partners' phones").click()
    police, fire = (phones.locator(".phone", has_text=name).first for name in ("Police Service", "Fire Service"))
    fire.get_by_role("button", name="Answer").first.click()
    expect(fire.locator(".answered")).to_contain_text(re.compile("tsunami", re.I))
    fire.get_by_role("button", name="Press 1").click()
    expect(fire.locator(".ended")).to_contain_text(re.compile("acknowledge", re.I))
    expect(page.locator(".step .acknowledged", has_text="Fire Service")).to_contain_text(TIME_STAMP)
    police.get_by_role("link").first.click()
    phones.get_by_role("button", name="Acknowledge").click()
    expect(page.locator(".step .acknowledged", has_text="Police Service")).to_contain_text(TIME_STAMP)
    phones.close()

    page.get_by_role("button", name="Send the final message").click()
    page.get_by_role("button", name="Sign in as the Director").click()
    page.get_by_role("button", name="Take this event").click()
    expect(page.get_by_role("link", name="Consider the all clear")).to_be_visible()

    assert page.evaluate("[...document.styleSheets].every(sheet => sheet.cssRules.length > 0)")
    assert requests.get(f"{demo_server.url}/healthz", timeout=60).status_code == 200
    assert "Traceback" not in demo_server.logs()
