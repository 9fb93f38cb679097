"""The map and "Am I in a zone?", on a phone."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect

from contacts.models import Country, SafePlace, VulnerableArea
from contacts.safe_places.signs import SHAPES
from tests.publish.helpers import decided, warned
from tests.publish.map.conftest import square, write
from tests.publish.map.helpers import IN_TOWN, INLAND, asked_at, opened, refresh, wait_until_kept
from tests.test_accessibility import faults

pytestmark = pytest.mark.usefixtures("clock", "partners")


def test_zones_follow_the_level_in_colour_and_words_and_keep_an_alert_when_cut_off(phone, zones, officer, server):
    opened(phone)
    expect(phone.locator("path.level-none")).to_have_count(2)
    event = warned(officer, "evacuate_areas", area_ids=[zones["town"].pk])
    refresh(phone)
    town = phone.get_by_role("button", name="Town <b>: Tsunami warning")
    expect(town).to_contain_text("!!!")
    expect(phone.locator("path.level-warning")).to_have_count(1)
    decided(event, "evacuate_all", officer)
    refresh(phone)
    expect(phone.locator("path.level-warning")).to_have_count(2)
    expect(phone.locator("[data-part=rest]")).to_contain_text("Tsunami warning")
    answer = asked_at(phone, IN_TOWN, "inside")

    server.failing = ["/status/"]
    phone.evaluate("check()")
    expect(answer).to_contain_text("Tsunami warning (last known)Evacuate")
    expect(phone.locator("path.level-warning")).to_have_count(2)
    expect(phone.get_by_role("button", name="Town <b>: Tsunami warning (last known)")).to_be_attached()
    server.failing = []
    phone.evaluate("check()")
    expect(answer).to_contain_text("Tsunami warningEvacuate")
    expect(phone.locator("#map")).not_to_contain_text("last known")


def test_a_beach_in_no_zone_has_an_action_and_never_an_old_calm(phone, zones, officer, server):
    opened(phone)
    answer = asked_at(phone, (-59.6385, 13.16), "shore")
    expect(answer).to_contain_text("In an evacuation, go inland")
    warned(officer, "evacuate_areas", area_ids=[zones["town"].pk])
    refresh(phone)
    expect(answer.locator(".action").first).to_have_text("Leave the water, beaches and harbours")
    server.failing = ["/status/"]
    phone.evaluate("check()")
    expect(answer).to_contain_text("harboursTown <b>: !!! Tsunami warning (last known)")
    expect(phone.locator("path.level-warning")).to_have_count(1)
    expect(phone.locator("path.level-unknown")).to_have_count(1)


def test_the_positions_time_is_the_countrys(server, new_page, country):
    page = new_page(base_url=server.url, permissions=["geolocation"], timezone_id="Asia/Tokyo")
    opened(page)
    page.clock.set_fixed_time("2027-03-04T18:21:00Z")
    expect(asked_at(page, IN_TOWN, "inside")).to_contain_text("Your position at 14:21")


def test_places_have_the_posters_signs_and_none_that_floods_is_offered(phone, zones):
    SafePlace.objects.create(zone=zones["town"], kind="shelter", name="Low school", points=[[-59.611, 13.10]])
    opened(phone)
    answer = asked_at(phone, IN_TOWN, "inside")
    drawn = [path.get_attribute("d") for path in answer.locator("li path").all()]
    assert drawn == [SHAPES[kind] for kind in ("refuge", "route", "assembly", "shelter")]
    tower = phone.get_by_title("Tall refuge building: Tower")
    expect(tower.locator("path")).to_have_attribute("d", SHAPES["refuge"])
    expect(tower.locator("text")).to_have_text("4")
    assert "Low school" not in phone.content()


def test_inside_it_gives_the_places_nearest_first_and_sends_nothing(phone, server, officer):
    warned(officer)
    phone.add_init_script(
        """const ask = navigator.geolocation.getCurrentPosition.bind(navigator.geolocation);
        window.asked = 0;
        navigator.geolocation.getCurrentPosition = (...all) => (window.asked++, ask(...all));
        window.setInterval = () => 0;  // no timed refresh, so that any request is the press's"""
    )
    opened(phone)
    wait_until_kept(phone)
    assert phone.evaluate("asked") == 0
    server.asked.clear()
    requests = []
    phone.context.on("request", requests.append)

    answer = asked_at(phone, IN_TOWN, "inside")
    expect(answer).to_contain_text("Tsunami warningEvacuate")
    assert [text.split("\n") for text in answer.locator(".facts").all_inner_texts()] == [
        ["3. Tower <img src=x>", "Tall refuge building · 500 m north", "Climb to the <i>fourth</i> floor."],
        ["4. Hill road", "Evacuation route · 1.1 km south"],
        ["1. Far field", "Assembly point · 3.2 km east", "Past the mill."],
        ["2. Unplaced hall", "Shelter"],
    ]
    expect(phone.locator(".sign.reader")).to_be_visible()
    phone.get_by_role("button", name="Zoom in").click()
    phone.wait_for_timeout(500)
    assert (requests, server.asked) == ([], [])
    assert phone.evaluate("[localStorage.length, sessionStorage.length, document.cookie, location.hash]") == [
        0,
        0,
        "",
        "",
    ]
    with phone.expect_request("**/status/") as later:
        phone.evaluate("check()")
    assert "13.1" not in str(later.value.all_headers()) and server.asked == ["/status/"]


