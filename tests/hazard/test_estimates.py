"""Arrival estimates on the console and in messages."""

import pickle
from datetime import timedelta

import pytest
from django.core.management import call_command

from contacts.models import VulnerableArea
from hazard import arrivals
from hazard.estimates import messages, places, spreads
from hazard.models import Spread
from hazard.travel import child
from sop.models import Event
from sop.telling import estimates
from tests.sop.helpers import clock, confirm, words
from tests.sop.messages import ORIGIN, at, moved, send, threat
from tests.support.ready_made import ready_made

__all__ = ["clock"]
pytestmark = pytest.mark.usefixtures("clock")

NORTH = [[[-59.65, 13.33], [-59.6, 13.33], [-59.6, 13.3], [-59.65, 13.33]]]
SOUTH = [[[-59.59, 13.07], [-59.54, 13.05], [-59.54, 13.07], [-59.59, 13.07]]]
SOONER = "By our own estimate"


@pytest.fixture(autouse=True)
def own_home(settings, tmp_path):
    settings.TWFP_HOME = tmp_path


@pytest.fixture(autouse=True)
def one_child_for_each_source(monkeypatch):
    spread = child.spread

    def remembered(*source):
        path = ready_made(f"spread-{source}", lambda path: path.write_bytes(pickle.dumps(spread(*source))))
        return pickle.loads(path.read_bytes())

    monkeypatch.setattr(child, "spread", remembered)


@pytest.fixture
def zones(country):
    outlines = {"North Point": NORTH, "South coast": SOUTH, "Bathsheba": [], "The cays": []}
    return {name: VulnerableArea.objects.create(name=name, outline=outline) for name, outline in outlines.items()}


def work():
    """A worker's jobs."""
    messages.keep_current()
    spreads.work_out_next()
    messages.keep_current()


def by_name(event):
    return {row.name: row for row in arrivals.for_event(event)}


def test_each_zone_has_the_centres_time_and_our_range_and_an_unplaced_one_takes_the_first(zones):
    event = send(threat())
    assert {row.estimate for row in arrivals.for_event(event)} == {None}
    work()
    rows = by_name(event)
    assert {rows[name].centre for name in (*zones, "Bridgetown")} == {at(31)} and rows["Holetown"].centre is None
    assert ORIGIN < rows["North Point"].estimate.earliest < rows["North Point"].estimate.expected < at(29)
    assert rows["South coast"].estimate.expected > at(30)
    assert rows["Bathsheba"].placed and not rows["The cays"].placed
    assert rows["The cays"].estimate.expected == min(row.estimate.expected for row in rows.values())


def test_the_page_shows_the_centres_time_first_and_labels_ours(zones, officer, signed_in):
    event, client = send(threat(arrival=45)), signed_in(officer)
    assert "being worked out" in client.get(event.get_absolute_url()).text
    work()
    page = client.get(event.get_absolute_url()).text
    assert page.index("The centre's time") < page.index("<th>Our estimate")
    assert "The centre says 03:37. The wave may reach <strong>" in page and "takes the country's first time" in page


def test_an_early_end_well_before_the_centres_time_is_under_the_verdict(zones, officer, signed_in):
    event = send(threat(arrival=26))
    work()
    assert (
        "The centre says 03:18. If the fault runs towards us" in signed_in(officer).get(event.get_absolute_url()).text
    )


def test_a_message_keeps_the_centres_time_and_adds_ours_only_where_it_is_well_before(zones, partners, officer):
    event = send(threat(arrival=35))
    work()
    south = confirm(event, "evacuate_areas", officer, area_ids=[zones["South coast"].pk], reason="The south first")
    assert "expected at 03:27" in words(south.release, "Police Force").full
    assert SOONER not in words(south.release, "Police Force").full
    everywhere = words(confirm(event, "evacuate_all", officer, reason="To be safe").release, "Police Force")
    assert "expected at 03:27" in everywhere.full and f"{SOONER}, it may reach" in everywhere.full
    assert "03:27" in everywhere.short


def test_a_later_estimate_reaches_no_message_and_not_the_public(zones, partners, officer, client):
    event = send(threat(arrival=20))
    work()
    told = words(confirm(event, "evacuate_all", officer, reason="To be safe").release, "Police Force")
    assert "expected at 03:12" in told.full and "estimate" not in told.full
    assert {zone["first_arrival"] for zone in client.get("/status/now.json").json()["zones"]} == {
        "2027-03-04T07:12:00Z"
    }


