"""Drawing a zone, and the backdrop that it is drawn over."""

import pytest
import shapely
from django.core.files.uploadedfile import SimpleUploadedFile

from contacts import changes
from contacts.models import Role, VulnerableArea
from hazard.models import Backdrop
from logbook.models import Entry
from tests.conftest import make_staff
from tests.hazard.maps.helpers import WEST, picture
from tests.support.forms import OpenForm

TRIANGLE = "13.1, -59.6\r\n13.2, -59.6\r\n13.2, -59.5"
STORED = [[-59.6, 13.1], [-59.6, 13.2], [-59.5, 13.2], [-59.6, 13.1]]
TILES = "https://Maps.example.org:8443/ortho/{z}/{x}/{-y}.png?key=secret"
EDGES = {"north": "13.4", "south": "13", "west": "-59.7", "east": "-59.4"}


@pytest.fixture
def open_page(director, signed_in):
    return lambda address, person=director: OpenForm(signed_in(person), address)


def geotiff(system=4326):
    keys = (1, 1, 0, 2, 1024, 0, 1, 2, 2048, 0, 1, 4326) if system == 4326 else (1, 1, 0, 1, 3072, 0, 1, system)
    return picture("TIFF", tiffinfo={33550: (0.01, 0.01, 0.0), 33922: (0.0, 0.0, 0.0, -59.7, 13.4, 0.0), 34735: keys})


def test_a_new_zone_is_stored_with_its_rings_uncrossed_and_is_logged(open_page):
    bow_tie = "13.0, -59.6\n13.05, -59.55\n13.0, -59.55\n13.05, -59.6"
    open_page("/directory/areas/draw/").save(name="Bay", corners=f"{TRIANGLE}\n\n \n{bow_tie}\n")
    area = VulnerableArea.objects.get()
    assert area.outline[0] == STORED and [shapely.Polygon(ring).is_valid for ring in area.outline] == [True] * 3
    assert [(entry.action, entry.actor) for entry in changes.history(area)] == [("vulnerablearea.added", "Director")]


def test_a_correction_changes_only_the_outline(open_page, zones, partners):
    west = zones["West"]
    page = open_page(f"/directory/areas/{west.pk}/draw/")
    page.save()
    assert not changes.history(west)
    west.devices.add(partners["siren"])
    VulnerableArea.objects.filter(pk=west.pk).update(name="Holetown", outlying=True)
    page.save(corners=TRIANGLE)
    west.refresh_from_db()
    assert (west.name, west.outlying, west.outline, west.devices.count()) == ("Holetown", True, [STORED], 1)
    assert "Outline: 5 points → 4 points" in changes.history(west).get().summary


@pytest.mark.parametrize(
    ("corners", "cause"),
    [
        ("", "Draw the outline"),
        (f"{TRIANGLE}\n\n13.1, -59.6\n13.2, -59.6", "Ring 2 has fewer than three corners"),
        (f"{TRIANGLE}\nnan, inf", "Line 4 is not a latitude and a longitude"),
        ("13,1 -59,6\n13,2 -59,6\n13,2 -59,5", "Line 1 is not"),
        ("13.1, -59.6\n13.2, -59.6\n13.3, -59.6", "encloses no land"),
        ("-59.6, 13.1\n-59.6, 13.2\n-59.5, 13.2", "Latitude comes first"),
        (f"{TRIANGLE}\n13.3, 59.5", "km from Barbados"),
        (f"{TRIANGLE}\n1{'0' * 400}, -59.5", "not degrees"),
        ("13.1, -59.6\n" * 9000, "at most 100000"),
    ],
    ids=range(9),
)
def test_a_bad_outline_is_refused_with_the_cause(open_page, zones, corners, cause):
    page = open_page(f"/directory/areas/{zones['West'].pk}/draw/").refused(corners=corners)
    assert cause in page.errors["corners"][0] and VulnerableArea.objects.get(name="West").outline == [WEST]


def test_a_second_editor_sees_the_first_ones_outline_before_replacing_it(open_page, zones):
    address = f"/directory/areas/{zones['West'].pk}/draw/"
    first, second = open_page(address), open_page(address, make_staff("deputy", Role.DIRECTOR))
    first.save(corners=TRIANGLE)
    again = second.refused(corners=TRIANGLE.replace("13.1", "13.0"))
    assert "someone else changed this outline" in again.errors["__all__"][0] and str(STORED) in again.page.text
    assert VulnerableArea.objects.get(name="West").outline == [STORED]
    again.save()
    assert VulnerableArea.objects.get(name="West").outline[0][0] == [-59.6, 13.0]


