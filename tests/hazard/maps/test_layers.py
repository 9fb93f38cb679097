"""What the map shows, and its tables."""

import re
from datetime import timedelta

import pytest
from lxml import html

from bulletins.territories import TERRITORIES
from contacts import shores
from contacts.geometry import Box
from hazard import arrivals
from hazard.gauges.watch import Watched
from hazard.maps import catalogue
from sop.tracking import clocks
from tests.hazard.maps.helpers import by_name, comes, kmz_file, overlay, point
from tests.inbound.test_products import table
from tests.sop.helpers import NOW, arrive, clock, confirm, post, text
from tests.sop.messages import moved, send, threat

__all__ = ["clock"]
pytestmark = pytest.mark.usefixtures("clock")


def broken(*args):
    raise RuntimeError("broken")


def test_every_territory_has_a_fine_coast_and_the_whole_ocean_a_coarse_one(observer, signed_in):
    for territory in TERRITORIES.values():
        near = Box.around([(territory.points[0].longitude, territory.points[0].latitude)], 0.5)
        assert Box(*shores.LEVELS[-1][:4]).holds(near) and next(shores.rings(near, 0)), territory.code
    [barbados] = shores.rings(Box(-59.8, 13, -59.3, 13.4), 0)
    assert len(barbados) > 300
    for place in [(-9, 38.7), (-25.5, 37.8), (-16.5, 28.2), (-6, 58), (-36, -9.5), (-99, 16.6)]:
        near = Box.around([place], 0.7)
        assert any(near.holds(Box.around([at])) for ring in shores.rings(near, 0.05) for at in ring), place
    assert signed_in(observer).get("/map/shores/7/0/0.json").json() == []


def test_zones_have_their_level_as_a_colour_a_sign_and_a_word(zones, partners, director, layers):
    event = arrive("threat")
    confirm(event, "clear_beaches", director, reason="Agreed")
    confirm(event, "evacuate_areas", director, area_ids=[zones["West"].pk], reason="Agreed")
    for layer in (layers(event)["zones"], layers()["zones"]):
        west, east = by_name(layer)["West"], by_name(layer)["East <b>"]
        assert (west["look"], west["sign"], west["facts"][0]) == ("zone level-warning", "!!!", "Tsunami warning")
        assert (east["look"], east["sign"], east["facts"][0]) == ("zone level-advisory", "!!", "Tsunami advisory")
        assert west["rings"] == zones["West"].outline
        assert {"look": "zone level-warning", "sign": "!!!", "meaning": "Tsunami warning"} in layer["keys"]
        assert "The rest of the coast: Tsunami advisory. Not on the map: The cays" in layer["headline"]


def test_a_country_with_no_zones_shows_its_one_level(partners, director, layers):
    confirm(arrive("threat"), "evacuate_all", director)
    [mark] = layers()["zones"]["marks"]
    assert (mark["name"], mark["sign"], mark["at"]) == ("All coasts", "!!!", [-59.622, 13.091])


def test_an_exercise_never_colours_the_national_map(zones, partners, director, layers):
    exercise = arrive("exercise")
    confirm(exercise, "evacuate_all", director, reason="Agreed")
    assert by_name(layers(exercise)["zones"])["West"]["sign"] == "!!!"
    assert by_name(layers()["zones"])["West"]["facts"] == ["Nothing in force"]


def test_a_calm_event_tells_of_another_ones_warning(zones, partners, director, layers):
    confirm(arrive("threat"), "evacuate_all", director, reason="Agreed")
    layer = layers(arrive("no_threat"))["zones"]
    assert "In force for another event: Tsunami warning" in by_name(layer)["West"]["facts"][0]
    assert "Another event has a stronger level in force: Tsunami warning." in layer["headline"]


def test_another_event_being_assessed_is_no_level_in_force(zones, layers):
    arrive("threat")
    assert "Another event" not in layers(arrive("no_threat"))["zones"]["headline"]


def test_the_wave_and_the_arrival_times(zones, layers, clock, monkeypatch):
    event = arrive("threat")
    assert layers(event)["hours"]["fault"] == "The contours are not ready yet."
    arrivals.work_out(event)
    shown = layers(event)
    assert shown["epicentre"]["marks"][0]["at"] == [-60.5, 15.0]
    assert by_name(shown["hours"])["1 h"]["facts"] == ["03:52 (07:52 UTC)"]
    assert {"10 min", "1 h 10 min"} < set(by_name(shown["minutes"])) and "1 h" not in by_name(shown["minutes"])
    assert shown["zones"]["columns"] == ["Level", "The centre's time", "Our estimate"]
    _level, centre, estimate = by_name(shown["zones"])["West"]["facts"]
    assert centre == "03:23 (07:23 UTC)" and " to 03:2" in estimate
    assert re.fullmatch(r"Oistins, est. 03:\d\d–03:2\d", by_name(shown["towns"])["Oistins"]["label"])
    assert by_name(shown["zones"])["West"]["label"].startswith(f"West 03:23, est. {estimate[:5]}–")

    [front] = shown["front"]["marks"]
    assert (front["label"], front["facts"]) == ("Wave front at 03:04 (our estimate)", ["12 min"])
    monkeypatch.setattr(clocks, "of", lambda event: clocks.Clock(NOW + timedelta(minutes=48), NOW))
    [later] = layers(event)["front"]["marks"]
    assert later["lines"] == by_name(shown["hours"])["1 h"]["lines"] != front["lines"]


