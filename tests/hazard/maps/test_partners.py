"""Partners' reports on the map."""

import pytest

from dispatch.chasing.reporting import report
from hazard.maps import still
from tests.dispatch.conftest import row
from tests.hazard.maps.helpers import by_name
from tests.sop.helpers import arrive, confirm


@pytest.fixture
def event(zones, partners, director):
    partners["siren"].areas.set([zones["West"], zones["East <b>"]])
    partners["fire"].zones.set([zones["West"]])
    event = arrive("threat")
    made = confirm(event, "evacuate_all", director).release
    report(row(made, partners["siren"]), "siren_sounded")
    report(row(made, partners["siren"]), "siren_failed")
    report(row(made, partners["police"]), "zone_cleared", zone=zones["The cays"])
    report(row(made, partners["police"]), "need_help")
    report(row(made, partners["fire"]), "need_help", text="Private words")
    for name, count in (("dmo", 120), ("defence", 30)):
        report(row(made, partners[name]), "shelter_open", zone=zones["West"], count=count)
    return event


def test_what_stands_is_shown_by_zone_with_a_sign_and_words(event, layers, observer, signed_in):
    layer = layers(event)["partners"]
    marks = by_name(layer)
    assert {name: (mark["sign"], mark["label"]) for name, mark in marks.items() if "at" in mark} == {
        "West: Need help": ("SOS", "Need help: Fire Service"),
        "West: Siren failed": ("♪×", "Siren failed"),
        "East <b>: Siren failed": ("♪×", "Siren failed"),
        "West: Shelter open": ("⌂", "Shelter open, 150 people"),
    }
    assert [mark["row"] for name, mark in marks.items() if name.startswith("West")] == [1, 2, 3]
    assert layer["headline"] == "Need help, not on the map: Police Force."
    assert [key["meaning"] for key in layer["keys"]] == ["Need help", "Siren failed", "Zone cleared", "Shelter open"]
    assert "The cays: Zone cleared" in signed_in(observer).get(f"/events/{event.pk}/map/tables/").text
    assert "Private" not in str(layer) and "partners" not in layers()


def test_the_still_picture_has_them_and_names_no_partner(event, country):
    _caption, coast = still.of(event, country).pictures[-1]
    assert ">SOS<" in coast and "Shelter open, 150 people" in coast and "Fire Service" not in coast
