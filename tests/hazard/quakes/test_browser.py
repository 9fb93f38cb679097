from playwright.sync_api import expect

from tests.hazard.quakes.services import NEARBY, Services, ago, usgs
from tests.inbound.web_server import WebServer


def test_an_idle_console_lists_a_small_earthquake_and_then_sounds_for_a_great_one(page_for, officer):
    page = page_for(officer)
    page.goto("/")
    with WebServer() as server:
        feeds = Services(server)
        feeds.usgs(usgs(4.6, ago(20), NEARBY))
        expect(page.get_by_role("button", name="Check the statement")).to_be_visible()
        feeds.usgs(usgs(8.1, ago(3), name="us2"))
    expect(page.locator("[data-alarm=urgent] h1")).to_have_text("Not known yet whether Barbados is threatened")
    expect(page.locator("#earthquakes")).to_have_count(0)