def test_an_epicentre_off_the_grid_is_shown_with_no_contours(layers):
    shown = layers(
        send(threat(arrival=700, quake=moved(latitude=-55, longitude=-28, location="SOUTH SANDWICH ISLANDS")))
    )
    assert shown["epicentre"]["marks"][0]["at"] == [-28, -55] and "outside the area" in shown["hours"]["fault"]


def test_the_neighbours_follow_the_trusted_bulletins(layers):
    event = arrive("threat")
    neighbours = by_name(layers(event)["neighbours"])
    assert neighbours["Martinique"]["facts"] == ["Waves over 3 m", "03:12 (07:12 UTC)"]
    assert neighbours["Grenada"]["facts"][0] == "Waves of 1 to 3 m" and "Barbados" not in neighbours
    final = text("final", now=NOW + timedelta(minutes=1), origin=NOW - timedelta(minutes=12))
    post(final, trusted=False)
    assert by_name(layers(event)["neighbours"]) == neighbours
    post(final)
    assert by_name(layers(event)["neighbours"])["Martinique"]["facts"][0] == "Threat has passed"


def test_what_is_unverified_says_so(layers, observer, signed_in):
    event = arrive("threat", trusted=False)
    assert "unverified" in layers(event)["neighbours"]["fault"]
    assert "Unverified" in signed_in(observer).get("/map/layers.json?showing=top").json()["about"]["heading"]


def test_gauges_with_no_data_do_not_look_calm(layers, monkeypatch):
    watched = [Watched(state, 14, -61, state, f"Is {state}", NOW, made_up=True) for state in ("quiet", "no_data")]
    watched.append(Watched("Early", 14, -61, "quiet", "Is early", NOW, True, by_centre=True, is_early=True))
    monkeypatch.setattr("hazard.gauges.watch.for_event", lambda event: watched)
    layer = layers(arrive("exercise"))["gauges"]
    quiet, silent, early = layer["marks"]
    assert len({quiet["sign"], silent["sign"], early["sign"]}) == 3
    assert silent["facts"] == ["Is no_data", "", "03:04 (07:04 UTC)"]
    assert early["facts"] == ["Is early", "03:04 (07:04 UTC)", ""]
    assert "made up" in layer["headline"]


def test_the_readings_in_a_bulletin_are_placed(layers):
    marks = layers(arrive("final"))["reported"]["marks"]
    assert marks and all(mark["at"] and " m (" in mark["facts"][0] for mark in marks)


def test_one_failing_layer_leaves_the_others_and_comes_back(zones, layers, monkeypatch):
    event = arrive("threat")
    with monkeypatch.context() as patch:
        patch.setattr("hazard.maps.neighbours.assess", broken)
        patch.setattr("hazard.arrivals.for_event", broken)
        shown = layers(event)
    assert shown["neighbours"]["fault"] == "This layer could not be shown: Neighbours."
    assert shown["zones"]["fault"] == "The arrival times could not be read." and "West" in by_name(shown["zones"])
    assert shown["epicentre"]["marks"] and layers(event)["neighbours"]["marks"]


def test_no_poll_queues_behind_a_layer_that_hangs(layers, clock):
    event = arrive("threat")
    before = layers(event)
    with catalogue._building["neighbours"]:
        assert layers(event) == before
        clock.shift(catalogue.STALE_SECONDS)
        assert layers(event)["neighbours"]["fault"] == "This layer is not ready yet: Neighbours."


def test_a_poll_gets_only_what_has_changed_and_follows_the_console(observer, signed_in):
    client = signed_in(observer)
    first = client.get("/map/layers.json?showing=top").json()
    held = {"showing": "top"} | {key: each["version"] for key, each in first["layers"].items()}
    assert first["about"]["event"] is None and client.get("/map/layers.json", held).json()["layers"] == {}
    event = arrive("threat")
    second = client.get("/map/layers.json", held).json()
    assert second["about"]["event"] == event.pk and "epicentre" in second["layers"] and "kmz" not in second["layers"]


def test_the_tables_hold_all_that_the_map_shows(zones, layers, observer, signed_in):
    event = comes(table(), kmz_file("".join(point(f"P{each}") for each in range(70)) + overlay()))
    arrivals.work_out(event)
    shown, client = layers(event), signed_in(observer)
    assert set(shown) >= set(catalogue.SOURCES) - {"earthquakes", "gauges", "reported"}
    page = html.fromstring(client.get(f"/events/{event.pk}/map/tables/").text)
    for key, layer in shown.items():
        section = page.get_element_by_id(f"layer-{key}")
        for link in section.xpath(".//a/@href"):
            section = html.fromstring(client.get(f"/events/{event.pk}/map/tables/{link}").text)
        rows = [[cell.text for cell in row] for row in section.xpath(".//tbody/tr")]
        assert rows == [[mark["name"], *(fact or "–" for fact in mark["facts"])] for mark in layer["marks"]], key
    assert client.get("/map/tables/?layer=nothing").status_code == 404
