"""An assembly point or a shelter inside a zone is never offered to the public."""

import pytest
from django.urls import reverse

from adaptation import manual, manual_pages
from contacts.models import Country, SafePlace, VulnerableArea
from contacts.safe_places import withholding
from contacts.safe_places.ground import Ground
from contacts.safe_places.zone_map import sign
from operations.readiness.safe_places import safe_places
from publish import status
from publish.map import zones as map_zones
from publish.models import SiteSettings
from publish.poster.page import Poster
from tests.contacts.places.conftest import box


@pytest.fixture
def low(holetown, speightstown):
    """First in its zone's list, and inside another zone."""
    SiteSettings.objects.create(shows_zones=True)
    return SafePlace.objects.create(zone=holetown, kind="assembly", name="Low field", points=[[-59.64, 13.25]])


def status_page():
    return status.page(status.position(Country.current()), "en", stale=False)


def public(zone):
    country = Country.current()
    return [status_page(), map_zones.draw(country, "en"), Poster(zone, country, ["en"], "a3").as_html()]


def test_it_is_withheld_everywhere_until_the_zone_is_redrawn(low, park, speightstown):
    assert all("Hilltop" in text and "Low field" not in text for text in public(low.zone))
    speightstown.outline = box(-59.652, 13.236, -59.645, 13.27)
    speightstown.save()
    assert all("Low field" in text for text in public(low.zone))


def test_the_manual_marks_it_and_the_rest_have_one_number_everywhere(low, park):
    page, plan, poster = public(low.zone)
    printed = manual_pages.as_html(manual.Manual(), "en")
    assert '<li value="2"><b>Hilltop' in page and '"number":2' in plan
    assert all(sign("assembly", 2) in text and sign("assembly", 1) not in text for text in (poster, printed))
    assert "Send nobody here" in printed.partition("Low field")[2].partition("</tr>")[0]


def test_the_director_is_told(low, director, signed_in):
    client = signed_in(director)
    for name in ("contacts:zone_places", "publish:poster"):
        assert "It is withheld from the public site" in client.get(reverse(name, args=[low.zone_id])).text
    assert "Withheld" in client.get(reverse("contacts:places")).text
    [check] = safe_places()
    assert "listed for: Holetown" in check.finding and "withheld from the public: Low field" in check.finding


def test_if_it_cannot_be_worked_out_the_page_has_its_zones_and_no_place(low, monkeypatch):
    monkeypatch.setattr(withholding, "withheld", lambda: 1 / 0)
    page = status_page()
    assert "No tsunami alert is in force" in page and "Holetown" in page and "Low field" not in page


def test_the_outlines_are_not_read_again_while_nothing_changes(low, django_assert_num_queries):
    withholding.withheld()
    with django_assert_num_queries(2) as asked:
        assert withholding.withheld() == {low.pk}
    assert "outline" not in str(asked.captured_queries)


def test_it_agrees_with_the_directors_warning_on_edges_corners_and_notches(country):
    notched = [(1, 1), (9, 1), (9, 9), (7, 9), (5, 3), (3, 9), (1, 5), (1, 1)]
    rings = [notched, [(8, 4), (8, 6), (11, 6), (11, 4), (8, 4)]]
    zone = VulnerableArea.objects.create(name="Bay", outline=[[[x / 8, y / 8] for x, y in ring] for ring in rings])
    SafePlace.objects.bulk_create(
        SafePlace(zone=zone, kind=kind, name=f"{kind} {x} {y}", points=[[x / 8, y / 8]])
        for x in range(13)
        for y in range(11)
        for kind in ("shelter", "refuge")
    )
    ground = Ground(country.territory)
    warned = {place.pk for place in SafePlace.objects.all() if ground.floods(place)}
    assert withholding.withheld() == warned and 50 < len(warned) < 100
