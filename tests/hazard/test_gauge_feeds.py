"""Choosing, polling and keeping. The stopped clock starts four minutes after the seas' origin."""

# ruff: noqa: F811
from datetime import timedelta

import pytest

from bulletins.territories import TERRITORIES
from hazard import arrivals
from hazard.gauges import stations, updating, watch
from hazard.models import Feed, GaugeWatch, Readings, StationChoice
from logbook.models import Entry
from sop.tracking import events
from tests.hazard.gauge_site import rough_times, shown, site, work  # noqa: F401
from tests.hazard.seas import sea
from tests.inbound.web_server import answers
from tests.sop.helpers import arrive, clock  # noqa: F401

pytestmark = pytest.mark.usefixtures("clock", "officer", "rough_times")
OURS = "Port St Charles"


def test_nothing_is_asked_until_a_feed_is_on_and_no_data_is_not_calm(site, officer, signed_in):
    Feed.objects.create(service="ioc", address=site.url)
    event = arrive("threat")
    work()
    assert site.codes == []
    assert {each.state for each in watch.for_idle()} == {"no_data"}
    for address in (event.get_absolute_url(), "/gauges/"):
        assert "This does not mean that the sea is calm" in signed_in(officer).get(address).text


def test_when_idle_only_ours_are_asked_every_ten_minutes(site, clock):
    site.switch_on("ioc", "coops", "dart")
    for _ in range(11):
        work()
        clock.shift(60)
    assert sorted(site.codes) == ["brid", "brid", "ptsc", "ptsc"]
    assert "timestart=2027-03-03T19:04:00" in site.asked[0][0]
    assert "timestart=2027-03-04T06:04:00" in site.asked[-1][0]
    assert [(each.state, each.made_up) for each in watch.for_idle()] == [("quiet", False)] * 2


def test_an_event_adds_those_nearest_the_source_in_order_of_arrival_and_asks_faster(site, clock):
    site.switch_on("ioc", "dart")
    event = arrive("threat")
    for _ in range(3):
        work()
        clock.shift(60)
    assert [site.codes.count(code) for code in ("ptsc", "lero", "42407", "sama")] == [3, 2, 2, 0]
    watched = watch.for_event(event)
    assert len(watched) == 10
    assert [each.expected for each in watched] == sorted(each.expected for each in watched)
    assert (shown(event, OURS).by_centre, shown(event, "DART 42407").by_centre) == (True, False)
    assert "before a wave could arrive" in watched[-1].summary


def test_expected_times_stay_while_new_ones_are_worked_out_and_none_is_not_calm(site, officer, signed_in, monkeypatch):
    site.switch_on("dart")
    event, at = arrive("threat"), arrivals.at
    monkeypatch.setattr(arrivals, "at", lambda *_asked: None)
    work()
    assert "No wave yet, and its time is not known" in signed_in(officer).get(event.get_absolute_url()).text
    for answer in (at, arrivals.at):
        monkeypatch.setattr(arrivals, "at", answer)
        work()
        assert shown(event, "DART 42407").is_early


def test_a_wave_is_shown_with_its_height_and_logged_once(site, clock, observer, signed_in):
    site.switch_on("ioc")
    site.seas["lero"] = sea().wave(10, 1.2)
    event = arrive("threat")
    for _ in range(2):
        clock.shift(15 * 60)
        work()
    assert shown(event, "Le Robert").state == "wave"
    page = signed_in(observer).get(event.get_absolute_url()).text
    assert "A wave from 03:11, of up to 1.2" in page
    assert "Arrival 03:23" in page
    assert "Made up" not in page
    assert Entry.objects.filter(action="gauge.wave_seen", topic=event.topic).count() == 1


def test_coops_is_preferred_for_a_gauge_that_both_carry(site, country):
    site.switch_on("ioc", "coops")
    country.code = "VI"
    country.save()
    work()
    assert {"9751639", "9751401"} <= set(site.codes)
    assert not {"amal2", "lime2"} & set(site.codes)
    assert {each.state for each in watch.for_idle()} == {"quiet"}