def test_it_is_sure_only_when_it_can_be(phone):
    opened(phone)
    for point, accuracy, kind in [
        ((-59.6005, 13.10), 5, "edge"),  # 54 m inside
        ((-59.602, 13.10), 5, "inside"),  # 217 m inside
        ((-59.602, 13.10), 140, "edge"),
        ((-59.598, 13.10), 5, "outside"),
        ((-59.5995, 13.10), 5, "edge"),  # 54 m outside
        ((-59.615, 13.095), 400, "poor"),
        ((-59.6385, 13.16), 5, "shore"),  # a beach in no zone
        (INLAND, 2000, "poor"),
        ((-59.75, 13.15), 5, "shore"),  # at sea
        ((-61.2, 13.25), 5, "away"),  # Saint Vincent
        (INLAND, 5, "outside"),
        ((-0.1, 51.5), 5, "away"),
    ]:
        answer = asked_at(phone, point, kind, accuracy)
        assert "safe" not in answer.inner_text().lower()
        assert answer.locator(".doubt").count() == (kind not in ("inside", "outside"))
        if kind == "edge":
            expect(answer).to_contain_text("Far field")


def test_outside_is_no_comfort_under_an_alert_or_with_zones_missing(phone, officer, clock):
    opened(phone)
    answer = asked_at(phone, INLAND, "outside")
    warned(officer)
    refresh(phone)
    expect(answer.locator(".doubt")).to_contain_text("The alert covers the coast outside the zones too")
    Country.objects.update(areas_complete=False)
    refresh(phone)
    expect(answer).to_have_attribute("data-kind", "unmapped")
    expect(answer).to_contain_text("Tsunami warning")
    Country.objects.update(areas_complete=True)
    village = VulnerableArea.objects.create(name="Undrawn village")
    refresh(phone)
    expect(answer).to_contain_text("Undrawn village")
    expect(answer).to_have_attribute("data-kind", "unmapped")
    clock.shift(timedelta(seconds=1))
    village.outline = [square(-59.58, 13.15, -59.56, 13.17)]
    village.save()
    refresh(phone)
    expect(answer).to_have_attribute("data-kind", "inside")


def test_with_no_permission_or_no_position_it_says_so_and_a_zone_can_be_chosen(phone):
    opened(phone)
    phone.context.set_geolocation(None)
    phone.clock.install()
    phone.get_by_role("button", name="Am I in a zone?").click()
    phone.clock.fast_forward(23_000)
    expect(phone.locator("[data-part=answer]")).to_contain_text("Your phone gave no position")
    phone.context.clear_permissions()
    phone.context.grant_permissions([])
    phone.get_by_role("button", name="Am I in a zone?").click()
    expect(phone.locator("[data-part=answer]")).to_contain_text("This page may not use your position")
    phone.get_by_label("Choose a zone").select_option(label="Town <b>")
    expect(phone.locator("[data-part=chosen]")).to_contain_text("Past the mill.")
    phone.get_by_title("Tall refuge building: Tower <img src=x>").click()
    expect(phone.locator(".leaflet-popup")).to_contain_text("Climb to the <i>fourth</i> floor.")


@pytest.mark.parametrize("lost", ["map.js", "zones.json", "leaflet.js", "coast.json"])
def test_a_part_that_fails_to_come_harms_nothing_else(phone, server, officer, lost):
    warned(officer)
    server.failing = [lost]
    write()
    with phone.expect_response(f"**/{lost}*"):
        phone.goto("/status/")
    expect(phone.get_by_role("heading", name="leave all coasts now")).to_be_visible()
    if lost in ("zones.json", "leaflet.js"):
        expect(phone.get_by_text("The map could not be loaded")).to_be_visible()
    if lost in ("leaflet.js", "coast.json"):
        asked_at(phone, IN_TOWN, "inside")
    if lost == "coast.json":
        asked_at(phone, (-59.75, 13.15), "unmapped")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_it_has_no_serious_fault_of_accessibility(phone, zones, officer, scheme):
    warned(officer, "evacuate_areas", area_ids=[zones["town"].pk])
    phone.emulate_media(color_scheme=scheme)
    opened(phone, "/status/es/")
    expect(asked_at(phone, IN_TOWN, "inside")).to_contain_text("Suba al cuarto piso.")
    assert faults(phone) == []
