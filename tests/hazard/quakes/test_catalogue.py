import json
from datetime import UTC, datetime

import pytest

from hazard.catalogue import criteria, replies
from hazard.catalogue.criteria import Bearings
from hazard.catalogue.solutions import Solution
from hazard.catalogue.typed import read_epicentre
from tests.hazard.quakes.services import emsc, listing, usgs

ORIGIN = datetime(2027, 3, 4, 7, 1, 12, tzinfo=UTC)


def test_usgs_gives_every_id_and_may_give_no_magnitude():
    (quake,) = replies.read_usgs(listing(usgs(None, ORIGIN, ids=",pt1,us1,", types=",shakemap,", place=None)))
    assert (quake.ids, quake.origin, quake.magnitude, quake.place) == (("us1", "pt1"), ORIGIN, None, "")
    assert (quake.latitude, quake.longitude, quake.has_shakemap, quake.has_pager) == (15, -60.5, True, False)


def test_emscs_third_coordinate_is_minus_the_depth_and_a_detail_is_one_feature():
    (quake,) = replies.read_emsc(json.dumps(emsc(7.05, ORIGIN.replace(tzinfo=None), depth=150)).encode())
    assert (quake.depth_km, quake.magnitude, quake.origin) == (150, 7.1, ORIGIN)


@pytest.mark.parametrize(
    "bad",
    [
        None,
        3,
        {},
        *(usgs(each, ORIGIN) for each in (float("nan"), 77, True)),
        usgs(5, ORIGIN, (95, 0)),
        usgs(5, ORIGIN, time=1e300),
        usgs(5, ORIGIN, name="../x?y"),
    ],
)
def test_a_bad_entry_hides_no_other_and_alone_is_a_bad_reply(bad):
    assert [quake.magnitude for quake in replies.read_usgs(listing(bad, usgs(8, ORIGIN)))] == [8]
    with pytest.raises(replies.BadReply):
        replies.read_usgs(listing(bad))


def test_text_is_made_fit_to_store():
    (quake,) = replies.read_usgs(listing(usgs(5, ORIGIN, place="a\0\ud800\n b" + "x" * 500)))
    assert quake.place.startswith("a\ufffd\ufffd b") and len(quake.place) <= replies.LONGEST_PLACE


@pytest.mark.parametrize(
    ("magnitude", "depth", "bearings", "product", "threatens"),
    [
        (None, 10, Bearings(50), None, False),
        (5.9, 10, Bearings(50), "none", False),
        (6.0, 10, Bearings(50), "information", False),
        (7.0, 10, Bearings(50), "information", False),
        (7.1, 10, Bearings(300), "300_km", True),
        (7.5, None, Bearings(300), "300_km", True),
        (7.5, 10, Bearings(301), "300_km", False),
        (7.6, 99, Bearings(1000), "1000_km", True),
        (7.8, 10, Bearings(1001, travel_minutes=90), "1000_km", False),
        (7.9, 10, Bearings(1500, travel_minutes=180), "3_hours", True),
        (7.9, 10, Bearings(1500, travel_minutes=181), "3_hours", False),
        (7.9, 10, Bearings(2500), "3_hours", True),
        (8.7, 10, Bearings(5500), "3_hours", False),
        (8.0, 100, Bearings(50), "information", False),
        (8.0, 10, Bearings(400, 60, 900), "3_hours", True),
        (8.0, 10, Bearings(400, 300, 900), "information", False),
        (8.0, 10, Bearings(400, 80, 0), "3_hours", False),
    ],
)
def test_the_centres_criteria(magnitude, depth, bearings, product, threatens):
    quake = Solution(("a",), ORIGIN, 15, -60.5, magnitude, depth)
    assert criteria.first_product(quake, bearings) == product
    assert criteria.threatens(quake, bearings, pacific_coast=False) == threatens


def test_the_centre_begins_later_in_the_atlantic():
    products = [criteria.first_product(Solution(("a",), ORIGIN, 30, -42, each), Bearings(2500)) for each in (6.4, 6.5)]
    assert products == ["none", "information"]


@pytest.mark.parametrize(
    "text",
    [
        "15.2 N 60.5 W",
        "15.2,-60.5",
        "15,2 n 60,5 o",
        "15.2°N 60.5°W",
        "15.2N60.5W",
        " (15.2, −60.5) ",
        "15,2; -60,5",
        "15.2 NORTH 60.5 WEST",
        "60.5W, 15.2N",
        "15.2 -60.5 W",
        "15,2 norte 60,5 oeste",
    ],
)
def test_an_epicentre_is_read_as_people_write_it(text):
    assert read_epicentre(text) == (15.2, -60.5)


@pytest.mark.parametrize("text", ["off Martinique", "15.2", "15 N 60 N", "15 12 N 60 30 W", "nan, nan", "1560"])
def test_what_is_no_epicentre_is_not_guessed_at(text):
    assert read_epicentre(text) is None