def test_a_drawing_of_a_zone_that_has_been_removed_is_given_back(open_page, zones):
    page = open_page(f"/directory/areas/{zones['West'].pk}/draw/")
    zones["West"].delete()
    again = page.refused(corners=TRIANGLE)
    assert "someone else removed this area" in again.page.text and "13.2, -59.5" in again["corners"]
    assert again.client.get(again.address).status_code == 404
    again.save(name="New west")
    assert VulnerableArea.objects.get(name="New west").outline == [STORED]


def test_the_policy_opens_for_the_tile_server_on_the_maps_own_pages_only(open_page, settings):
    page = open_page("/set-up/map/")
    page.save(tiles=TILES)

    def opened():
        pages = ("/", "/map/", "/map/tables/", "/directory/areas/draw/", "/directory/areas/", "/set-up/map/")
        allowed = "img-src 'self' https://maps.example.org:8443 data:;"
        return [each for each in pages if allowed in page.client.get(each)["Content-Security-Policy"]]

    assert opened() == ["/map/", "/directory/areas/draw/"] and "example.org" not in page.client.get("/").text
    assert "secret" not in Entry.objects.get(action="backdrop.changed").summary
    settings.TWFP_DEMO = True
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("twfp.frame.settings", type("NoBanner", (), {"TWFP_DEMO": False}))
        answer = page.client.get("/map/")
        assert "example.org" not in answer.text + answer["Content-Security-Policy"]
        assert "The demo contacts no tile server" in page.refused(tiles=TILES + "2").errors["tiles"][0]


@pytest.mark.parametrize(
    "tiles",
    [
        *(
            f"{start}/{{z}}/{{x}}/{{y}}"
            for start in ("example.org", "https://*.example.org", "https://a:b@example.org")
        ),
        *(f"{start}/{{z}}/{{x}}/{{y}}" for start in ("https://example.org; img-src *", "https://{s}.example.org")),
        *(
            "https://example.org:99999/{z}/{x}/{y}",
            "https://example.org/{z}/{x}",
            "https://example.org/{z}/{x}/{y}/{key}",
        ),
    ],
)
def test_a_bad_tile_address_is_refused(open_page, tiles):
    assert open_page("/set-up/map/").refused(tiles=tiles).errors["tiles"] and not Backdrop.objects.exists()


def test_a_picture_is_placed_by_its_edges_or_its_own_tags_and_can_be_removed(open_page):
    open_page("/set-up/map/").save(upload=SimpleUploadedFile("a.jpg", picture("JPEG")), **EDGES)
    assert Backdrop.current().picture_edges == [-59.7, 13, -59.4, 13.4]
    stale = open_page("/set-up/map/")
    open_page("/set-up/map/").save(upload=SimpleUploadedFile("a.tif", geotiff()))
    stale.save(credit="Lands and Surveys")
    assert Backdrop.current().picture_edges == pytest.approx([-59.7, 13.1, -59.3, 13.4])
    assert stale.client.get("/map/backdrop.webp").content.startswith(b"RIFF")
    assert "Lands and Surveys" in stale.client.get("/map/").text
    open_page("/set-up/map/").save(remove_picture="on")
    assert stale.client.get("/map/backdrop.webp").status_code == 404


@pytest.mark.parametrize(
    ("content", "edges", "cause"),
    [
        (picture(), {}, "Enter its four edges"),
        (picture(), {"north": "13"}, "all four"),
        (picture(), EDGES | {"north": "12"}, "north edge must lie north"),
        (picture(), EDGES | {"west": "59.4", "east": "59.7"}, "km from Barbados"),
        (geotiff(32621), {}, "WGS 84"),
        (b"<svg/>", EDGES, "not a PNG"),
    ],
    ids=range(6),
)
def test_a_bad_picture_is_refused_with_the_cause(open_page, content, edges, cause):
    page = open_page("/set-up/map/").refused(upload=SimpleUploadedFile("a.png", content), **edges)
    assert cause in page.errors["upload"][0]
