"""Switching a feed on, taking turns at it, and showing its faults."""

from datetime import timedelta

import pytest

from hazard import feeds
from hazard.models import Feed
from tests.inbound.web_server import WebServer
from tests.sop.helpers import clock
from tests.support.forms import OpenForm

__all__ = ["clock"]
pytestmark = pytest.mark.usefixtures("clock")
MINUTE = timedelta(minutes=1)


@pytest.fixture
def site(director, signed_in):
    with WebServer() as server:
        server.put("/list", "3")
        OpenForm(signed_in(director), "/feeds/usgs/").save(is_on="on", address=server.url)
        yield server


def poll():
    feeds.poll("usgs", lambda site: int(site.page("/list").body), MINUTE)


def test_every_feed_is_off_until_the_director_switches_it_on(officer, signed_in):
    asked, client = [], signed_in(officer)
    feeds.poll("usgs", asked.append, MINUTE)
    assert asked == [] and client.get("/feeds/").text.count(">Off<") == 5
    assert client.post("/feeds/usgs/", {"is_on": "on", "address": "https://127.0.0.1"}).status_code == 403


def test_a_feed_is_read_once_in_each_interval_and_not_once_it_is_off(site, clock, director, signed_in):
    poll()
    poll()
    assert len(site.asked) == 1 and ">Working<" in signed_in(director).get("/feeds/").text
    clock.shift(MINUTE)
    poll()
    OpenForm(signed_in(director), "/feeds/usgs/").save(is_on=None)
    clock.shift(MINUTE)
    poll()
    assert len(site.asked) == 2


def test_a_bad_reply_is_that_feeds_fault_until_a_good_one_comes(site, clock):
    site.put("/list", "<html>")
    for failures in (1, 2, 3):
        assert list(feeds.notices()) == []
        poll()
        assert Feed.objects.get().failures == failures
        clock.shift(4 * MINUTE)
    (notice,) = feeds.notices()
    assert "Cannot be read: USGS earthquakes." in notice.text and not notice.grave
    site.put("/list", "4")
    poll()
    assert Feed.objects.get().fault == "" and list(feeds.notices()) == []


def test_plain_http_is_refused_except_on_this_computer(director, signed_in):
    form = OpenForm(signed_in(director), "/feeds/emsc/").refused(is_on="on", address="http://mirror.example")
    assert "begins with https://" in str(form.errors) and not Feed.objects.exists()


def test_the_demo_reads_no_feed(site, settings):
    settings.TWFP_DEMO = True
    poll()
    assert site.asked == []
