import csv
import io
import json
import zipfile
from pathlib import Path

import openpyxl
import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from bulletins.territories import TERRITORIES
from contacts.models import Country, SafePlace, VulnerableArea
from contacts.safe_places import figures, stamp
from contacts.safe_places.ground import MOST_POINTS, Ground
from contacts.safe_places.importing import apply, plan_import
from logbook.models import Entry

pytestmark = pytest.mark.usefixtures("holetown", "speightstown")
SAMPLES = Path(__file__).parent / "samples"
HEADINGS = "zone,kind,name,latitude,longitude\n"
EXPECTED = [
    ("Holetown", "assembly", "Hilltop park", "Cross the road, then walk uphill.", [[-59.622, 13.189]]),
    ("Holetown", "refuge", "Hôtel Côte", "Climb to the fourth floor.", [[-59.636, 13.178]]),
    ("Holetown", "route", "Beach road", "Follow the signs.", [[-59.637, 13.187], [-59.622, 13.189]]),
    ("Speightstown", "shelter", "Community centre", "Take the hill road.", [[-59.629, 13.263]]),
]


def sample(kind):
    content = io.BytesIO()
    if kind == "kmz":
        with zipfile.ZipFile(content, "w") as archive:
            archive.writestr("doc.kml", sample("kml"))
    elif kind == "xlsx":
        book = openpyxl.Workbook()
        for row in csv.reader(sample("csv").decode().splitlines()):
            book.active.append([float(cell) if cell.strip("-").replace(".", "").isdigit() else cell for cell in row])
        book.save(content)
    return content.getvalue() or (SAMPLES / f"places.{kind}").read_bytes()


def stored():
    return list(SafePlace.objects.values_list("zone__name", "kind", "name", "directions", "points"))


def populations():
    return list(VulnerableArea.objects.values_list("population", flat=True))


def load(content, **chosen):
    plan = plan_import(content.encode() if isinstance(content, str) else content, **chosen)
    assert plan.errors == []
    assert apply(plan, "Director")
    return plan


def features(*geometries, **properties):
    listed = [
        {"type": "Feature", "properties": {"name": f"Place {number}", **properties}, "geometry": geometry}
        for number, geometry in enumerate(geometries, 1)
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed}).encode()


@pytest.mark.parametrize("kind", ["csv", "xlsx", "geojson", "kml", "kmz"])
def test_every_kind_of_file_gives_the_same_places_once(kind):
    assert load(sample(kind)).warnings == []
    assert stored() == EXPECTED
    assert populations() == ([2500, 3600] if kind in ("csv", "xlsx") else [None, None])
    entries, before = Entry.objects.count(), stamp()
    again = load(sample(kind))
    assert (again.added, again.changed, stored()) == ([], [], EXPECTED)
    assert (Entry.objects.count(), stamp()) == (entries, before)


def test_a_second_import_updates_what_it_gives_and_keeps_the_rest():
    load(sample("csv"))
    before = stamp()
    load(HEADINGS + "HOLETOWN,,Hilltop park,13.19,-59.62")
    assert stored() == [(*EXPECTED[0][:4], [[-59.62, 13.19]]), *EXPECTED[1:]]
    assert stamp() != before
    assert "13.18900, -59.62200 → 13.19000, -59.62000" in Entry.objects.get(action="safeplace.changed").summary


def test_a_spanish_sheet_with_a_title_semicolons_and_merged_cells():
    Country.objects.update(languages=["es", "en"])
    text = (
        "Lugares seguros\n\nZona;Tipo;Nombre;Cómo llegar;Directions (English);Latitud;Longitud;Población;Aforo\n"
        "Holetown;Punto de encuentro;Parque;Suba.;Go up.;13,189;59,622 O;2.500;40\n"
        ";Albergues;Escuela;;;13°11′24″N;−59,62;;\nTotal;;;;;26,379;;2.500;\n"
    )
    plan = load(text.encode("utf-16"))
    assert stored() == [
        ("Holetown", "assembly", "Parque", "Suba.", [[-59.622, 13.189]]),
        ("Holetown", "shelter", "Escuela", "", [[-59.62, 13.19]]),
    ]
    assert (SafePlace.objects.first().translations, populations()) == ({"en": "Go up."}, [2500, None])
    assert all(word in warning for word, warning in zip(["Aforo", "row above", "total"], plan.warnings, strict=True))


