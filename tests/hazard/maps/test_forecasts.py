"""The centre's KMZ and polygon table."""

import io
from pathlib import Path

import pytest
from django.test import Client
from PIL import Image

from demo import samples
from hazard.maps import kmz_reading
from hazard.overlays import kmz as reader
from hazard.overlays.kmz import read_kmz
from hazard.overlays.model import Edges, Unreadable
from hazard.overlays.pictures import read_picture
from inbound import products
from tests.hazard.maps.helpers import BOX, by_name, comes, kml, kmz, kmz_file, overlay, point
from tests.inbound.test_folder import zipped
from tests.inbound.test_products import table
from tests.sop.helpers import clock

__all__ = ["clock"]
HOME = (13.1, -59.6)
RING = "<LinearRing><coordinates>-59.5,13.1,0 -59.4,13.1,0\n-59.4, 13.2, 0 -59.5,13.1,0</coordinates></LinearRing>"
POLYGON = f"<Polygon><outerBoundaryIs>{RING}</outerBoundaryIs><innerBoundaryIs>{RING}</innerBoundaryIs></Polygon>"
LINE = "<LineString><coordinates>300.5,13 300.6,13</coordinates></LineString>"


def test_placemarks_are_read_with_their_styles_and_plain_words():
    styles = (
        '<Style id="n"><IconStyle><color>ff0000ff</color></IconStyle><PolyStyle><color>7f00ff00</color></PolyStyle>'
        '</Style><StyleMap id="m"><Pair><key>highlight</key><styleUrl>#h</styleUrl></Pair>'
        "<Pair><key>normal</key><styleUrl>#n</styleUrl></Pair></StyleMap>"
        '<StyleMap id="loop"><Pair><key>normal</key><styleUrl>#loop</styleUrl></Pair></StyleMap>'
    )
    words = (
        "<description><![CDATA[<b>Height</b> < 3&nbsp;m]]></description><styleUrl>#m</styleUrl>"
        '<ExtendedData><Data name="ETA"><value>07:23</value></Data></ExtendedData>'
    )
    both = f"<Placemark><styleUrl>#m</styleUrl><MultiGeometry>{POLYGON}{LINE}</MultiGeometry></Placemark>"
    found = read_kmz(kmz(f"{styles}<Folder>{point(more=words)}</Folder>{both}"), HOME)
    shapes = {shape.form: shape for shape in found.shapes}
    assert (shapes["point"].colour, shapes["point"].description) == ("#ff0000", "Height < 3 m; ETA: 07:23")
    assert (shapes["polygon"].colour, len(shapes["polygon"].lines)) == ("#00ff00", 2)
    assert shapes["line"].lines == [[(-59.5, 13), (-59.4, 13)]] and (found.left_out, found.damaged) == (0, False)
    assert read_kmz(kmz(styles + point(more="<styleUrl>#loop</styleUrl>")), HOME).shapes[0].colour is None


@pytest.mark.parametrize(
    "document",
    [
        f"<kml>{point('Côte')}</kml>",
        "\n  <?xml version='1.0'?>" + kml(point("Côte")),
        kml(point("Côte")).encode("utf-16"),
        kml(point("Côte")).encode("utf-8-sig"),
        ("<?xml version='1.0' encoding='ISO-8859-1'?>" + kml(point("Côte"))).encode("latin-1"),
        kml(point("Côte", more="<gx:balloonVisibility>1</gx:balloonVisibility>")),
        kml(point("Côte")).removesuffix("ment></kml>"),
    ],
    ids=range(7),
)
def test_a_careless_kml_is_still_read(document):
    [shape] = read_kmz(zipped({"Folder/Coast.KML": document}), HOME).shapes
    assert (shape.name, shape.lines) == ("Côte", [[(-59.43, 13.16)]])


def test_what_cannot_be_drawn_is_counted_and_nothing_is_fetched(tmp_path):
    bad = [point(at=at) for at in ("nan,13", "-59,95", "west", "")]
    bad += [overlay("http://127.0.0.1/a.png"), overlay("doc.kml"), overlay(box=""), overlay(box=BOX.replace("14", "2"))]
    links = "".join(f"<NetworkLink><Link><href>{to}</href></Link></NetworkLink>" for to in ("in.kml", "away.kml"))
    found = read_kmz(kmz("".join(bad) + links + overlay("./Files\\energy.png"), {"in.kml": kml(point())}), HOME)
    assert (len(found.shapes), found.left_out) == (1, len(bad) + 1)
    assert [picture.edges for picture in found.pictures] == [(-60, 13, -59, 14)]
    (tmp_path / "kept").write_text("a local file")
    entity = f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{Path(tmp_path, "kept").as_uri()}">]>'
    assert read_kmz(zipped({"doc.kml": entity + kml(point("&e;"))}), HOME).shapes[0].name == ""


