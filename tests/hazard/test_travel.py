"""The arithmetic of travel times, and `twfp travel_time`."""

import json
import math
import random
import statistics

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from benchmarks.travel import errors, shipped_tables
from bulletins.territories import TERRITORIES, distance_km
from hazard.travel import child, contours, ends, grid, towns
from hazard.travel.fields import PlaceField, SourceField
from hazard.travel.sea import Sea

BRIDGETOWN, BATHSHEBA = (13.091, -59.622), (13.211, -59.526)


@pytest.fixture(scope="module")
def sea():
    return Sea()


@pytest.fixture(scope="module")
def leeward(sea):
    return child.source_field(ends.source(15.0, -60.5, 8.4), sea)


@pytest.fixture
def command(sea, monkeypatch, capsys):
    monkeypatch.setattr("hazard.management.commands.travel_time.Sea", lambda: sea)

    def run(*arguments):
        call_command("travel_time", *arguments)
        return capsys.readouterr().out.splitlines()

    return run


def test_the_times_agree_with_the_centres_tables_for_two_earthquakes(sea):
    tables = [table for table in shipped_tables() if table.name in ("panama.toml", "leeward.toml")]
    found = [row for table in tables for row in errors(table, sea)]
    assert len(found) > 90
    assert statistics.median(abs(row[0]) for row in found) <= 3
    assert sum(row[0] > 5 for row in found) <= 0.06 * len(found)
    assert sum(row[1] > 5 for row in found) <= 0.02 * len(found)


def test_across_a_deep_plain_a_wave_goes_at_the_root_of_gravity_times_depth(sea):
    start, end = (25, -62), (28, -55)
    depth = np.mean([grid.load().depth.flat[grid.sea_near(*at, 100)[0]].mean() for at in (start, (26.5, -58.5), end)])
    by_hand = distance_km(*start, *end) / (math.sqrt(9.81 * depth) * 0.06)
    assert child.source_field(ends.source(*start, 7), sea).at(*end).minutes == pytest.approx(by_hand, rel=0.04)


def test_the_coast_that_faces_the_source_is_reached_first_and_the_early_end_is_earlier(leeward):
    west, east = leeward.at(*BRIDGETOWN), leeward.at(*BATHSHEBA)
    assert 0 < east.earliest_minutes < east.minutes < west.minutes


def test_a_places_stored_field_gives_what_the_sources_own_field_gives(sea, tmp_path):
    shore = ends.landfall(*BRIDGETOWN)
    stored = PlaceField.of(shore, tmp_path)
    stored.save(sea.spread(shore.cells, shore.minutes))
    chance = random.Random(3)
    for at in [(36.2, -9.3), *((chance.uniform(11, 22), chance.uniform(-82, -56)) for _ in range(2))]:
        source = ends.source(*at, chance.uniform(7, 9))
        own, looked_up = child.source_field(source, sea).at(*BRIDGETOWN), stored.from_source(source, *BRIDGETOWN)
        assert vars(looked_up) == pytest.approx(vars(own), abs=0.11)
    assert stored.is_ready()
    stored.path.write_bytes(stored.path.read_bytes()[:1000])
    assert not stored.is_ready()


def test_a_field_is_the_same_after_storing(leeward):
    again = SourceField.from_bytes(leeward.source, leeward.to_bytes())
    assert np.array_equal(again.point, leeward.point) and np.array_equal(again.fault, leeward.fault)


def test_every_forecast_point_on_the_grid_and_every_town_can_be_reached(leeward):
    places = [place for code in TERRITORIES for place in towns.with_forecast_points(code) if grid.covers(*place[2:])]
    assert len(places) > 1000
    assert [name for name, _is_point, *at in places if leeward.at(*at) is None] == []


def test_an_epicentre_on_land_starts_from_deep_water_and_its_own_coast_may_be_hit_at_once(sea):
    source = ends.source(18.44, -72.57, 7.0)  # Haiti, 2010
    assert grid.load().depth.flat[source.point].min() >= ends.DEEP_M
    assert child.source_field(source, sea).at(18.51, -72.63).earliest_minutes == 0


