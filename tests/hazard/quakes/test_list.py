import json
from datetime import timedelta

import pytest

from hazard.models import Earthquake, Feed
from hazard.quakes import polling, storing
from sop.models import Event
from tests.hazard.quakes.services import NEARBY, ago, emsc, listing, usgs
from tests.inbound.web_server import answers
from tests.sop.helpers import arrive


def listed():
    return [[(row.service, row.magnitude) for row in quake.reports.all()] for quake in Earthquake.objects.all()]


def test_a_feed_that_is_off_is_not_asked(feeds):
    Feed.objects.update(is_on=False)
    feeds.usgs(usgs(8, ago(3)))
    assert not feeds.server.asked and not listed()


def test_two_feeds_make_one_list_and_an_aftershock_stays_apart(feeds):
    feeds.emsc(emsc(5.4, ago(9.9), (15.3, -60.2)), emsc(5.0, ago(9.5), name="2"))
    feeds.usgs(usgs(5.6, ago(10)), usgs(8.8, ago(10), (38, 142), name="japan"))
    assert listed() == [[("emsc", 5.0)], [("usgs", 5.6), ("emsc", 5.4)]]


def test_reports_that_come_to_agree_are_merged(feeds, clock):
    origin = ago(10)
    feeds.usgs(usgs(5.6, origin))
    feeds.emsc(emsc(5.4, origin, (18, -58)))
    assert len(listed()) == 2
    feeds.emsc(emsc(5.5, origin))
    assert listed() == [[("usgs", 5.6), ("emsc", 5.5)]]


def test_an_id_changes_and_two_ids_turn_out_to_be_one(feeds, clock):
    origin = ago(10)
    feeds.usgs(usgs(5.6, origin, name="pt1"), usgs(5.2, origin, name="at1"))
    clock.shift(60)
    feeds.usgs(usgs(5.5, origin, name="us1", ids=",pt1,at1,us1,"))
    assert listed() == [[("usgs", 5.5)]]


def test_an_older_copy_of_the_list_undoes_no_revision(feeds, clock):
    origin, first = ago(10), usgs(5.0, ago(10))
    clock.shift(60)
    feeds.usgs(usgs(5.5, origin))
    feeds.usgs(first)
    assert listed() == [[("usgs", 5.5)]]


@pytest.mark.parametrize("service", ["usgs", "emsc"])
@pytest.mark.parametrize(
    "reply",
    [
        (200, b"<html>"),
        (200, b"[]"),
        (200, b'{"features": 3}'),
        (200, b"[" * 100000),
        (200, b" " * 3000000),
        (500,),
        (403,),
        (429,),
    ],
    ids=range(8),
)
def test_a_bad_reply_is_that_feeds_fault_and_changes_nothing(feeds, service, reply):
    feeds.usgs(usgs(5, ago(10)))
    feeds.emsc(emsc(5, ago(10)))
    fault = feeds.answers(service, *reply)
    assert fault and "minlatitude" not in fault
    assert Feed.objects.exclude(fault="").count() == 1
    assert listed() == [[("usgs", 5), ("emsc", 5)]] and Earthquake.objects.get().is_credible


@pytest.mark.parametrize("status", [204, 404])
def test_emsc_has_two_ways_to_say_that_there_is_nothing(feeds, status):
    assert feeds.answers("emsc", status) == ""


def test_a_mirror_may_have_only_the_larger_earthquakes(feeds):
    feeds.server.faults[polling.USGS_LISTS[0]] = answers(404)
    feeds.usgs(usgs(5, ago(10)))
    assert listed() == [[("usgs", 5)]]


def test_one_that_leaves_the_list_is_asked_after_and_only_a_409_deletes_it(feeds, clock):
    origin = ago(10)
    feeds.usgs(*(usgs(size, origin, name=name) for size, name in [(5, "gone"), (4, "lesser"), (3, "unanswered")]))
    feeds.by_id = {"gone": (409,), "lesser": (200, json.dumps(usgs(2.2, origin, name="lesser")).encode())}
    for _poll in range(4):
        feeds.usgs()
    assert {(each.leading.magnitude, each.leading.deleted) for each in Earthquake.objects.all()} == {
        (5, True),
        (2.2, False),
        (3, False),
    }
    assert sum("eventid" in path for path, _status in feeds.server.asked) == 3


def test_one_that_ages_out_is_not_asked_after(feeds, clock):
    feeds.usgs(usgs(5, ago(10)))
    clock.shift(timedelta(days=1))
    feeds.usgs()
    assert not any("eventid" in path for path, _status in feeds.server.asked)


def test_what_is_kept_is_limited(feeds, clock, monkeypatch):
    feeds.usgs(*(usgs(3, ago(days * 1440 + 1), name=f"us{days}") for days in range(9)))
    assert len(listed()) == 7
    clock.shift(timedelta(days=2))
    storing.forget_old()
    assert len(listed()) == 5
    monkeypatch.setattr(storing, "MOST_KEPT", 3)
    storing.forget_old()
    assert [each.leading.ids for each in Earthquake.objects.all()] == [["us0"], ["us1"], ["us2"]]


def test_the_idle_console_and_the_page_show_them_as_text_with_our_own_links(feeds, signed_in, observer):
    more = {"place": "<q>here</q>", "types": ",shakemap,losspager,", "url": "https://elsewhere.example/"}
    feeds.usgs(usgs(4.9, ago(10), NEARBY, **more), usgs(None, ago(20), name="us2"))
    for path in ("/", "/live/?showing=top", "/earthquakes/", "/earthquakes/?near"):
        page = signed_in(observer).get(path).text
        assert "M4.9 &lt;q&gt;here" in page and "elsewhere.example" not in page and "/statement/" not in page
        assert "https://earthquake.usgs.gov/earthquakes/eventpage/us1/shakemap" in page and "us1/pager" in page
        assert "us2/shakemap" not in page and "CC BY 4.0" in page


def test_a_list_that_is_not_up_to_date_says_so(feeds, desk, clock):
    feeds.usgs()
    feeds.emsc()
    assert "No earthquake to show" in desk.get("/").text
    clock.shift(600)
    page = desk.get("/").text
    assert "not up to date" in page and "No earthquake to show" not in page


def test_an_event_of_the_centres_shows_the_feeds_figures_and_the_list_links_to_it(feeds, desk):
    event = arrive("threat", origin=ago(5))
    assert not feeds.answers("usgs", 200, listing(usgs(8.1, ago(4.5), (15.4, -60), types=",shakemap,")))
    assert "us1/shakemap" in desk.get(event.get_absolute_url()).text
    assert f">Event {event.pk}</a>" in desk.get("/earthquakes/").text
    assert Event.objects.get().magnitude == 8.4


def test_the_idle_map_shows_them_and_frames_the_near_ones(feeds, desk, clock):
    def layer():
        return desk.get("/map/layers.json?showing=top").json()["layers"]["earthquakes"]["layer"]

    feeds.usgs(usgs(4.9, ago(10), NEARBY), usgs(5.5, ago(30), (18, -78), name="far"), usgs(5, ago(3000), name="old"))
    assert [mark["sign"] for mark in layer()["marks"]] == ["M4.9!", "M5.5"]
    assert layer()["extent"] == [[NEARBY[1], NEARBY[0]]]
    arrive("threat")
    clock.shift(1)
    assert layer() is None
