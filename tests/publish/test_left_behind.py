"""The public folder on a plain web server, with no TWFP behind it."""

import threading
from datetime import timedelta
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from django.utils import timezone
from django.utils.http import http_date
from playwright.sync_api import expect

from publish import memory, site
from tests.publish.helpers import warned

pytestmark = pytest.mark.usefixtures("clock", "partners")
HOUR = timedelta(hours=1)


def write():
    memory.held.forget()
    site.Writer().keep_current()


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
