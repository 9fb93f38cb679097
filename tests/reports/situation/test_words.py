"""What a situation report says, and what it leaves out."""

import pytest
from django.test import Client
from django.utils import timezone

from bulletins.model import GaugeReading, Mode
from sop.models import Event
from sop.tracking import events, first_signs, notes
from tests.drills.helpers import begin
from tests.hazard.maps.helpers import comes, kmz_file, point
from tests.inbound.test_products import table
from tests.reports.situation.conftest import gauges, reports, sighting
from tests.sop import messages
from tests.sop.helpers import arrive, confirm

pytestmark = pytest.mark.usefixtures("clock", "pdfs_as_html")


def test_what_is_in_force_comes_first_and_agrees_with_the_status_page(warned, says):
    said, public = says(warned), Client().get("/status/now.json").json()
    assert [zone["name"] for zone in public["zones"] if zone["level"] == "warning"] == ["West"]
    assert public["next_update"] == "2027-03-04T07:34:00Z"
    expected = [
        "Situation report 1 – Not yet issued",
        "As at 4 March 2027, 03:04 local time (07:04 UTC)",
        "Tsunami warning in force for part of Barbados.",
        "Tsunami warning – West. Evacuate. First wave forecast for 03:23 (07:23 UTC).",
        "Nothing in force – East <b>, The cays, and the rest of the coast.",
        "Next update by 03:34 (07:34 UTC).",
        "02:52 (06:52 UTC), Leeward Islands, magnitude 8.4, 20 km deep",
        "Barbados is threatened, waves over 3 m (over 10 ft).",
        "Our decision: Evacuate the listed vulnerable areas (1 zone).",
        "This does not mean that the sea is calm.",
        "No partner has reported from the field.",
    ]
    places = [said.index(words) for words in expected]
    assert places == sorted(places)


def test_a_warning_leads_even_when_the_centre_has_ruled_us_out(warned, says, clock):
    clock.shift(3600)
    said = says(messages.send(messages.safe(2)))
    assert said.index("Tsunami warning in force") < said.index("Barbados is not threatened.")
    assert "Its highest forecast was waves over 3 m" in said
    assert "The next update was due at 03:34 (07:34 UTC). Until it comes, what is in force stands." in said


def test_it_tells_of_the_all_clear_long_after_the_event_is_closed(warned, says, clock, director, signed_in):
    clock.shift(4 * 3600)
    confirm(warned, "all_clear", director, reason="Agreed")
    events.close(warned, by=director)
    clock.shift(3 * 86400)
    said = says(warned)
    assert "All clear: the tsunami alert for Barbados has ended" in said and "No further update is planned." in said
    assert "4 Mar 07:04 (11:04 UTC) – Our decision: All clear." in said
    assert f'href="/events/{warned.pk}/situation/"' in signed_in(director).get(f"/events/{warned.pk}/").text


def test_an_all_clear_never_heads_a_report_while_another_event_has_a_warning(warned, says, director, signed_in):
    other = messages.send(messages.threat(quake=messages.GIBRALTAR, arrival=100))
    confirm(other, "evacuate_all", director, reason="Agreed")
    confirm(warned, "all_clear", director, reason="Agreed")
    said = says(warned)
    assert "Tsunami warning in force for all coasts of Barbados" in said and "has ended" not in said
    assert "for another event: M8.7 West of Gibraltar (02:52) – Tsunami warning." in said
    page = signed_in(director).get(f"/events/{warned.pk}/situation/").text
    assert "Levels in force. The rest of the coast: Tsunami warning." in page


def test_a_threat_with_no_decision_is_never_shown_as_calm(country, says):
    event = messages.send(messages.threat())
    assert "A possible tsunami threat to Barbados is being assessed" in says(event)
    country.shows_assessing = False
    country.save()
    assert "No tsunami alert is in force" in says(event) and "does not mean safety" in says(event)


def test_an_unverified_text_is_not_the_centres_word(country, says, observer, signed_in):
    reading = GaugeReading("PORT ST CHARLES BB", timezone.now(), 2.22, 10, 13.3, -59.6)
    event = messages.send(messages.threat(gauges=[reading]), trusted=False)
    said = says(event)
    assert "Leeward Islands (not verified)" in said and "We have no verified word from it" in said
    page = signed_in(observer).get(f"/events/{event.pk}/situation.pdf").content.decode()
    assert not any(words in page for words in ("over 3 m", "2.22", "Epicentre", "Figures from the warning centre"))
    said = says(messages.send(messages.threat(2, "0.3-1m", gauges=[reading])))
    assert "not verified" not in said and "Port St Charles Bb 2.22 m (7.3 ft)" in said
    said = says(messages.send(messages.threat(3), trusted=False))
    assert "waves of 0.3 to 1 m" in said and "over 3 m" not in said and "may point to a greater threat" in said


def test_what_has_been_seen(warned, says, officer):
    gauges(warned, {"Bridgetown": 0.5, "Conset": None})
    sighting(warned, officer, "Bathsheba", height_m=2)
    sighting(warned, officer, "Oistins", withdrawn_at=timezone.now())
    said = says(warned)
    assert "Bridgetown, Barbados – A wave of up to 0.50 m (1.6 ft), from 03:01 (07:01 UTC)." in said
    assert "No wave seen so far: 1. The gauges are read by us, not by the centre" in said
    assert "Bathsheba – A wave, or the sea coming inland, 2.00 m (6.6 ft). Reported from the shore" in said
    assert "Oistins" not in said


