"""Entering safe places, and where they then show."""

import pytest
from django.test import Client
from django.urls import reverse
from playwright.sync_api import expect

from adaptation import manual, manual_pages
from contacts import changes, directory
from contacts.models import Country, SafePlace
from contacts.safe_places import changing, stamp
from contacts.safe_places.ground import Ground
from contacts.safe_places.signs import SHAPES
from demo import country as demo
from dispatch.views import partner_places
from operations.readiness.check import State
from operations.readiness.safe_places import safe_places
from tests.sop.helpers import arrive, confirm, words
from tests.support.forms import OpenForm
from tests.test_accessibility import faults


def adding(zone):
    return reverse("hazard:add_place", args=[zone.pk])


def editing(place):
    return reverse("hazard:edit_place", args=[place.zone_id, place.pk])


def test_a_place_is_typed_in_with_no_script_and_logged(director, signed_in, holetown):
    Country.objects.update(languages=["en", "es"])
    client, before = signed_in(director), stamp()
    OpenForm(client, adding(holetown)).save(name="Hall", directions_es="Suba.", position="13.18, -59.634")
    place = SafePlace.objects.get()
    assert (place.zone, place.points, place.directions_in("es")) == (holetown, [[-59.634, 13.18]], "Suba.")
    assert [entry.action for entry in changes.directory_history()] == ["safeplace.added"]
    assert stamp() != before
    assert "lies inside the evacuation zone" in client.get(reverse("contacts:zone_places", args=[holetown.pk])).text


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"position": "-59.62, 13.19"}, "swapped"),
        ({"position": "up the hill"}, "is not a latitude and a longitude"),
        ({"position": "13.19, -59.62\n13.2, -59.6"}, "Only a route"),
        ({"name": "hilltop b park b"}, "already has a place"),
        ({"name": "\u200b"}, "required"),
    ],
)
def test_a_mistake_is_explained_and_the_words_are_kept(director, signed_in, park, typed, cause):
    sent = {"zone": park.zone_id, "kind": "shelter", "name": "Hall", "directions": "Second left."} | typed
    page = signed_in(director).post(adding(park.zone), sent)
    assert cause in page.text and "Second left." in page.text
    assert SafePlace.objects.count() == 1


def test_two_peoples_changes_are_both_kept(director, signed_in, park):
    first, second = (OpenForm(signed_in(director), editing(park)) for _each in range(2))
    second.save(position="13.2, -59.6")
    first.save(directions="Run.")
    park.refresh_from_db()
    assert (park.points, park.directions, park.translations) == ([[-59.6, 13.2]], "Run.", {"es": "Suba la cuesta."})


def test_what_was_typed_outlives_the_places_removal(director, signed_in, park):
    client = signed_in(director)
    form = OpenForm(client, editing(park))
    client.post(reverse("contacts:remove_place", args=[park.pk]))
    page = form.post(directions="Second left.")
    assert "someone else removed this place" in page.text and "Second left." in page.text
    assert not SafePlace.objects.exists()


def test_removing_a_zone_logs_the_places_that_go_with_it(director, park):
    directory.remove_area(park.zone, director)
    assert [entry.action for entry in changes.directory_history()] == ["vulnerablearea.removed", "safeplace.removed"]


def test_a_population_is_kept_by_a_post_that_does_not_give_it(director, signed_in, holetown):
    client, address = signed_in(director), reverse("contacts:edit_area", args=[holetown.pk])
    OpenForm(client, address).save(population="2,465,550")
    client.post(address, {"name": "West"})
    holetown.refresh_from_db()
    assert (holetown.name, holetown.population) == ("West", 2465550)
    assert "2465550" in changes.history(holetown).last().summary


