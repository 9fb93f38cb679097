"""Real PDFs: one page as a rule, and two at the very most."""

import pytest
from django.utils import timezone

from bulletins.model import GaugeReading
from contacts.models import Contact, Country, VulnerableArea
from reports.situation import facts, paragraphs
from sop.models import Event
from tests.drills.helpers import begin
from tests.hazard.maps.helpers import WEST
from tests.reports.conftest import pages
from tests.reports.situation.conftest import gauges, reports, sighting
from tests.sop import messages
from tests.sop.helpers import confirm

LONG = "WOMEN AND MEN OF THE WINDWARD COMMUNITY EMERGENCY COMMITTEE " * 20


def pdf_pages(client, event, ending=".pdf"):
    return pages(client.get(f"/events/{event.pk}/situation{ending}").content)


def test_a_usual_event_takes_one_page(warned, partners, zones, director, signed_in):
    gauges(warned, {"Bridgetown": 0.5, "Conset": None})
    sighting(warned, director, "Bathsheba", height_m=2)
    reports(warned, partners["siren"], "siren_sounded")
    reports(warned, partners["police"], "zone_cleared", zone=zones["West"])
    reports(warned, partners["dmo"], "shelter_open", count=140)
    text = "The west coast is being evacuated in good order, and shelters are open. Please keep the roads clear."
    paragraphs.save(warned, text, facts.basis_of(warned, Country.current()), by=director)
    [page] = pdf_pages(signed_in(director), warned)
    assert all(words in page for words in ("Situation report 1", "Tsunami warning in force", text, "Epicentre M8.4"))


def crowd(event, director, areas):
    """Every level at once, with more of everything than has room."""
    ids = [area.pk for area in areas]
    confirm(event, "evacuate_areas", director, area_ids=ids[:12], reason="Agreed")
    for start, action in enumerate(("clear_beaches", "watch", "inform", "clear_beaches"), 1):
        chosen = ids[start * 12 : start * 12 + 12]
        confirm(event, action, director, zone_ids=chosen, reason="Agreed", message=LONG[:300])
    confirm(event, "evacuate_areas", director, area_ids=ids[:13], reason="Agreed", message=LONG[:300])
    gauges(event, {f"{number} {LONG[:56]}": 10.5 if number % 2 else None for number in range(40)})
    kinds = ("need_help", "siren_failed", "zone_cleared", "shelter_open", "siren_sounded", "on_air")
    told = Contact.objects.filter(notifications__release__topic=event.topic).distinct()
    for number, contact in enumerate(told[:36]):
        kind = kinds[number % 6]
        reports(event, contact, kind, text=LONG[:300], zone=areas[0], count=900 if kind == "shelter_open" else None)
        sighting(event, director, LONG[:100], height_m=10.5, note=LONG[:300])
    paragraphs.save(event, LONG[: paragraphs.LONGEST], facts.basis_of(event, Country.current()), by=director)


@pytest.fixture
def areas(clock, country):
    names = ("dmo_name", 120), ("name", 60)
    Country.objects.update(**{field: LONG[:longest] for field, longest in names})
    Contact.objects.bulk_create(Contact(attachment="A", organisation=f"{n} {LONG[:40]}", radio="1") for n in range(200))
    return [VulnerableArea.objects.create(name=f"{n} {LONG[: 20 + n]}", outline=[WEST]) for n in range(70)]


@pytest.mark.slow
@pytest.mark.parametrize("language", ["fr", "es"])
def test_the_fullest_report_takes_two_pages_and_says_what_is_left_out(areas, director, signed_in, says, language):
    readings = [GaugeReading(f"STATION NUMBER {n} BB", timezone.now(), 10.5, 10, 13.3, -59.6) for n in range(30)]
    event = messages.send(messages.threat(gauges=readings))
    confirm(
        messages.send(messages.threat(quake=messages.GIBRALTAR)), "watch", director, zone_ids=[areas[69].pk], reason="A"
    )
    messages.send(messages.threat(quake=messages.moved(latitude=10.0, longitude=-78.0)), trusted=False)
    crowd(Event.objects.get(pk=event.pk), director, areas)
    said = says(event)
    assert "More gauges with a wave: 17." in said and "More sightings: 33." in said and "Need help (6)" in said
    assert "Decisions left out here: 2." in said and " more, and the rest of the coast" in said
    director.language = language
    director.save()
    assert len(pdf_pages(signed_in(director), event, "/staff.pdf")) == 2  # it holds all that the other version does


def test_each_page_of_an_exercise_is_marked(areas, director, signed_in):
    event = begin(director, scenario="leeward").event
    crowd(event, director, areas)
    first, second = pdf_pages(signed_in(director), event)
    assert "EXERCISE · Situation report 1" in first and "EXERCISE · Situation report 1" in second