def test_past_the_limit_the_nearest_shapes_are_kept(monkeypatch):
    monkeypatch.setattr(reader, "MOST_SHAPES", 1)
    found = read_kmz(kmz(point("Far", "-80,20") + point("Near")), HOME)
    assert ([shape.name for shape in found.shapes], found.left_out) == (["Near"], 1)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: kmz(point())[:90], "damaged"),
        (lambda: zipped({"doc.kml": "Hello"}), "no KML"),
        (lambda: zipped({"doc.kml": b" " * 40_000_001}), "40 MB"),
        (lambda: zipped({"doc.kml": b"<a/>" * 1_500_001}), "too many shapes"),
    ],
)
def test_a_file_that_cannot_be_read_gives_the_cause(make, cause):
    with pytest.raises(Unreadable, match=cause):
        read_kmz(make(), HOME)


def test_a_wide_overlay_is_stretched_as_the_map_is_and_a_turned_one_is_turned():
    halves, saved = Image.new("RGB", (60, 60), "blue"), io.BytesIO()
    halves.paste("red", (0, 0, 60, 30))
    halves.save(saved, "PNG")

    def is_red(picture, across, down):
        image = Image.open(io.BytesIO(picture.content))
        return image.getpixel((image.width * across, image.height * down))[0] > 128

    wide = read_picture(saved.getvalue(), Edges(-100, 0, 0, 60))
    assert is_red(wide, 0.5, 0.57) and not is_red(wide, 0.5, 0.6)  # 30°N lies 58% of the way down
    turned = read_picture(saved.getvalue(), Edges(-60, 13, -59, 14), rotation=90)
    assert is_red(turned, 0.25, 0.8) and not is_red(turned, 0.75, 0.2)


def test_the_products_are_drawn_for_staff_once_the_job_has_read_them(layers, observer, signed_in):
    event = comes(table(), kmz_file(point("3.1 m") + overlay() + point(at="")), read=False)
    assert layers(event)["kmz"]["fault"] == "coast.kmz has not been read yet."
    kmz_reading.read_waiting(), kmz_reading.read_waiting()
    shown = layers(event)
    assert by_name(shown["kmz"])["3.1 m"]["at"] == [-59.43, 13.16]
    assert shown["kmz"]["fault"] == "Items of coast.kmz that are not drawn: 1."
    assert [(mark["name"], mark["sign"]) for mark in shown["polygons"]["marks"]] == [
        ("Martinique", "7.7 m"),
        ("Barbados", "3.6 m"),
    ]
    assert shown["kmz"]["restricted"] == shown["polygons"]["restricted"] == "Not for the public"
    address = by_name(shown["kmz"])["Energy"]["picture"][0]
    assert signed_in(observer).get(address)["Content-Type"] == "image/webp"
    assert {Client().get(each).status_code for each in (address, f"/map/layers.json?showing={event.pk}")} == {302}


def test_a_newer_forecast_replaces_the_older_but_an_unverified_one_does_not(clock, layers):
    event = comes(table("Barbados 9.9 2.90 2.80 0.40 1.5 1.10 1.00 0.20 22"), kmz_file(point()), trusted=False)
    assert all(
        not layers(event)[key]["marks"] and "unverified" in layers(event)[key]["fault"] for key in ("polygons", "kmz")
    )
    comes(table())
    assert by_name(layers(event)["polygons"])["Barbados"]["sign"] == "3.6 m"
    comes(table("Barbados 3.6 2.90 2.80 0.40 22", minutes_ago=300))
    layer = layers(event)["polygons"]
    assert by_name(layer)["Barbados"]["sign"] == "? m" and "another earthquake" in layer["fault"]


def test_a_kmz_that_cannot_be_read_says_why(layers):
    shown = layers(comes(table(), ("coast.kmz", "application/zip", zipped({"doc.kml": "Hello"}))))
    assert shown["kmz"]["fault"] == "coast.kmz cannot be drawn. It holds no KML that can be read."
    assert shown["polygons"]["marks"]


def test_the_demos_threat_brings_made_up_products(layers):
    event = samples.send("threat").bulletin.event
    products.unpack_waiting()
    kmz_reading.read_waiting()
    shown = layers(event)
    assert shown["kmz"]["marks"][0]["facts"][0] == "Made up for the demo" and "Barbados" in by_name(shown["polygons"])
    assert not shown["kmz"]["fault"] and not shown["polygons"]["fault"]