@pytest.mark.parametrize("heading", ["Zone", "Name"])
def test_a_sheet_of_populations_alone(heading):
    load(f'{heading},Population\nHoletown,"2,500"\nSpeightstown,0\n')
    assert (populations(), stored()) == ([2500, 0], [])


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Holetown,shelter,Hall,-59.622,13.189", "seem to be swapped"),
        (",shelter,Hall,59.622,13.189", "seem to be swapped"),
        ("Holetown,shelter,Hall,59.622 W,13.189 N", "seem to be swapped"),
        ("Holetown,shelter,Hall,13.189,59.622", "needs a minus sign"),
        ("Holetown,shelter,Hall,13.16,-61.22", "outside Barbados"),
        ("Holetown,shelter,Hall,0,0", "outside Barbados"),
        ("Holetown,shelter,Hall,1459000,215000", "not in degrees"),
        ("Holetown,shelter,Hall,13.189,", "Give both"),
        ("Holetown,shelter,Hall,13,189,-59,622", "more cells"),
        ("Holetown,shelter,,13.189,-59.622", "no name"),
        ("Holetown,refugio,Hall,13.189,-59.622", "“refugio”. The kind must be one of"),
        ("Holetown,route,Road,13.189,-59.622", "at least two points"),
        ("Oistins,shelter,Hall,13.189,-59.622", "No zone is called “Oistins”"),
        (f"Holetown,shelter,{'x' * 81},13.189,-59.622", "the limit is 80"),
        ("Holetown,shelter,#REF!,13.189,-59.622", "formula"),
        ("Holetown,shelter,good,13.2,-59.6", "twice"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_stored(row, cause):
    plan = plan_import(f"{HEADINGS}Holetown,shelter,Good,13.19,-59.62\n{row}\n".encode())
    assert plan.errors and all(error.startswith("Row 3") and cause in error for error in plan.errors)
    assert not apply(plan, "Director")
    assert stored() == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"a,b\n1,2\n", "No rows were found"),
        (b"{", "cannot be read as GeoJSON"),
        (b'{"type": "FeatureCollection", "features": [7]}', "cannot be read as GeoJSON"),
        (b"<!DOCTYPE kml><kml/>", "document type"),
        (b'{"type": "Topology"}', "it has no features"),
        (b"<kml/>", "no pins or lines"),
        (b"PK\x03\x04", "damaged"),
        (features({"type": "Point", "coordinates": [None]}), "Feature 1 (Place 1): Its coordinates"),
        (features({"type": "Point", "coordinates": [float("nan"), 13]}), "WGS 84"),
        (features({"type": "Point", "coordinates": [215000, 1459000]}), "WGS 84"),
        (features({"type": "Point", "coordinates": [13.19, -59.62]}), "swapped"),
        (features({"type": "Point", "coordinates": [-59.62, 13.19]}), "The kind must be"),
        (features({"type": "MultiPoint", "coordinates": [[-59.62, 13.19], [-59.6, 13.2]]}), "several pieces"),
        ((HEADINGS + "".join(f"Holetown,shelter,Hall {n},,\n" for n in range(100))).encode(), "more than 99"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(content, cause):
    [error] = plan_import(content).errors
    assert cause in error


def test_only_a_refuge_building_may_stand_in_a_zone():
    rows = [f"Speightstown,{kind},The {kind},13.18,-59.634" for kind in ("assembly", "shelter", "refuge")]
    first, second = load(HEADINGS + "\n".join(rows)).warnings
    assert "The assembly lies inside the evacuation zone Holetown" in first
    assert "The shelter lies inside" in second


def test_a_place_at_sea_or_far_away_and_a_route_drawn_backwards_are_doubted():
    rows = '"13.18, -59.68",shelter,Wet\n"13.1, -59.47",shelter,Far\n"13.19 -59.62; 13.19 -59.635",route,Down'
    wet, far, down = load("position,kind,name\n" + rows, zone=VulnerableArea.objects.first()).warnings
    assert "in the sea" in wet and "km from its zone" in far and "leads into" in down


def test_bare_pins_take_the_nearest_zone_and_the_chosen_kind():
    [warning] = load(features({"type": "Point", "coordinates": [-59.629, 13.263]}), kind="shelter").warnings
    assert "the nearest was taken: Speightstown" in warning
    assert stored()[0][:2] == ("Speightstown", "shelter")


def test_a_place_can_serve_two_zones():
    load(HEADINGS + "Holetown; Speightstown,shelter,Hall,13.22,-59.62")
    assert [row[0] for row in stored()] == ["Holetown", "Speightstown"]


def test_a_detailed_route_in_two_pieces_is_joined_and_thinned_and_keeps_its_ends():
    line = [[round(-59.637 + step / 200_000, 6), 13.187 + step % 7 / 20_000] for step in range(3000)]
    load(features({"type": "MultiLineString", "coordinates": [line[1500:], line[:1501]]}, zone="Holetown"))
    points = SafePlace.objects.get().points
    assert len(points) <= MOST_POINTS
    assert (points[0], points[-1]) == (line[0], pytest.approx(line[-1], abs=1e-5))


def test_every_territory_accepts_a_place_near_each_of_its_towns():
    for territory in TERRITORIES.values():
        ground = Ground(territory, [])
        assert all(ground.checked("shelter", [(at.longitude + 0.02, at.latitude)]) for at in territory.points)


@pytest.mark.parametrize(
    "text",
    [
        "13.19, -59.62",
        "13.19,-59.62",
        "13,19; -59,62",
        "13,19 -59,62",
        "N 13.19 W 59.62",
        "1.319E+01 -5.962E+01",
        "13°11'24\"N 59°37'12\"W",
    ],
)
def test_a_position_is_read_as_people_write_it(text):
    assert figures.read_points(text) == [pytest.approx((-59.62, 13.19))]


@pytest.mark.parametrize("text", ["-5", "2.5", "12,34", "1e9", "about 300", "0.500", "999999999"])
def test_a_doubtful_population_is_refused(text):
    with pytest.raises(ValidationError):
        figures.read_population(text)


def test_the_preview_stores_nothing_and_is_shown_again_if_it_has_gone_stale(director, signed_in, park):
    client, address = signed_in(director), reverse("contacts:import_places")

    def confirm(page):
        return client.post(address, {"previewed": page.context["plan"].fingerprint, "content": page.context["content"]})

    preview = client.post(address, {"file": SimpleUploadedFile("places.kmz", sample("kmz"))})
    assert "Hôtel Côte" in preview.text and len(stored()) == 1
    park.delete()
    second = confirm(preview)
    assert "has changed since the preview" in second.text and stored() == []
    assert confirm(second).status_code == 302
    assert stored() == EXPECTED


def test_the_export_imports_again_unchanged(director, signed_in, park):
    Country.objects.update(languages=["en", "es"])
    SafePlace.objects.update(name="=Park; -east")
    load(sample("csv"))
    plan = plan_import(signed_in(director).get(reverse("contacts:export_places")).content)
    assert (plan.errors, plan.warnings, plan.added, plan.changed, len(plan.unchanged)) == ([], [], [], [], 7)