def test_only_the_reports_that_still_hold_are_counted(warned, says, partners, zones):
    reports(warned, partners["siren"], "siren_failed")
    reports(warned, partners["siren"], "siren_sounded")
    reports(warned, partners["police"], "zone_cleared", zone=zones["West"])
    for key, count in (("dmo", 10), ("dmo", 40), ("fire", 2)):
        reports(warned, partners[key], "shelter_open", count=count)
    said = says(warned)
    assert "Siren sounded – Harbour siren." in said and "Siren failed" not in said
    assert "Zone cleared – Police Force (West)." in said and "People counted in shelters: 42." in said
    assert "Acknowledged by 4 of 8 partners." in said


def test_what_is_restricted_is_in_the_staff_version_alone(partners, director, signed_in):
    event = comes(table("Barbados 3.77 2.90 2.80 0.40 1.5 1.10 1.00 0.20 22"), kmz_file(point("Restricted point")))
    confirm(event, "evacuate_all", director)
    reports(event, partners["police"], "need_help", text="Ring +12465550177")
    sighting(event, director, "Bathsheba", note="Said by the lifeguard")
    notes.add(event, "The minister is asleep", by=director)
    client, home = signed_in(director), f"/events/{event.pk}/situation"
    client.post(f"{home}/issue/")
    secrets = ("3.77 m", "+12465550177", "Said by the lifeguard", "The minister is asleep")
    for ending in (".pdf", ".txt", "/1.pdf", "/1/"):
        # Above its main part, every staff page shows the call for help.
        outside = client.get(home + ending).content.decode().split("<main")[-1]
        assert "Need help" in outside
        assert not any(words in outside for words in (*secrets, "Restricted point", partners["police"].mobile))
    staff = client.get(f"{home}/staff.pdf")
    assert all(words in staff.content.decode() for words in (*secrets, "Staff version: not for release"))
    assert "not-for-release" in staff["Content-Disposition"]


@pytest.mark.parametrize(("mode", "word"), [(Mode.EXERCISE, "EXERCISE"), (Mode.PRACTICE, "PRACTICE")])
def test_a_rehearsal_is_marked_and_does_not_deny_a_real_threat(partners, director, says, mode, word):
    event = begin(director, scenario="leeward", mode=mode).event
    confirm(event, "evacuate_all", director)
    said = says(event)
    assert said.startswith(f"{word}. This report describes no real event.") and said.endswith("no real event.\n")
    assert f"{word}. Tsunami warning in force" in said and "REAL" not in said
    real = arrive("distant")
    assert "A REAL tsunami threat also stands" in says(event)
    assert "Tsunami warning" not in says(real)


@pytest.mark.parametrize("sample", ["statement", "no_threat", "distant", "test", "unreadable", "exercise"])
def test_every_kind_of_event_has_a_report(country, observer, signed_in, sample):
    response = signed_in(observer).get(f"/events/{arrive(sample).pk}/situation.pdf")
    assert response["Content-Type"] == "application/pdf"
    assert "Situation report 1" in response.content.decode() and b"<svg" in response.content


def test_a_felt_earthquake_is_not_the_centres_word(officer, says):
    said = says(first_signs.start_without_bulletin("felt", by=officer))
    assert "An earthquake was reported felt at 03:04 (07:04 UTC)." in said
    assert "We have no verified word from it" in said and "is threatened" not in said


def test_a_joined_event_gives_the_report_of_the_one_it_joined(warned, says):
    gone = Event.objects.create(mode=Mode.LIVE, procedure=warned.procedure, merged_into=warned)
    assert says(gone) == says(warned)


def test_the_demos_report_is_marked(warned, says, settings):
    settings.TWFP_DEMO = True
    assert says(warned).startswith("DEMO. This report describes no real event.")


def test_a_report_outlives_its_map(warned, observer, signed_in, monkeypatch):
    monkeypatch.setattr("hazard.maps.still.Drawing", None)
    page = signed_in(observer).get(f"/events/{warned.pk}/situation/").text
    assert "The map could not be drawn." in page and "Tsunami warning in force" in page


def test_an_early_all_clear_has_its_cautions_and_owns_its_difference_from_the_centre(warned, says, director):
    assert "differs" not in says(warned) and "(1 zone). Level: Tsunami warning." in says(warned)
    confirm(warned, "all_clear", director, reason="Agreed")
    head, rest = says(warned).split("WHAT HAPPENED")
    assert "damaged buildings" in head and "currents may still be strong" in head
    assert "differs from the warning centre's. It last said that Barbados is threatened, but we have no" in head
    assert "UTC)) was: Barbados is threatened" in rest and "All clear. Level ended: Tsunami warning." in rest
    messages.send(messages.safe(2))
    assert "differs" not in says(warned)


def test_an_alert_that_outlasts_the_centres_threat_says_so(warned, says):
    assert "no threat to Barbados now, but our alert stays in force." in says(messages.send(messages.safe(2)))


def test_a_step_down_reads_as_one(warned, says, director):
    confirm(warned, "clear_beaches", director, reason="Agreed")
    head, rest = says(warned).split("WHAT HAPPENED")
    assert "Tsunami warning lowered to Tsunami advisory (1 zone)." in head and "no evacuation in force" in head
    assert "Our decision: Tsunami warning lowered to Tsunami advisory (1 zone)." in rest