def test_a_route_is_drawn_by_mouse_and_by_keyboard(page_for, director, park):
    page = page_for(director)
    page.goto(adding(park.zone))
    page.get_by_label("Name").fill("Hill road")
    page.get_by_label("Kind").select_option("route")
    expect(page.locator(".other-place path")).to_have_attribute("d", SHAPES["assembly"])
    view = page.locator(".live-map-view")
    for x in (500, 550, 600):
        view.click(position={"x": x, "y": 200})
    page.get_by_role("button", name="Undo").click()
    page.get_by_role("button", name="Put a point at the cross").press("Enter")
    page.get_by_role("button", name="Reverse the route").press("Enter")
    expect(page.locator(".corner")).to_have_count(3)
    assert faults(page) == []
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("link", name="Hill road")).to_be_visible()
    assert faults(page) == []
    start, *_rest = points = SafePlace.objects.get(kind="route").points
    assert len(points) == 3 and start == pytest.approx([-59.638, 13.1865], abs=0.001)


@pytest.fixture
def partners_page(director, partners, park, speightstown):
    SafePlace.objects.create(zone=speightstown, kind="shelter", name="Northern hall")
    partners["fire"].zones.set([park.zone])
    partners["fire"].language = "es"
    partners["fire"].save()
    release = confirm(arrive("threat"), "evacuate_all", director).release
    return lambda organisation: Client().get(words(release, organisation).path)


def test_a_partner_sees_the_places_of_their_zones_or_else_all(partners_page):
    own, every = partners_page("Fire Service").text, partners_page("Police Force").text
    assert "Hilltop &lt;b&gt;park" in own and "Suba la cuesta." in own and "Northern hall" not in own
    assert "Walk uphill." in every and "Northern hall" in every


def test_a_place_that_floods_is_marked_for_partners_and_comes_last(partners_page, park):
    SafePlace.objects.filter(pk=park.pk).update(points=[[-59.64, 13.18]])
    SafePlace.objects.create(zone=park.zone, kind="refuge", name="Tower")
    text = partners_page("Police Force").text
    assert text.index("Tower") < text.index("Hilltop") < text.index("Send nobody here")
    assert text.count("Send nobody here") == 1 and "Walk uphill." not in text


def test_a_long_list_is_folded_and_cut_and_says_so(partners_page, holetown):
    SafePlace.objects.bulk_create(SafePlace(zone=holetown, kind="assembly", name=f"Field {n}") for n in range(98))
    SafePlace.objects.create(zone=holetown, kind="refuge", name="Tower")
    text = partners_page("Police Force").text
    assert "50 more are listed" in text and "Tower" in text and "<details open" not in text


def test_the_partners_page_outlives_a_failure_of_the_places(partners_page, monkeypatch):
    monkeypatch.setattr(partner_places, "foremost", lambda places: 1 / 0)
    page = partners_page("Police Force")
    assert page.status_code == 200 and "Acknowledge" in page.text and "Hilltop" not in page.text


def test_the_manual_prints_them_and_goes_out_of_date_with_them(director, park):
    printed = manual_pages.as_html(manual.Manual(), "es")
    assert "Hilltop &lt;b&gt;park" in printed and "Suba la cuesta." in printed
    manual.record_printing(manual.Manual(), director, "en")
    assert manual.staleness() == ""
    SafePlace.objects.update(directions="Run.")
    assert manual.staleness().endswith("Changed since: the safe places.")
    changing.remove_place(park, director)
    park.zone.population = 7
    park.zone.save()
    assert manual.staleness().endswith("Changed since: the vulnerable areas, the safe places.")


def test_readiness_names_a_zone_with_nowhere_to_go_and_a_shelter_that_floods(park, speightstown):
    added = SafePlace.objects.create(zone=speightstown, kind="route", name="Hall")
    [check] = safe_places()
    assert (check.state, check.finding) == (State.WARNING, "No safe place is listed for: Speightstown.")
    for kind, state in (("shelter", State.WARNING), ("refuge", State.GOOD)):
        SafePlace.objects.filter(pk=added.pk).update(kind=kind, points=[[-59.64, 13.25]])
        assert [check.state for check in safe_places()] == [state]


def test_the_demos_places_are_called_samples_and_are_sound(db):
    demo.prepare()
    ground, places = Ground(Country.current().territory), SafePlace.objects.all()
    assert all(place.name.startswith("Sample") and not list(ground.cautions(place)) for place in places)
    assert [check.state for check in safe_places()] == [State.GOOD]