BAD = [
    answers(200, b'[{"error": "Incorrect code <b>\\u0000"}]'),
    answers(200, b"<html>Down for maintenance</html>"),
    answers(500),
    answers(404),
    answers(200, b"[" + b" " * 3_000_000),
]


@pytest.mark.parametrize("bad", BAD)
def test_one_bad_station_is_a_fault_that_hides_no_other_and_keeps_its_readings(site, clock, bad):
    site.switch_on("ioc")
    work()
    before = Readings.objects.get(pk="ioc:brid").sensors
    site.seas["brid"] = bad
    clock.shift(40 * 60)
    work()
    assert [each.state for each in watch.for_idle()] == ["no_data", "quiet"]
    assert "could not be read" in watch.for_idle()[0].summary
    assert Readings.objects.get(pk="ioc:brid").sensors == before
    feed = Feed.objects.get()
    assert (feed.failures, feed.fault.split(":")[0]) == (0, "Bridgetown")


def test_a_service_that_asks_for_a_pause_gets_it(site, clock):
    site.switch_on("ioc")
    site.faults["*"] = answers(429, b"", {"Retry-After": "600"})
    arrive("threat")
    for _ in range(3):
        work()
        clock.shift(120)
    assert (len(site.asked), Feed.objects.get().failures) == (1, 1)


def test_readings_go_stale_even_if_the_worker_stops(site, clock):
    site.switch_on("ioc", "dart")
    site.seas["42407"] = sea(deep=True, every=15, after=-180)
    event = arrive("threat")
    work()
    assert shown(event, OURS).state == "quiet"
    assert "every six hours" in next(each.summary for each in watch.for_event(event) if "42407" in each.name)
    clock.shift(31 * 60)
    assert {each.state for each in watch.for_event(event)} == {"no_data"}


def test_readings_are_forgotten_and_a_closed_events_findings_kept(site, clock, officer):
    site.switch_on("ioc")
    site.seas["ptsc"] = sea().wave(10, 1.2)
    event = arrive("threat")
    clock.shift(30 * 60)
    work()
    events.close(event, by=officer, reason="Over")
    summaries = [each.summary for each in watch.for_event(event)]
    clock.shift(timedelta(days=31))
    updating.tidy()
    assert not Readings.objects.exists()
    assert [each.summary for each in watch.for_event(event)] == summaries
    assert [row["station"]["name"] for row in GaugeWatch.objects.get().traces if row["finding"]["trace"]] == [OURS]


def test_every_territory_has_a_gauge_to_watch_and_no_twins():
    for code in TERRITORIES:
        chosen = stations.choose(stations.known(code), code, stations.SERVICES, None)
        assert len({(each.latitude, each.longitude) for each in chosen}) == len(chosen) > 0


def test_the_director_adds_and_switches_off_a_station(site, director, officer, signed_in):
    new = {"service": "ioc", "code": "cons", "name": "Consett", "latitude": 13.18, "longitude": -59.47, "is_ours": "on"}
    add, change, client = "/gauges/stations/add/", "/gauges/stations/change/", signed_in(director)
    assert signed_in(officer).post(add, new).status_code == 403
    assert signed_in(officer).post(change, {"off": "ioc:brid"}).status_code == 403
    for wrong, cause in (
        ({"code": "a&b"}, "no code"),
        ({"code": "ptsc"}, "already"),
        ({"longitude": 59.47}, "km from"),
    ):
        assert cause in client.post(add, new | wrong).text
    client.post(add, new)
    client.post(change, {"off": "ioc:brid"})
    site.switch_on("ioc")
    work()
    assert sorted(site.codes) == ["cons", "ptsc"]
    assert client.post(change, {"remove": "ioc:ptsc"}).status_code == 404
    client.post(change, {"remove": "ioc:cons"})
    assert [row.key for row in StationChoice.objects.all()] == ["ioc:brid"]
