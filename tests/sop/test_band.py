"""The top of the console: what leads, what the clock counts, and disagreements said outright."""

import re
from datetime import timedelta

import pytest
from django.utils.html import strip_tags

from sop.tracking import events
from tests.sop.helpers import arrive, confirm
from tests.sop.messages import GIBRALTAR, at, final, moved, safe, send, statement, threat

pytestmark = pytest.mark.usefixtures("desk")


@pytest.fixture
def band(signed_in, officer):
    def read(event, person=officer):
        html = signed_in(person).get(event.get_absolute_url()).text
        top = re.search(r'(?s)<section id="verdict-.*?</section>', html)[0]
        (heading,) = re.findall(r"(?s)<h1.*?</h1>", html)
        return strip_tags(heading), " ".join(strip_tags(top).split())

    return read


def test_the_verdict_leads_until_there_is_an_alert(band, officer):
    event = send(threat())
    heading, words = band(event)
    assert heading.startswith("Barbados is threatened")
    assert "Nothing in force" in words and "no alert is in force for this event" in words
    confirm(event, "evacuate_all", officer)
    heading, words = band(event)
    assert heading == "Tsunami warning"
    assert "Evacuate: all coasts" in words and "no alert" not in words and "The forecast calls for" not in words


@pytest.mark.parametrize(
    ("later", "says"),
    [
        (lambda: safe(2), "Tsunami warning is still in force"),
        (final, "Tsunami warning is still in force"),
        (lambda: threat(2, "0.3-1m"), "The forecast calls for less than is in force"),
    ],
    ids=["not threatened", "passed", "lower"],
)
def test_good_news_never_displaces_the_alert(band, officer, later, says):
    confirm(send(threat()), "evacuate_all", officer)
    heading, words = band(send(later()))
    assert heading == "Tsunami warning" and says in words


def test_a_step_down_that_takes_in_more_zones_is_called_less(band, officer, areas):
    confirm(send(threat()), "evacuate_areas", officer)
    assert "The forecast calls for less than is in force" in band(send(threat(2, "0.3-1m")))[1]


def test_a_forecast_above_what_is_in_force_is_said(band, officer):
    confirm(send(threat(level="0.3-1m")), "clear_beaches", officer)
    heading, words = band(send(threat(2)))
    assert heading == "Tsunami advisory" and "The forecast calls for more than is in force" in words


def test_a_harmless_earthquake_is_shown_under_the_other_events_warning(band, officer, signed_in):
    confirm(send(threat()), "evacuate_all", officer)
    heading, words = band(arrive("no_threat"))
    assert heading == "Tsunami warning"
    assert "In force for another event" in words and "No threat from this event" in words
    assert "is not threatened" not in words + signed_in(officer).get("/").text


def test_a_warning_stays_in_front_of_a_distant_threat_but_not_of_a_near_one(signed_in, officer):
    def in_front():
        return int(re.search(r'id="verdict-(\d+)"', signed_in(officer).get("/wall/").text)[1])

    confirm(warned := send(threat()), "evacuate_all", officer)
    send(threat(quake=GIBRALTAR, arrival=432))
    assert in_front() == warned.pk
    near = send(threat(quake=moved(origin=at(10), latitude=11.0, location="NEAR TOBAGO")))
    assert near != warned and in_front() == near.pk


def test_a_retraction_hides_no_wave_that_is_still_to_come(band, officer, signed_in):
    confirm(event := send(threat()), "evacuate_all", officer)
    confirm(event, "retraction", officer, reason="A mistake")
    assert "First wave in 19 min" in band(event)[1] and "though the last verdict was a threat" in band(event)[1]
    assert "First wave at" in signed_in(officer).get(f"/events/{event.pk}/close/").text


def test_the_status_pages_earlier_promise_is_shown_too(band, officer):
    confirm(event := send(threat()), "evacuate_all", officer)
    assert "brings it forward" not in band(event)[1]
    send(threat(quake=GIBRALTAR, arrival=432))
    assert "Next public update by 03:34 (07:34 UTC). Another event brings it forward to 03:19." in band(event)[1]


def test_a_step_down_says_what_gave_way_and_an_update_keeps_its_time(band, officer, director, clock):
    confirm(send(threat()), "evacuate_all", officer)
    clock.shift(timedelta(minutes=5))
    event = send(threat(2, "0.3-1m"))
    confirm(event, "clear_beaches", director)
    clock.shift(timedelta(minutes=5))
    confirm(event, "update", officer)
    assert "In force since 03:09 · lowered from: Tsunami warning Tsunami advisory" in band(event)[1]


def test_the_clock_counts_what_matters_at_each_stage(band, officer, clock):
    event = send(statement())
    clock.shift(timedelta(seconds=65))
    assert "Since the event opened 1 min 05 s" in band(event)[1]
    confirm(send(threat(2)), "evacuate_all", officer)
    assert "First wave in 17 min 55 s" in band(event)[1]
    clock.shift(timedelta(minutes=20))
    assert "Since the first wave was due 2 min 05 s" in band(event)[1]
    assert "Next public update in 9 min 55 s" in band(send(final()))[1]


def test_seven_hours_do_not_look_like_seven_minutes(signed_in, officer):
    far, near = send(threat(quake=GIBRALTAR, arrival=432)), send(threat(arrival=19))
    pages = [signed_in(officer).get(event.get_absolute_url()).text for event in (far, near)]
    assert "<b>7</b> h <b>00</b> min" in pages[0] and "timer pressing" not in pages[0]
    assert "<b>7</b> min <b>00</b> s" in pages[1] and "timer pressing" in pages[1]


def test_the_call_list_is_the_next_action_while_partners_are_silent(signed_in, officer):
    confirm(event := send(threat()), "evacuate_all", officer)
    client = signed_in(officer)
    address = re.search(r'<a class="button large[^"]*" href="([^"]+)">Call or radio', client.get("/").text)[1]
    page = client.get(address).text
    assert "Emergency Management" in page and f'href="{event.get_absolute_url()}"' in page


def test_the_director_is_not_asked_to_report_to_the_director(band, officer, director):
    confirm(send(threat()), "evacuate_all", officer)
    event = send(final())
    events.take(event, officer)
    assert "Report the final message" in band(event)[1]
    assert "Consider the all clear" in band(event, director)[1]