def test_with_no_time_from_the_centre_a_message_gives_the_early_end_until_it_has_passed(country):
    rows = [{"zone": 0, "place": "Crane", "expected": at(30).isoformat(), "earliest": at(14).isoformat()}]
    assert "from 03:06 local time, but they could come sooner" in estimates.sentence(rows, [7], None, at(5), country)
    assert estimates.sentence(rows, [7], None, at(15), country) == ""


def test_estimates_for_an_epicentre_that_has_since_moved_reach_no_message(zones):
    event = send(threat())
    work()
    assert messages.ready_for(event)
    assert send(threat(2, quake=moved(latitude=15.4))) == event
    assert messages.ready_for(event) == []


def test_with_the_estimates_broken_a_warning_goes_out_as_before(zones, partners, officer, signed_in, monkeypatch):
    monkeypatch.setattr("hazard.travel.grid.load", lambda: 1 / 0)
    monkeypatch.setattr(estimates, "sources", [lambda event: 1 / 0])
    event = send(threat())
    with pytest.raises(ZeroDivisionError):
        messages.keep_current()
    assert "Barbados is threatened" in signed_in(officer).get(event.get_absolute_url()).text
    assert (
        "expected at 03:23"
        in words(confirm(event, "evacuate_all", officer, reason="To be safe").release, "Police Force").full
    )


def test_a_failed_child_shows_on_the_page_and_is_tried_again(country, officer, signed_in, monkeypatch, clock):
    event = send(threat())
    with monkeypatch.context() as broken:
        broken.setattr(child, "LOWEST_PRIORITY", "raise MemoryError")
        broken.setattr(child, "spread", lambda *source: child._run({}))
        work()
    assert "could not be worked out (MemoryError)" in signed_in(officer).get(event.get_absolute_url()).text
    clock.shift(spreads.LEASE)
    work()
    assert by_name(event)["Bridgetown"].estimate


def test_a_source_off_the_grid_has_no_estimate_and_says_so(country, officer, signed_in):
    event = send(threat(quake=moved(latitude=37.0, longitude=5.0, location="ALGERIA")))
    work()
    assert not Spread.objects.exists() and arrivals.contours(event, wait=True) is None
    assert "so we have no estimate" in signed_in(officer).get(event.get_absolute_url()).text


def test_the_contours_and_the_front_by_the_clock(country, clock):
    event = send(threat())
    assert arrivals.contours(event) is None and arrivals.front(event) is None
    assert {10, 20, 60, 170, 180, 240} <= {contour.minutes for contour in arrivals.contours(event, wait=True)}
    assert not Spread.objects.exists()
    work()
    assert arrivals.front(event).minutes == 12
    clock.shift(timedelta(minutes=7))
    assert arrivals.front(event).minutes == 19


def test_only_the_latest_sources_are_kept(country):
    old = ORIGIN - timedelta(days=1)
    Spread.objects.bulk_create(Spread(str(n), 15, -60, wanted_at=old, due_at=None) for n in range(spreads.KEPT))
    arrivals.work_out(send(threat()))
    assert Spread.objects.count() == spreads.KEPT and Spread.objects.filter(wanted_at__gt=old).exists()


@pytest.mark.slow
def test_prepared_places_answer_at_once_and_a_changed_outline_is_prepared_again(zones, officer, signed_in, capsys):
    client, event = signed_in(officer), send(threat())
    assert "Places prepared: 0 of 13" in client.get("/travel-times/").text
    call_command("prepare_travel_times")
    assert "100%" in capsys.readouterr().out and "Places prepared: 13 of 13" in client.get("/travel-times/").text
    before = by_name(event)["North Point"].estimate
    assert before and not Spread.objects.exists()
    files = set(places.folder().glob("*.field"))
    VulnerableArea.objects.filter(name="North Point").update(outline=SOUTH)
    VulnerableArea.objects.filter(name="South coast").update(outline=[[[x + 0.1, y] for x, y in SOUTH[0]]])
    assert [place.name for place in places.unprepared()] == ["South coast"]
    places.Preparer().keep_ready()
    assert len(set(places.folder().glob("*.field")) ^ files) == 2
    assert by_name(Event.objects.get())["North Point"].estimate.expected > before.expected


def test_coordinates_that_contradict_the_bulletin_give_no_estimate(country):
    assert arrivals.on_grid(send(threat(quake=moved(longitude=-6.5)))) is None