@pytest.mark.parametrize(
    ("at", "magnitude", "oceans"),
    [
        ((12.5, -88.3), 9.0, {grid.PACIFIC}),  # at sea, however long the fault
        ((7.5, -80.8), 8.0, {grid.PACIFIC}),
        ((9.685, -83.07), 7.7, {grid.ATLANTIC}),
        ((9.3, -83.0), 8.6, {grid.ATLANTIC, grid.PACIFIC}),
        ((-3, -62), 8.0, set()),
    ],
)
def test_which_oceans_an_earthquake_moves(at, magnitude, oceans):
    assert set(grid.load().ocean.flat[ends.source(*at, magnitude).fault]) == oceans


def test_an_outline_is_reached_when_its_nearest_part_is(leeward):
    north, south = [[-59.65, 13.33], [-59.6, 13.33], [-59.6, 13.3]], [[-59.55, 13.05], [-59.5, 13.05], [-59.5, 13.07]]
    first, last, both = (
        leeward.at(13.2, -59.55, ends.landfall_of_outline(rings)).minutes
        for rings in ([north], [south], [south, north])
    )
    assert both == pytest.approx(first, abs=0.5) and first < last - 3


def test_a_contour_lies_where_the_field_has_its_time(leeward):
    traced = contours.trace(leeward.point, [10, 60, 5000])
    assert [contour.minutes for contour in traced] == [10, 60]
    longest = max(traced[1].lines, key=len)
    times = [leeward.at(latitude, longitude).minutes for longitude, latitude in longest]
    assert statistics.median(times) == pytest.approx(60, abs=1.5)


def test_a_distant_wave_has_ten_minute_contours_as_it_crosses_the_caribbean(sea):
    field = child.source_field(ends.source(36.2, -9.3, 8.7), sea)
    arrival = int(field.at(*BRIDGETOWN).minutes) // 10 * 10
    assert {60, 120, arrival - 10, arrival, arrival + 10} <= {
        each.minutes for each in contours.for_the_map(field.point)
    }


def test_the_command_gives_a_line_for_each_place_in_the_order_given(command):
    places = ("--to=13.211,-59.526", "--to=4.6,-74", "--to=-2.2,-80.9", "--to=13.091,-59.622")
    lines = [json.loads(line) for line in command("--from=15,-60.5", "--magnitude", "8.4", *places, "--json")]
    assert [list(line) for line in lines] == [["name", "latitude", "longitude", "minutes", "earliest_minutes"]] * 4
    assert [line["latitude"] for line in lines] == [13.211, 4.6, -2.2, 13.091]
    assert [line["minutes"] is None for line in lines] == [False, True, True, False]  # inland, and on the Pacific
    assert lines[3]["minutes"] == pytest.approx(31, abs=2)


def test_the_command_lists_a_countrys_forecast_points_and_then_its_towns(command):
    heading, *lines = command("--from=15,-60.5", "--magnitude", "8.4", "--country", "bb")
    assert heading.startswith("Estimated") and lines[0].startswith("Bridgetown") and lines[1].startswith("Speightstown")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("--from=15,60.5", "off the grid.*West is negative"),
        ("--from=15", "LAT,LON"),
        ("--from=nan,-60", "off the grid"),
        ("--magnitude=nan", "magnitude must be"),
        ("--magnitude=84", "magnitude must be"),
        ("--country=ZZ", "Unknown country"),
    ],
)
def test_the_command_names_what_is_wrong(command, change, cause):
    with pytest.raises(CommandError, match=cause):
        command("--from=15,-60.5", "--magnitude=8", "--country=BB", change)


@pytest.mark.slow
def test_the_command_needs_no_set_up_and_leaves_nothing(installation):
    result = installation.run("travel_time", "--from=15,-60.5", "--magnitude=8.4", "--to=13.091,-59.622", "--json")
    assert json.loads(result.stdout)["minutes"] > 20
    assert not list(installation.home.glob("*"))
