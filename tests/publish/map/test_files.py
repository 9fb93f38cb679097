"""The map's files, as they are published."""

import gzip
import io
import json
import math
import re
from datetime import timedelta
from itertools import accumulate

import pytest
import shapely
from PIL import Image

from contacts.models import Country, VulnerableArea
from operations.readiness.check import State
from operations.readiness.public_map import public_map
from publish import folder
from publish.edition import Undrawn
from publish.map import coast
from publish.models import SiteSettings
from tests.publish.helpers import rehearsal, status_page, warned
from tests.publish.map.conftest import square, write

pytestmark = pytest.mark.usefixtures("clock", "partners", "zones")
GEOMETRY = ["/status/map/zones.json", "/status/es/map/zones.json", "/status/map/coast.json"]


def read(address):
    return folder.path_of(address).read_bytes()


def ring(steps):
    return [(x / 1e5, y / 1e5) for x, y in zip(accumulate(steps[::2]), accumulate(steps[1::2]), strict=True)]


def test_the_zones_vanish_from_the_folder_and_from_twfp_when_they_are_switched_off(client):
    write()
    assert set(GEOMETRY) <= folder.addresses() and b'id="map"' in read("/status/")
    SiteSettings.objects.update(shows_zones=False)
    write()
    assert not [address for address in folder.addresses() if "/map/" in address]
    assert not [address for address in folder.addresses() if re.search(b"Far field|/map/", read(address))]
    assert {client.get(address).status_code for address in GEOMETRY} == {404}
    assert b"app.js" in read("/status/worker.js") and b"app.webmanifest" in read("/status/")


def test_an_alert_and_the_passing_of_time_change_nothing_that_a_phone_keeps(officer, clock):
    write()
    before = [read(address) for address in [*GEOMETRY, "/status/worker.js"]]
    warned(officer)
    clock.shift(timedelta(minutes=5))
    write()
    assert b"leave all coasts now" in read("/status/")
    assert [read(address) for address in [*GEOMETRY, "/status/worker.js"]] == before


def test_only_outlines_and_safe_places_are_published(zones, partners):
    zones["town"].partners.add(partners["radio"])
    write()
    bay, town = json.loads(read("/status/es/map/zones.json"))["zones"]
    assert town.keys() == {"id", "name", "rings", "label", "places"} and bay["places"] == []
    assert shapely.Polygon(ring(town["rings"][0])).equals(shapely.Polygon(zones["town"].outline[0]))
    assert town["places"][2] == {
        "number": 3,
        "kind": "refuge",
        "name": "Tower <img src=x>",
        "directions": "Suba al cuarto piso.",
        "points": [-5961000, 1310450],
    }


def test_a_drill_colours_no_zone():
    rehearsal("drill")
    assert 'data-levels="[[&quot;none&quot;,&quot;No alert&quot;,[0]]]"' in status_page()


def test_the_whole_map_is_a_small_download():
    write()
    names = ["map.js", "map.css", "leaflet.js", "zones.json", "coast.json"]
    assert sum(len(gzip.compress(read(f"/status/map/{name}"))) for name in names) < 75_000


def test_a_simplified_outline_says_how_far_it_may_have_moved(zones):
    turns = [step * math.tau / 1999 for step in range(1999)]
    wavy = [
        [-59.55 + (r := 0.03 + 0.001 * math.sin(90 * a)) * math.cos(a), 13.15 + r * math.sin(a)] for a in [*turns, 0]
    ]
    zones["bay"].outline = [wavy]
    zones["bay"].save()
    write()
    plan = json.loads(read("/status/map/zones.json"))
    published = shapely.LineString(ring(plan["zones"][0]["rings"][0]))
    assert len(published.coords) < 1500
    assert published.hausdorff_distance(shapely.LineString(wavy)) * 111_195 <= plan["error"] + 1


def test_a_coast_that_cannot_be_drawn_harms_nothing_else(monkeypatch, officer, client):
    monkeypatch.setattr(coast, "draw", lambda _country: 1 / 0)
    warned(officer)
    with pytest.raises(Undrawn):
        write()
    assert "/status/map/coast.json" not in folder.addresses()
    assert b"leave all coasts now" in read("/status/") and b"Far field" in read("/status/map/zones.json")
    assert b'["/status/map/coast.json",""]' in client.get("/status/worker.js").content


def test_the_manifest_and_its_icons_suit_a_home_screen(client):
    page = status_page("/status/es/")
    manifest = client.get(re.search(r'rel="manifest" href="(.*?)"', page)[1]).json()
    assert (manifest["start_url"], manifest["scope"], manifest["display"]) == ("/status/es/", "/status/", "standalone")
    for_iphone = {"src": re.search(r'rel="apple-touch-icon" href="(.*?)"', page)[1], "sizes": "180x180"}
    for icon in [*manifest["icons"], for_iphone]:
        picture = Image.open(io.BytesIO(client.get(icon["src"]).content))
        assert f"{picture.width}x{picture.height}" == icon["sizes"] and not picture.has_transparency_data


def test_readiness_says_when_the_map_can_tell_nobody_that_they_are_outside():
    assert [check.state for check in public_map()] == [State.GOOD]
    Country.objects.update(areas_complete=False)
    assert [check.state for check in public_map()] == [State.WARNING]
    VulnerableArea.objects.create(name="Cay")
    assert "Cay" in next(public_map()).finding
    SiteSettings.objects.update(shows_zones=False)
    assert [check.state for check in public_map()] == [State.OFF]


def test_land_beyond_a_border_is_not_ours():
    Country.objects.update(code="HT")
    VulnerableArea.objects.all().delete()
    VulnerableArea.objects.create(name="Fort-Liberté", outline=[square(-71.86, 19.65, -71.82, 19.68)])
    ours = shapely.MultiPolygon(
        [shapely.Polygon(ring(each)) for each in json.loads(coast.draw(Country.current()))["ours"]]
    )
    assert ours.contains(shapely.Point(-71.95, 19.55)) and not ours.contains(shapely.Point(-71.6, 19.6))
