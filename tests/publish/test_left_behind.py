"""The public folder on a plain web server, with no TWFP behind it."""

import threading
from datetime import timedelta
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from django.utils import timezone
from django.utils.http import http_date
from playwright.sync_api import expect

from contacts.models import SafePlace
from publish import memory, optional_files, site
from publish.models import SiteSettings
from tests.publish.helpers import warned

pytestmark = pytest.mark.usefixtures("clock", "partners")
HOUR = timedelta(hours=1)


def write():
    memory.held.forget()
    site.Writer().keep_current()
    optional_files.Writer().keep_current()


@pytest.fixture
def page(new_page):
    """With no service worker, whose requests would pass by the tests' routes. The map's tests cover it."""
    return new_page(service_workers="block")


@pytest.fixture
def address(settings, tmp_path):
    settings.TWFP_PUBLIC_DIR = tmp_path
    write()
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/status/"
        server.shutdown()


def test_an_old_page_says_so_and_no_longer_says_that_all_is_well(address, page, clock):
    clock.shift(HOUR)
    page.clock.install(time=timezone.now())
    page.goto(address)
    expect(page.get_by_role("alert")).to_contain_text("This page is out of date")
    expect(page.get_by_role("heading", level=2)).to_contain_text("was in force when this page was last updated")


def test_an_open_page_that_loses_its_server_says_so(address, page):
    page.clock.install(time=timezone.now())
    page.goto(address)
    expect(page.get_by_role("alert")).to_be_hidden()
    page.context.set_offline(True)
    page.clock.fast_forward("04:00")
    expect(page.get_by_role("alert")).to_contain_text("This page is out of date")


def test_a_phone_whose_clock_is_fast_is_not_told_that_a_current_page_is_old(address, page):
    page.clock.install(time=timezone.now() + HOUR)
    page.goto(address)
    page.evaluate("check()")
    expect(page.get_by_role("alert")).to_be_hidden()


def test_an_open_page_is_replaced_by_a_newer_one(address, page, clock, officer, tmp_path):
    page.clock.install(time=timezone.now())
    page.goto(address)
    clock.shift(timedelta(minutes=4))
    warned(officer)
    write()
    page.route(address, lambda route: route.fulfill(path=tmp_path / "status/index.html"))  # its date is this second's
    page.clock.fast_forward("04:00")
    expect(page.get_by_role("heading", level=2)).to_contain_text("leave all coasts now")


def test_with_no_script_the_page_gives_its_time_and_how_to_judge_it(address, new_page):
    page = new_page(java_script_enabled=False)
    page.goto(address)
    expect(page.get_by_text("Page updated: 03:04, 4 March 2027")).to_be_in_viewport()
    expect(page.get_by_text("If that time is more than a few minutes ago")).to_be_in_viewport()


def test_an_open_page_is_replaced_after_the_servers_clock_is_set_back(address, page, clock, officer, tmp_path):
    page.clock.install(time=timezone.now())
    page.goto(address)
    clock.shift(-HOUR)
    page.clock.set_system_time(timezone.now())
    warned(officer)
    write()
    date = {"Date": http_date(), "Content-Type": "text/html"}
    page.route(address, lambda route: route.fulfill(path=tmp_path / "status/index.html", headers=date))
    page.clock.fast_forward("00:31")
    expect(page.get_by_role("heading", level=2)).to_contain_text("leave all coasts now")


def serve_anew(page, address, tmp_path, **headers):
    """The server would answer 304 for a file that was rewritten in the same second."""
    path = tmp_path / address.split("/", 3)[3] / "index.html"
    headers |= {"Date": http_date(), "Content-Type": "text/html"}
    page.route(address, lambda route: route.fulfill(path=path, headers=headers))


def test_a_refresh_keeps_the_readers_place_and_announces_only_a_change_of_level(
    address, page, officer, areas, tmp_path
):
    SiteSettings.objects.create(shows_zones=True)
    for area in areas.values():
        SafePlace.objects.create(zone=area, kind="shelter", name=f"School of {area.name}")
    write()
    serve_anew(page, address, tmp_path)
    page.set_viewport_size({"width": 360, "height": 400})
    page.clock.install(time=timezone.now())
    page.goto(address)
    page.evaluate("window.heard = 0; document.addEventListener('twfp:refreshed', () => heard++)")
    harbour = page.locator("summary", has_text="Harbour")
    harbour.click()
    page.evaluate("check()")
    expect(page.locator("#news")).to_have_text("")

    warned(officer)
    write()
    page.evaluate("check()")
    expect(page.locator("#news")).to_contain_text("leave all coasts now")
    expect(harbour).to_contain_text("Tsunami warning")
    expect(harbour).to_be_focused()
    expect(harbour).to_be_in_viewport()
    expect(page.get_by_text("School of Harbour")).to_be_visible()
    assert page.evaluate("heard") == 2 and "leave all coasts now" in page.title()


def test_a_page_says_that_it_cannot_refresh_and_stops_saying_so_when_it_can(address, page):
    page.clock.install(time=timezone.now())
    page.goto(address)
    page.context.set_offline(True)
    expect(page.get_by_role("alert")).to_contain_text("cannot refresh")
    expect(page.get_by_text("No tsunami alert is in force")).to_be_hidden()
    page.context.set_offline(False)
    expect(page.get_by_text("No tsunami alert is in force")).to_be_visible()
    expect(page.get_by_role("alert")).to_be_hidden()


def test_the_workers_saved_copy_is_no_refresh(address, page, tmp_path):
    page.clock.install(time=timezone.now())
    page.goto(address)
    serve_anew(page, address, tmp_path, **{"X-TWFP-Offline": "1"})
    page.evaluate("check()")
    expect(page.get_by_role("alert")).to_contain_text("cannot refresh")


def test_a_saved_copy_shows_no_calm_even_before_its_script_runs(address, new_page, tmp_path):
    saved = (tmp_path / "status/index.html").read_text().replace("<body", "<body data-offline")
    page = new_page(java_script_enabled=False)
    page.route(address, lambda route: route.fulfill(body=saved, content_type="text/html"))
    page.goto(address)
    expect(page.get_by_text("No tsunami alert is in force")).to_be_hidden()
    expect(page.locator("#doubt")).to_be_in_viewport()


def test_the_banner_shows_calm_only_while_it_knows(address, page, new_page, officer, tmp_path):
    banner = f"{address}banner/"
    (plain := new_page(java_script_enabled=False)).goto(banner)
    expect(plain.get_by_role("heading")).to_contain_text("when this page was last updated")

    page.clock.install(time=timezone.now())
    page.goto(banner)
    expect(page.get_by_role("heading")).to_have_text("No tsunami alert is in force")
    page.context.set_offline(True)
    expect(page.get_by_role("heading")).to_contain_text("status is not known")
    warned(officer)
    write()
    serve_anew(page, banner, tmp_path)
    page.context.set_offline(False)
    expect(page.get_by_role("heading")).to_have_text("Tsunami warning for Barbados: leave all coasts now")
    page.clock.fast_forward("04:00")
    page.unroute_all(behavior="ignoreErrors")  # a refresh may be under way
    page.context.set_offline(True)
    expect(page.get_by_role("heading")).to_contain_text("This may have changed: Tsunami warning")
