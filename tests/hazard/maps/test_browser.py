"""The map and the zone editor, in a browser."""

import re

from playwright.sync_api import expect

from contacts.models import VulnerableArea
from hazard import arrivals
from hazard.models import Backdrop
from tests.hazard.maps.helpers import WEST, comes, kmz_file, overlay, picture, point
from tests.inbound.web_server import WebServer
from tests.sop.helpers import arrive, confirm

LAND_SHOWS = """() => [...document.querySelectorAll("canvas.leaflet-tile-loaded")].some(
    (tile) => tile.getContext("2d").getImageData(0, 0, tile.width, tile.height).data.some(Boolean))"""


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_the_consoles_map_follows_the_event_and_keeps_the_users_view(page_for, zones, partners, director):
    page = page_for(director, reduced_motion="reduce")
    page.goto("/")
    title, scale = page.locator(".live-map-title"), page.locator(".leaflet-control-scale-line")
    expect(title).to_contain_text("The national position")
    event = arrive("threat")
    arrivals.work_out(event)
    expect(title).to_contain_text("M8.4 Leeward Islands")
    for label in ("20 min", "1 h", "Epicentre M8.4"):
        expect(page.locator(".map-name").get_by_text(label, exact=True)).to_be_visible()
    expect(page.locator(".of-front")).to_contain_text("our estimate")
    expect(page.locator("#source > svg")).to_be_hidden()
    expect(page.locator(".map-name.of-zone")).to_have_text(re.compile(r"Barbados \d\d:\d\d, est\. "))
    wide = scale.inner_text()

    page.get_by_role("button", name="Our coast").click()
    expect(page.locator(".map-name.of-zone").first).to_contain_text("East <b>")
    page.locator(".leaflet-control-zoom-out").click()
    page.get_by_text("Layers and legend").click()
    page.get_by_label("Towns").uncheck()
    close = scale.inner_text()
    # The panels resize the map as they arrive, and a renewed layer replaces its signs, so a pointer could miss.
    expect(page.locator("#checklist")).to_be_visible()
    page.locator(".pin > .zone").first.dispatch_event("click")
    expect(page.locator(".map-facts > strong")).to_have_text("East <b>")
    expect(page.locator(".map-facts dt")).to_have_text(["Level", "The centre's time", "Our estimate"])
    confirm(event, "evacuate_all", director, reason="Agreed")
    expect(page.locator("path.level-warning")).to_have_count(2)
    expect(page.locator(".map-facts")).to_contain_text("Tsunami warning")
    assert scale.inner_text() == close != wide and page.locator(".pin > .town").count() == 0

    page.set_viewport_size({"width": 900, "height": 700})  # where the panels stack, and the page scrolls
    page.locator(".live-map-view").hover(position={"x": 200, "y": 200})
    top = page.evaluate("scrollY")
    page.mouse.wheel(0, 100)
    page.wait_for_function("(top) => scrollY > top", arg=top, timeout=10_000)
    assert scale.inner_text() == close
    page.get_by_role("button", name="Whole event").click()
    expect(page.locator(".pin > .epicentre")).to_be_in_viewport()


def test_the_alarm_outlives_the_map(page_for, officer):
    page = page_for(officer)
    page.route("**/map/**/*.json*", lambda route: route.fulfill(status=500, body="Failed"))
    page.route("**/map/layers.json*", lambda route: route.fulfill(status=500, body="Failed"))
    page.goto("/")
    arrive("threat")
    for shown in ('[data-alarm="urgent"]', "[data-say=stale]", "[data-say=no-coast]"):
        expect(page.locator(shown).first).to_be_visible()
    page.get_by_text("Bulletins and details").click()
    expect(page.locator("#source > svg")).to_be_visible()
    page.unroute_all()
    expect(page.locator(".pin > .epicentre")).to_be_visible()
    expect(page.locator(".live-map-fault[data-say]:visible")).to_have_count(0)


def test_the_full_map_loads_only_the_coast_in_view_and_outlives_its_tile_server(page_for, observer):
    event = comes(kmz_file(point("&lt;i&gt;3.1 m", "-59.7,13.3") + overlay()))
    page, fine = page_for(observer, reduced_motion="reduce"), set()
    page.on("request", lambda request: "/shores/2/" in request.url and fine.add(request.url))
    with WebServer() as server:
        Backdrop.objects.create(tiles=server.url + "/{z}/{x}/{y}.png")
        page.goto(f"/events/{event.pk}/map/")
        expect(page.locator("[data-say=no-tiles]")).to_be_visible()
        expect(page.locator(".leaflet-kmz-pane img")).to_be_visible()
        expect(page.locator(".live-map-title")).to_contain_text("Not for the public")
        page.get_by_role("button", name="Our coast").click()
        page.wait_for_function(LAND_SHOWS)
        assert 0 < len(fine) <= 6 and server.asked
        page.route(f"{server.url}/**", lambda route: route.fulfill(body=picture(), content_type="image/png"))
        page.locator(".leaflet-control-zoom-out").click(click_count=2)
        expect(page.locator("img.leaflet-tile-loaded").first).to_be_visible()
        expect(page.locator("[data-say=no-tiles]")).to_be_hidden()


def test_the_director_corrects_a_zone(page_for, director, zones):
    page = page_for(director, reduced_motion="reduce")
    page.goto(f"/directory/areas/{zones['West'].pk}/draw/")
    corners, text = page.locator(".corner"), page.get_by_label("Corners", exact=True)
    expect(corners).to_have_count(4)
    original = text.input_value()

    x, y = middle(corners.first)
    page.mouse.move(x, y), page.mouse.down(), page.mouse.move(x - 80, y + 20, steps=4), page.mouse.up()
    expect(text).not_to_have_value(original)
    moved = text.input_value()
    page.locator(".middle").first.click()
    expect(corners).to_have_count(5)
    page.get_by_role("button", name="Remove the corner").click()
    expect(text).to_have_value(moved)
    for _ in range(3):
        page.get_by_role("button", name="Undo").click()
    expect(text).to_have_value(original)
    page.get_by_role("button", name="Redo").click()
    corners.nth(1).focus()
    for _ in range(2):
        page.keyboard.press("Shift+ArrowUp")

    page.get_by_role("button", name="Draw a ring").click()
    for across, down in [(100, 150), (200, 150), (200, 250), (100, 150)]:
        page.locator(".live-map-view").click(position={"x": across, "y": down}, force=True)
    expect(page.get_by_role("button", name="Finish the ring")).to_be_disabled()
    page.get_by_role("button", name="Save").click()
    page.wait_for_url("**/directory/areas/")
    first, second = VulnerableArea.objects.get(name="West").outline
    assert first[0][0] < WEST[0][0] and first[1][1] > WEST[1][1] and first[2:4] == WEST[2:4] and len(second) == 4
